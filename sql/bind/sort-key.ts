import type { SortBy } from 'libpg-query';
import type { Expression, SortKey } from '../plan/logical.js';
import type { Binder } from './binder.js';
import { requireComparable } from './coerce.js';
import { operatorName } from './operator.js';

export function sortKey(binder: Binder, syntax: SortBy, value: Expression): SortKey {
  let descending = syntax.sortby_dir === 'SORTBY_DESC';
  if (syntax.useOp) {
    const symbol = operatorName(binder, syntax.useOp, syntax.location);
    if (symbol !== '<' && symbol !== '>') {
      const hint = 'Ordering operators must be "<" or ">" members of btree operator families.';
      throw binder.error('42809', `operator ${symbol} is not a valid ordering operator`, syntax.location, { hint });
    }
    descending = symbol === '>';
  }
  const nullsFirst =
    syntax.sortby_nulls === 'SORTBY_NULLS_DEFAULT' ? descending : syntax.sortby_nulls === 'SORTBY_NULLS_FIRST';
  return { expression: requireComparable(binder, value, 'ordering', syntax.node), descending, nullsFirst };
}
