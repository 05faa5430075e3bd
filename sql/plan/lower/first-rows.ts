/** Finds the scans of which only the first rows in some order matter: those below ORDER BY with LIMIT, min and max. */
import { functionById } from '../../functions/registry.js';
import { BIGINT, TEXT, VARCHAR } from '../../types/sql-type.js';
import { idsOf, outputOf, reference } from '../columns.js';
import { constant, hasSubquery, isVolatile, sameExpression } from '../expressions.js';
import type { Computed, Expression, Relation, RelationOf, Scan, SortKey, StoredColumn } from '../logical.js';
import type { FirstRows, RowBound, TableScan } from '../physical.js';
import { usesAny } from '../traverse.js';

/** The first `count + offset` rows by `keys`. */
export interface Demand extends Pick<FirstRows, 'count' | 'offset'> {
  readonly keys: readonly SortKey[];
}

/** One demand for each aggregate, if all are min or max. */
export function demandsOfAggregate({ keys, aggregates }: RelationOf<'aggregate'>): Demand[] {
  const demands: Demand[] = [];
  for (const { function: id, args, filter } of aggregates) {
    const { name } = functionById(id);
    if (keys.length > 0 || filter || (name !== 'min' && name !== 'max')) return [];
    const key = { expression: args[0], descending: name === 'max', nullsFirst: false };
    demands.push({ keys: [key], count: constant(1, BIGINT) });
  }
  return demands;
}

/** Hands demands down to scans, through the relations that give at least one row for each row of their input. */
export function passDemands(relation: Relation, demands: readonly Demand[], found: Map<Scan, readonly Demand[]>): void {
  if (demands.length === 0) return;
  const renamed = (columns: readonly Pick<Computed, 'id' | 'expression'>[]): Demand[] =>
    demands.map((demand) => ({
      ...demand,
      keys: demand.keys.map((key) => {
        const inner = withoutRelabelling(key.expression);
        const source = columns.find(({ id }) => inner.kind === 'column' && inner.id === id);
        return source ? { ...key, expression: source.expression } : key;
      }),
    }));
  switch (relation.kind) {
    case 'scan':
      found.set(relation, demands);
      break;
    case 'filter':
      if (relation.input.kind === 'scan' && !isVolatile(relation.condition)) found.set(relation.input, demands);
      break;
    case 'project':
      passDemands(relation.input, renamed(relation.columns), found);
      break;
    case 'join':
      if (relation.type === 'left' || relation.type === 'single') passDemands(relation.left, demands, found);
      break;
    case 'union':
      for (const input of relation.inputs) {
        const own = outputOf(input);
        const columns = relation.columns.map(({ id }, place) => ({ id, expression: reference(own[place]) }));
        passDemands(input, renamed(columns), found);
      }
  }
}

/** Empty unless an index may serve every one of the demands. */
export function firstRowsOf(scan: TableScan, demands: readonly Demand[]): FirstRows[] {
  // The rows that an index gives are tested twice, and must then reach the sink.
  if (scan.joinFilters.length > 0 || scan.conditions.some(({ expression }) => hasSubquery(expression))) return [];
  const bounds = scan.conditions.flatMap(({ expression }) => rowBoundOf(expression, scan) ?? []);
  const all = demands.map(({ keys, count, offset }): FirstRows => {
    const order: FirstRows['order'][number][] = [];
    for (const { expression, descending, nullsFirst } of keys) {
      const column = storedColumn(expression, scan);
      if (!column) break;
      order.push({ column, descending, nullsFirst });
    }
    return { order, isWholeOrder: order.length === keys.length, count, offset, bounds };
  });
  return all.every((first) => orderingIndices(scan, first).length > 0) ? all : [];
}

/** The indices in which only columns with a restriction come before one of the order's. */
export function orderingIndices({ table, conditions }: TableScan, { order }: FirstRows): TableScan['table']['indices'] {
  const isRestricted = (slot: number): boolean =>
    conditions.some(({ column, restriction }) => restriction && column?.slot === slot);
  return table.indices.filter(
    ({ kind, slots }) =>
      kind !== 'paged' &&
      order.some(({ column }, key) => {
        const place = slots.indexOf(column.slot);
        const before = [...slots.slice(0, place), ...order.slice(0, key).map((earlier) => earlier.column.slot)];
        return place >= 0 && before.every(isRestricted);
      }),
  );
}

function withoutRelabelling(node: Expression): Expression {
  return node.kind === 'cast' && node.type.oid === TEXT.oid && node.operand.type.oid === VARCHAR.oid
    ? node.operand
    : node;
}

function storedColumn(node: Expression, scan: Scan): StoredColumn | undefined {
  const inner = withoutRelabelling(node);
  return scan.columns.find(({ id }) => inner.kind === 'column' && inner.id === id);
}

/** Reads `a > x OR (a = x AND …)`, which is also what a comparison of rows is bound to. */
function rowBoundOf(node: Expression, scan: Scan): RowBound | undefined {
  if (node.kind !== 'or' || node.args.length !== 2) return undefined;
  const [strict, tie] = node.args;
  const first = fieldBoundOf(strict, scan);
  if (!first || strict.kind !== 'compare' || tie.kind !== 'and' || tie.args.length !== 2) return undefined;
  if (strict.operator.endsWith('=') || !sameExpression(tie.args[0], { ...strict, operator: '=' })) return undefined;
  const rest = rowBoundOf(tie.args[1], scan) ?? fieldBoundOf(tie.args[1], scan);
  return rest?.isLower === first.isLower ? { ...first, fields: [...first.fields, ...rest.fields] } : first;
}

function fieldBoundOf(node: Expression, scan: Scan): RowBound | undefined {
  if (node.kind !== 'compare' || !['<', '<=', '>', '>='].includes(node.operator)) return undefined;
  const column = storedColumn(node.left, scan);
  if (!column || usesAny(node.right, idsOf(outputOf(scan)))) return undefined;
  return { isLower: node.operator.startsWith('>'), fields: [{ column, value: node.right }] };
}
