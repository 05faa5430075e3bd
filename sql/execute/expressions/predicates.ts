/** AND, OR and IS NULL as filters, where unknown is as good as false. */
import { complement, IDENTITY, pick, pool, rowsWith } from '../vectors/pool.js';
import { nullsOf } from '../vectors/vector.js';
import type { Evaluator, Predicate } from './compiler.js';

/** Each predicate sees only the rows that the earlier ones let through. */
export function compileAnd(predicates: readonly Predicate[]): Predicate {
  const [first, ...rest] = predicates;
  return (batch, out) => {
    let count = first(batch, out);
    for (let index = 0; index < rest.length && count > 0; index++) {
      const passed = pool.int32s();
      count = rest[index](batch.keep(out, count), passed);
      pick(out, passed, count, out);
    }
    return count;
  };
}

/** Each predicate sees only the rows that the earlier ones refused. */
export function compileOr(predicates: readonly Predicate[]): Predicate {
  return (batch, out) => {
    const open = pool.int32s();
    open.set(IDENTITY);
    const [passed, failed] = [pool.int32s(), pool.int32s()];
    let count = batch.count;
    for (let index = 0; index < predicates.length && count > 0; index++) {
      // `take` loads nothing into the batch itself, so its arrays can go back to the pool.
      const mark = pool.mark();
      count = complement(passed, predicates[index](batch.take(open, count), passed), count, failed);
      pick(open, failed, count, open);
      pool.release(mark);
    }
    return complement(open, count, batch.count, out);
  };
}

export function selectNulls(operand: Evaluator, wanted: boolean): Predicate {
  return (batch, out) => {
    const nulls = nullsOf(operand(batch), batch.count);
    if (nulls) return rowsWith(nulls, wanted ? 1 : 0, batch.count, out);
    out.set(IDENTITY);
    return wanted ? 0 : batch.count;
  };
}
