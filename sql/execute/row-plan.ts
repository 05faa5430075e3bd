/**
 * The plans that need no batches: VALUES, and the lookup of one row by a unique key or `ctid`, with filters and projections on
 * top. They are what transactions are made of, so they run straight on the row evaluator.
 */
import { compareCells, type Cell } from '../../storage/cell.js';
import type { RowId } from '../../txn/snapshot.js';
import type { VersionedPartition } from '../../txn/table.js';
import { noteLookup } from '../catalog/index-usage.js';
import { compileScalar, type Scalar } from '../evaluate/compile-scalar.js';
import { outputOf } from '../plan/columns.js';
import { conjunctsOf, hasSubquery, waits } from '../plan/expressions.js';
import type { ColumnId, Expression, Relation, Scan } from '../plan/logical.js';
import type { ScanCondition } from '../plan/physical.js';
import { scanConditions } from '../plan/lower/scan-conditions.js';
import { soughtAddress } from '../plan/row-address.js';
import { expressionsOf } from '../plan/traverse.js';
import { codecOf } from '../types/column-codec.js';
import { rowOfTid } from '../types/tid.js';
import { partitionLookup } from './partition-lookup.js';
import type { QueryContext, Row } from './query-context.js';
import { noteRead } from './read-tracking.js';

/** How a row is found: in the index of this name, or else by its `ctid`. */
export interface Lookup {
  readonly index?: string;
}

export interface RowPlan {
  readonly lookup?: Lookup;
  run(context: QueryContext, versions?: ReadonlyMap<ColumnId, RowId>): Row[];
}

const NO_ROW: Row = [];

function evaluateAll(scalars: readonly Scalar[], row: Row, context: QueryContext): Row {
  const values: Row = [];
  for (const scalar of scalars) values.push(scalar(row, context));
  return values;
}

/** Undefined if the relation is anything more. */
export function rowPlanOf(relation: Relation): RowPlan | undefined {
  if (!['values', 'filter', 'project', 'limit'].includes(relation.kind)) return undefined;
  if (expressionsOf(relation).some((node) => node.kind !== 'constant' && (hasSubquery(node) || waits(node))))
    return undefined;
  switch (relation.kind) {
    case 'values': {
      const rows = relation.rows.map((row) => row.map((value) => compileScalar(value, [])));
      return { run: (context) => rows.map((row) => evaluateAll(row, NO_ROW, context)) };
    }
    case 'filter': {
      const { input, condition } = relation;
      const plan = input.kind === 'scan' ? lookupOf(input, condition) : rowPlanOf(input);
      if (!plan) return undefined;
      const test = compileScalar(condition, outputOf(input));
      return {
        ...plan,
        run: (context, versions) => plan.run(context, versions).filter((row) => test(row, context) === true),
      };
    }
    case 'project': {
      const plan = rowPlanOf(relation.input);
      if (!plan) return undefined;
      const input = outputOf(relation.input);
      const scalars = relation.columns.map((column) => compileScalar(column.expression, input));
      return {
        ...plan,
        run(context, versions) {
          const rows = plan.run(context, versions);
          for (let index = 0; index < rows.length; index++) rows[index] = evaluateAll(scalars, rows[index], context);
          return rows;
        },
      };
    }
    case 'limit': {
      const { count, offset } = relation;
      const plan =
        !offset && count?.kind === 'constant' && Number(count.value) >= 1 ? rowPlanOf(relation.input) : undefined;
      return plan?.lookup && plan;
    }
    default:
      return undefined;
  }
}

/** The rows of a scan that can pass a condition, if that fixes a unique key or `ctid`. */
function lookupOf(scan: Scan, condition: Expression): RowPlan | undefined {
  const conditions = scanConditions(scan, conjunctsOf(condition));
  const fixed = new Map(
    conditions.flatMap(({ column, restriction }) =>
      column && restriction?.kind === 'compare' && restriction.operator === '=' && codecOf(column.type).exact
        ? [[column.slot, { codec: codecOf(column.type), value: compileScalar(restriction.value, []) }] as const]
        : [],
    ),
  );
  const index = scan.table.indices.find(({ unique, slots }) => unique && slots.every((slot) => fixed.has(slot)));
  if (!index) return addressLookup(scan, conditions);
  if (scan.partitions) {
    if (index.incomplete) return undefined;
    return { lookup: { index: index.name }, run: partitionLookup(scan, fixed, (leaf) => lookupOf(leaf, condition)!) };
  }
  const keys = index.slots.map((slot) => fixed.get(slot)!);
  const read = rowReader(scan);
  const tracked = { ...scan, conditions };
  return {
    lookup: { index: index.name },
    run(context, versions) {
      const table = context.store.table(scan.table.storageId);
      const version = scan.rowId && versions?.get(scan.rowId.id);
      if (version !== undefined) {
        const { partition, position } = table.locate(version);
        return [read(partition, position)];
      }
      noteRead(tracked, context);
      const rows: Row[] = [];
      const prefix: Cell[] = [];
      for (const { codec, value } of keys) {
        const sought = value(NO_ROW, context);
        if (sought === null) return rows;
        const { low, high } = codec.equalCells(sought);
        if (!Object.is(low, high) && compareCells(codec.physical, low, high) !== 0) return rows;
        if (typeof low === 'bigint' && BigInt.asIntN(64, low) !== low) return rows;
        prefix.push(low);
      }
      table.find(
        index.oid,
        { prefix },
        context.snapshot,
        (partition, position) => rows.push(read(partition, position)) > 0,
      );
      noteLookup(context.store, index.oid, rows.length);
      return rows;
    },
  };
}

function addressLookup(scan: Scan, conditions: readonly ScanCondition[]): RowPlan | undefined {
  const sought = soughtAddress(
    scan,
    conditions.map(({ expression }) => expression),
  );
  if (!sought) return undefined;
  const address = compileScalar(sought, []);
  const read = rowReader(scan);
  const tracked = { ...scan, conditions };
  return {
    lookup: {},
    run(context, versions) {
      const version = versions?.get(scan.rowId!.id);
      noteRead(tracked, context);
      const rowId = version ?? rowOfTid(Number(address(NO_ROW, context) ?? 0));
      const found = rowId && context.store.table(scan.table.storageId).tryLocate(rowId as RowId);
      if (!found || (version === undefined && !found.partition.isVisible(found.position, context.snapshot))) return [];
      return [read(found.partition, found.position)];
    },
  };
}

function rowReader(scan: Scan): (partition: VersionedPartition, position: number) => Row {
  const columns = scan.columns.map(({ slot, type }) => ({ slot, codec: codecOf(type) }));
  return (partition, position) => {
    const row: Row = [];
    for (const { slot, codec } of columns) {
      const cell = partition.cellAt(slot, position);
      row.push(cell === null ? null : codec.decode(cell));
    }
    if (scan.rowId) row.push(partition.rowIdAt(position));
    return row;
  };
}
