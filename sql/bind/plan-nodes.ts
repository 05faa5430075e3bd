// Constructors for the plan nodes that only the binder makes. Their operands already have the right types.
import { resolveCall } from '../functions/registry.js';
import { TRUE } from '../plan/expressions.js';
import type { Expression, Relation, WindowCall } from '../plan/logical.js';
import { BOOLEAN, type SqlType } from '../types/sql-type.js';

export const DEFAULT_FRAME: WindowCall['frame'] = {
  unit: 'range',
  start: { kind: 'unbounded' },
  end: { kind: 'current' },
  exclude: 'no others',
};

export function not(operand: Expression): Expression {
  return { kind: 'not', operand, type: BOOLEAN };
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', operand, type: BOOLEAN };
}

export function choose(when: Expression, then: Expression, otherwise: Expression): Expression {
  return { kind: 'case', branches: [{ when, then }], otherwise, type: otherwise.type };
}

/** A call of one of the functions that syntax is lowered to. */
export function builtInCall(name: string, args: readonly Expression[], type?: SqlType): Expression {
  const resolved = resolveCall('function', name, typesOf(args));
  return { kind: 'call', function: resolved.id, args, type: type ?? resolved.type };
}

export function typesOf(typed: readonly { readonly type: SqlType }[]): SqlType[] {
  return typed.map(({ type }) => type);
}

export function filter(input: Relation, condition: Expression | undefined): Relation {
  return condition ? { kind: 'filter', input, condition } : input;
}

export function crossJoin(left: Relation, right: Relation): Relation {
  return { kind: 'join', type: 'inner', left, right, condition: TRUE };
}
