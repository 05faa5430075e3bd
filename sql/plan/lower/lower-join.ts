/** Turns a join into a hash table stage and a probe, and hands the table's keys to the scans on the probing side. */
import { computed, idsOf, outputOf } from '../columns.js';
import { allOf, conjunctsOf, equalityBetween, filtered, type Equality } from '../expressions.js';
import type { Column, ColumnId, Expression, JoinType, Relation, RelationOf } from '../logical.js';
import { isLateral } from '../optimize/push-down.js';
import type { JoinFilter, Probe } from '../physical.js';
import { from, NO_NODE, through, type Flow, type Lowering, type PlanNode } from './lowering.js';

type Join = RelationOf<'join'>;

/** What the probe gives, and which rows of the hash table follow once all probes are done. */
type Strategy = readonly [Probe['gives'], 'matched' | 'unmatched' | undefined];

const BUILDING_RIGHT: Record<JoinType, Strategy> = {
  inner: ['pairs', undefined],
  left: ['pairs or null', undefined],
  single: ['one pair or null', undefined],
  full: ['pairs or null', 'unmatched'],
  semi: ['matched', undefined],
  anti: ['unmatched', undefined],
};

const BUILDING_LEFT: Partial<Record<JoinType, Strategy>> = {
  inner: ['pairs', undefined],
  left: ['pairs', 'unmatched'],
  semi: ['none', 'matched'],
  anti: ['none', 'unmatched'],
};

export function splitCondition(join: Join): { keys: Equality[]; residual: Expression[] } {
  const [leftIds, rightIds] = [idsOf(outputOf(join.left)), idsOf(outputOf(join.right))];
  const keys: Equality[] = [];
  const residual: Expression[] = [];
  for (const conjunct of conjunctsOf(join.condition)) {
    const key = equalityBetween(conjunct, leftIds, rightIds);
    if (key) keys.push(key);
    else residual.push(conjunct);
  }
  return { keys, residual };
}

export function lowerJoin(lowering: Lowering, join: Join, node: PlanNode, filters: readonly JoinFilter[]): Flow {
  if (isLateral(join)) {
    const left = lowering.flow(join.left, node, filters);
    const plan = lowering.subplan(filtered(join.right, conjunctsOf(join.condition)), node);
    return through(left, { kind: 'apply', node: node.id, plan, keepsUnmatched: join.type === 'left' });
  }
  const { keys, residual } = splitCondition(join);
  const [buildSide, probeSide] = join.buildLeft ? (['left', 'right'] as const) : (['right', 'left'] as const);
  const [gives, afterwards] = (join.buildLeft ? BUILDING_LEFT : BUILDING_RIGHT)[join.type]!;
  const passed = passFilters(join, keys, filters);
  const [buildColumns, probeColumns] = [outputOf(join[buildSide]), outputOf(join[probeSide])];
  const lower = (expression: Expression, row: readonly Column[]): Expression =>
    lowering.expression(expression, row, node);

  const build = lowering.flow(join[buildSide], node, passed[buildSide]);
  const keyColumns = keys.map((key) => computed('key', lower(key[buildSide], buildColumns)));
  const onlyKeysMatter = (gives === 'matched' || gives === 'unmatched') && residual.length === 0;
  const columns = [...keyColumns, ...(onlyKeysMatter ? [] : buildColumns)];
  const withKeys = through({ ...build, ordered: false }, { kind: 'compute', node: NO_NODE, columns: keyColumns });
  const input = lowering.store(withKeys, columns);
  const table = lowering.emit({ kind: 'hash', node: node.id, input, columns, keys: keys.length, marks: !!afterwards });

  const dropsUnmatched = gives === 'pairs' || gives === 'matched' || gives === 'none';
  const own = keys.flatMap((key, index) => {
    const probed = key[probeSide];
    return dropsUnmatched && probed.kind === 'column' ? [{ column: probed.id, table, key: index }] : [];
  });
  const probing = lowering.flow(join[probeSide], node, [...own, ...passed[probeSide]]);
  const probed = through(probing, {
    kind: 'probe',
    node: node.id,
    table,
    columns,
    keys: keys.map((key) => lower(key[probeSide], probeColumns)),
    residual: residual.length > 0 ? lower(allOf(residual), [...probeColumns, ...buildColumns]) : undefined,
    gives,
  });
  if (!afterwards) return probed;
  const absent = gives === 'none' ? [] : probeColumns;
  const marked = from({ kind: 'marked', node: node.id, table, matched: afterwards === 'matched', columns, absent });
  if (gives !== 'none') return { branches: [...probed.branches, ...marked.branches], ordered: false };
  lowering.store({ ...probed, ordered: false }, []);
  return marked;
}

/** A filter from above applies to the side that has its column, and across an equality to the other side too. */
function passFilters(
  join: Join,
  keys: readonly Equality[],
  filters: readonly JoinFilter[],
): Record<'left' | 'right', JoinFilter[]> {
  const passed = { left: [] as JoinFilter[], right: [] as JoinFilter[] };
  const has = (side: Relation, id: ColumnId): boolean => outputOf(side).some((column) => column.id === id);
  for (const filter of join.type === 'full' ? [] : filters) {
    const [side, other] = has(join.left, filter.column) ? (['left', 'right'] as const) : (['right', 'left'] as const);
    if (side === 'right' && join.type !== 'inner') continue;
    passed[side].push(filter);
    for (const key of keys) {
      const [near, far] = [key[side], key[other]];
      if (near.kind === 'column' && near.id === filter.column && far.kind === 'column') {
        passed[other].push({ ...filter, column: far.id });
      }
    }
  }
  return passed;
}
