import type { Expression } from '../../plan/logical.js';
import { definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import { pool } from '../vectors/pool.js';
import { valuesOf } from '../vectors/vector.js';
import { booleanVector } from './booleans.js';
import type { Compiler, Evaluator } from './compiler.js';

/** `operand IN (list)` for a list that is the same for all rows, as a lookup in a set. */
export function compileMembership(compiler: Compiler, operand: Expression, list: () => readonly Value[]): Evaluator {
  const evaluate = compiler.evaluator(operand);
  const key = definitionOf(operand.type).key!;
  let members: Set<unknown> | undefined;
  return (batch) => {
    members ??= new Set(list().map((value) => (value === null ? null : key(value))));
    if (members.size === 0) return { kind: 'constant', value: false };
    const sought = valuesOf(evaluate(batch), batch.count);
    const missIsUnknown = members.has(null);
    const [values, nulls] = [pool.float64s(), pool.bytes()];
    for (let row = 0; row < batch.count; row++) {
      const value = sought[row];
      const found = value !== null && members.has(key(value));
      values[row] = found ? 1 : 0;
      nulls[row] = value === null || (missIsUnknown && !found) ? 1 : 0;
    }
    return booleanVector(values, nulls);
  };
}
