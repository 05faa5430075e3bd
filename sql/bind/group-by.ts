import type { GroupingSet, Node, SelectStmt } from 'libpg-query';
import type { Expression } from '../plan/logical.js';
import { requireComparable } from './coerce.js';
import type { Scope } from './scope.js';
import type { TargetList } from './target-list.js';
import { freeColumns, sameTree } from './traverse.js';

/** The positions in `keys` of what one grouping set groups by. */
export type KeySet = readonly number[];

export interface GroupBy {
  readonly keys: readonly Expression[];
  /** One set, unless the query has ROLLUP, CUBE or GROUPING SETS. */
  readonly sets: readonly KeySet[];
}

const MAX_SETS = 4096;
const MAX_CUBE = 12;

export function bindGroupBy(select: SelectStmt, targets: TargetList, scope: Scope): GroupBy {
  const { binder } = scope;
  const keys: Expression[] = [];

  /** An expression, or a parenthesized list of them. */
  function bindUnit(node: Node): number[] {
    if ('RowExpr' in node && node.RowExpr.row_format === 'COERCE_IMPLICIT_CAST')
      return node.RowExpr.args!.flatMap(bindUnit);
    const output = targets.findOutput(node, 'GROUP BY');
    const value = output === undefined ? scope.bindIn('GROUP BY', node) : targets.entries[output].expression;
    if (output !== undefined) refuseLateValues(value, scope);
    const key = requireComparable(binder, value, 'equality', node);
    const index = keys.findIndex((other) => sameTree(other, key));
    return [index >= 0 ? index : keys.push(key) - 1];
  }

  function bindSets(node: Node): KeySet[] {
    return 'GroupingSet' in node ? expand(node.GroupingSet) : [bindUnit(node)];
  }

  function expand({ kind, content = [], location }: GroupingSet): KeySet[] {
    if (kind === 'GROUPING_SET_EMPTY') return [[]];
    if (kind === 'GROUPING_SET_SETS') return content.flatMap(bindSets);
    const units = content.map(bindUnit);
    if (kind === 'GROUPING_SET_ROLLUP')
      return [...units.map((_, dropped) => units.slice(0, units.length - dropped).flat()), []];
    if (units.length > MAX_CUBE) throw binder.error('54011', `CUBE is limited to ${MAX_CUBE} elements`, location);
    return units.reduce<KeySet[]>((sets, unit) => product(sets, [unit, []]), [[]]);
  }

  let sets: KeySet[] = [[]];
  for (const node of select.groupClause ?? []) {
    const factor = bindSets(node);
    if (sets.length * factor.length > MAX_SETS) {
      throw binder.error('54001', `too many grouping sets present (maximum ${MAX_SETS})`, select.groupClause);
    }
    sets = product(sets, factor);
  }
  sets = sets.map((set) => [...new Set(set)].sort((a, b) => a - b));
  return { keys, sets: select.groupDistinct ? [...new Map(sets.map((set) => [set.join(), set])).values()] : sets };
}

function product(left: readonly KeySet[], right: readonly KeySet[]): KeySet[] {
  return left.flatMap((first) => right.map((second) => [...first, ...second]));
}

/** An output may hold values that exist only after grouping. */
function refuseLateValues(key: Expression, scope: Scope): void {
  for (const column of freeColumns(key)) {
    if (scope.isAggregate(column.id))
      throw scope.binder.error('42803', 'aggregate functions are not allowed in GROUP BY', column);
    if (scope.isWindowCall(column.id))
      throw scope.binder.error('42P20', 'window functions are not allowed in GROUP BY', column);
    for (const argument of scope.setCallOf(column.id)?.args ?? []) refuseLateValues(argument, scope);
  }
}
