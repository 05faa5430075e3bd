import { reference } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import type { Binder } from './binder.js';
import { isVolatile } from './traverse.js';

/** Copies of an operand this small cost little, and let the planner see a plain comparison in each. */
const MAX_COPIED_NODES = 12;

/** For syntax that uses an operand several times, such as BETWEEN. */
export function evaluateOnce(binder: Binder, value: Expression, build: (value: Expression) => Expression): Expression {
  const size = sizeOf(value);
  if (size === 1 && value.kind !== 'call') return build(value);
  if (size <= MAX_COPIED_NODES && !isVolatile(value)) return build(value);
  const column = binder.column('value', value.type);
  const body = build(reference(column));
  return { kind: 'let', id: column.id, value, body, type: body.type };
}

export function evaluateEachOnce(
  binder: Binder,
  values: readonly Expression[],
  build: (values: Expression[]) => Expression,
): Expression {
  const step = (done: Expression[]): Expression =>
    done.length === values.length
      ? build(done)
      : evaluateOnce(binder, values[done.length], (value) => step([...done, value]));
  return step([]);
}

function sizeOf(expression: Expression): number {
  switch (expression.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
      return 1;
    case 'cast':
      return 1 + sizeOf(expression.operand);
    case 'call':
    case 'coalesce':
      return expression.args.reduce((size, argument) => size + sizeOf(argument), 1);
    default:
      return Infinity;
  }
}
