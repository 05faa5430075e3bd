import type { IndexKey, TableDefinition } from '../catalog/definitions.js';
import { decodeBound, type Bound } from '../catalog/partition-bounds.js';
import { sameColumns, type TableLinks } from '../catalog/table-links.js';
import { reference } from '../plan/columns.js';
import { callOperator, compare, constant } from '../plan/expressions.js';
import type { Column, Expression, Scan } from '../plan/logical.js';
import { cutOf, cutOrder } from '../plan/partitions/key-order.js';
import { keyColumnId, LeafNumbering, type PartitionTree } from '../plan/partitions/partition-tree.js';
import { BIGINT, OID } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { settle } from './coerce.js';
import { parseExpression } from './parse.js';
import { Scope } from './scope.js';

const trees = new WeakMap<TableLinks, Map<number, PartitionTree>>();

/** The same object until the catalog changes. */
export function partitionTree(binder: Binder, root: TableDefinition): PartitionTree {
  const links = binder.context.names.links!();
  const known = trees.get(links) ?? trees.set(links, new Map()).get(links)!;
  const build = (table: TableDefinition, bound?: Bound): PartitionTree => {
    const key = table.partitionKey;
    if (!key) return { table, bound, children: [] };
    const order = cutOrder(key.parts.map(({ type }) => type));
    const children = links.partitionsOf(table).map((child) => build(child, decodeBound(child.partitionOf!.bound, key)));
    children.sort(({ bound: a }, { bound: b }) =>
      a?.kind === 'range' && b?.kind === 'range'
        ? order(cutOf(a.from), cutOf(b.from))
        : Number(a?.kind === 'default') - Number(b?.kind === 'default'),
    );
    return { table, bound, keys: key.parts.map((part) => bindKey(binder, part, table, root)), children };
  };
  return known.get(root.oid) ?? known.set(root.oid, build(root)).get(root.oid)!;
}

function bindKey(
  binder: Binder,
  { column, expression }: IndexKey,
  table: TableDefinition,
  root: TableDefinition,
): Expression {
  const columnAt = (slot: number): Column => {
    const [own] = sameColumns(table, [slot], root);
    return { id: keyColumnId(own.slot), type: own.type, name: own.name };
  };
  if (!expression) return reference(columnAt(column!));
  const scope = new Scope(binder);
  const attributes = expression.columns.map(({ name, slot }) => ({ ...columnAt(slot), name }));
  scope.visible = [{ name: expression.tableName, attributes }];
  return binder.withStoredText(expression, () =>
    settle(binder, scope.bindIn('partition key expressions', parseExpression(expression.text))),
  );
}

/** `tableoid`, which the row id tells. It is NULL where an outer join has padded the row. */
export function tableOid(scan: Scan, rowId: Column): Expression {
  const { tables } = new LeafNumbering(scan);
  const leaf = callOperator('%', [reference(rowId), constant(tables.length || 1, BIGINT)]);
  const among = (from: number, to: number): Expression => {
    if (to - from <= 1) return constant(tables[from]?.oid ?? null, OID);
    const middle = (from + to) >> 1;
    const branches = [{ when: compare('<', leaf, constant(middle, BIGINT)), then: among(from, middle) }];
    return { kind: 'case', type: OID, branches, otherwise: among(middle, to) };
  };
  const branches = [{ when: compare('>=', reference(rowId), constant(0, BIGINT)), then: among(0, tables.length) }];
  return { kind: 'case', type: OID, branches, otherwise: constant(null, OID) };
}
