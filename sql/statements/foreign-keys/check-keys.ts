// The referencing side: keys that were written must exist in the referenced table, and stay there.
import type { RowId } from '../../../txn/snapshot.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { sameColumns } from '../../catalog/table-links.js';
import { Query, type QueryContext, type Row } from '../../execute/query.js';
import { computed, passThrough, reference } from '../../plan/columns.js';
import { allOf, anyOf, castTo, compare, constant, filtered } from '../../plan/expressions.js';
import type { Column, Expression, Relation } from '../../plan/logical.js';
import { BIGINT, BOOLEAN } from '../../types/sql-type.js';
import { queryContext } from '../contexts.js';
import { Pacer } from '../pacer.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import type { KeyBatch } from './key-events.js';
import type { KeyLink } from './key-link.js';
import { allEqual, scanKeys, type KeySearch } from './key-search.js';

export function* checkWritten(
  link: KeyLink,
  batch: KeyBatch,
  table: TableDefinition,
  context: StatementContext,
): Steps<void> {
  const pacer = new Pacer(context);
  for (const key of batch.keys) {
    if (pacer.due()) yield pacer.pause();
    yield* checkKey(link, key, table, queryContext(context, context.transaction.startStatement()), context);
  }
  if (batch.firstRowId !== undefined) yield* checkLoaded(link, table, batch.firstRowId, context);
}

/** Whether the referenced table has a row with the key, which is then locked against losing it. */
export function* holdParent(
  search: KeySearch,
  key: Row,
  execution: QueryContext,
  context: StatementContext,
): Steps<boolean> {
  const found = yield* search.first(key, execution);
  if (found === undefined) return false;
  const locked = yield* wait(search.target.lock(found, 'key share', context));
  return locked === found || (typeof locked !== 'string' && (yield* search.stillHas(locked, key, execution)));
}

/** The row that had the key may be gone by now, so a missing parent counts only while some row needs it. */
function* checkKey(
  link: KeyLink,
  key: Row,
  table: TableDefinition,
  execution: QueryContext,
  context: StatementContext,
): Steps<void> {
  if (yield* holdParent(link.parents, key, execution, context)) return;
  if ((yield* link.sameChildren.first(key, execution)) !== undefined)
    throw link.notPresent(table, key, context.environment);
}

/** The keys in a stored table that need a parent, from some row on. */
function keysToCheck(
  link: KeyLink,
  table: TableDefinition,
  firstRowId?: number,
): { rows: Relation; key: Expression[] } {
  const columns = sameColumns(link.table, link.key.slots, table);
  const { scan, rowId, values } = scanKeys(
    { table },
    columns,
    columns.map(({ type }) => type),
  );
  const present = values.map((operand): Expression => ({
    kind: 'not',
    type: BOOLEAN,
    operand: { kind: 'isNull', type: BOOLEAN, operand },
  }));
  const conditions = [link.key.match === 'full' ? anyOf(present) : allOf(present)];
  if (firstRowId === undefined) return { rows: filtered({ ...scan, rowId: undefined }, conditions), key: values };
  conditions.push(compare('>=', reference(rowId), constant(firstRowId, BIGINT)));
  return { rows: filtered({ ...scan, firstRowId }, conditions), key: values };
}

function joinParents(
  link: KeyLink,
  type: 'left' | 'anti',
  left: Relation,
  key: readonly Expression[],
): { join: Relation; rowId: Column } {
  const { target, columns } = link.parents;
  const { scan, rowId, values } = scanKeys(
    { table: target.definition, partitions: target.partitions },
    columns,
    link.types,
  );
  const condition = allEqual(
    key.map((value, place) => castTo(link.types[place], value)),
    values,
  );
  return { join: { kind: 'join', type, left, right: scan, condition }, rowId };
}

/** Workers pair each distinct new key with its parent. All that is left for the coordinator is to lock those. */
function* checkLoaded(
  link: KeyLink,
  table: TableDefinition,
  firstRowId: number,
  context: StatementContext,
): Steps<void> {
  const { rows, key } = keysToCheck(link, table, firstRowId);
  const keys = key.map((value) => computed('key', value));
  const distinct: Relation = { kind: 'aggregate', input: rows, keys, aggregates: [] };
  const { join, rowId } = joinParents(link, 'left', distinct, keys.map(reference));
  const query = Query.plan({ kind: 'project', input: join, columns: [rowId, ...keys].map(passThrough) }, context.store);
  const execution = queryContext(context, context.transaction.startStatement());
  const pacer = new Pacer(context);
  const cursor = query.open(execution);
  try {
    for (let chunk; (chunk = yield* wait(cursor.next()));) {
      for (const row of chunk) {
        if (pacer.due()) yield pacer.pause();
        if (row[0] === null) throw link.notPresent(table, row.slice(1), context.environment);
        const locked = yield* wait(link.parents.target.lock(row[0] as RowId, 'key share', context));
        if (locked !== row[0]) yield* checkKey(link, row.slice(1), table, execution, context);
      }
    }
  } finally {
    cursor.close();
  }
}

/** Checks all rows of a stored table. No row is locked: from here on, writers enforce the key themselves. */
export async function validateRows(link: KeyLink, table: TableDefinition, context: StatementContext): Promise<void> {
  const { mainRows, deltaRows } = context.store.table(table.storageId).statistics();
  if (mainRows + deltaRows === 0) return;
  const { rows, key } = keysToCheck(link, table);
  const { join } = joinParents(link, 'anti', rows, key);
  const query = Query.plan(
    { kind: 'project', input: join, columns: key.map((value) => computed('key', value)) },
    context.store,
  );
  const cursor = query.open(queryContext(context, context.transaction.latestSnapshot()));
  try {
    for (let chunk; (chunk = await cursor.next());) {
      if (chunk.length > 0) throw link.notPresent(table, chunk[0], context.environment);
    }
  } finally {
    cursor.close();
  }
}
