import type { A_Const } from 'libpg-query';
import { constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { definitionOf } from '../types/registry.js';
import { BIGINT, BOOLEAN, INTEGER, NUMERIC, UNKNOWN } from '../types/sql-type.js';
import type { Scope } from './scope.js';

export function bindLiteral(literal: A_Const, { binder }: Scope): Expression {
  if (literal.ival) return constant(literal.ival.ival ?? 0, INTEGER);
  if (literal.sval) return constant(literal.sval.sval ?? '', UNKNOWN);
  if (literal.boolval) return constant(literal.boolval.boolval ?? false, BOOLEAN);
  if (literal.isnull) return constant(null, UNKNOWN);
  if (!literal.fval) throw binder.unsupported('a bit string', literal.location);

  // Whatever the scanner could not fit in 31 bits.
  const text = literal.fval.fval!.replaceAll('_', '');
  const whole = /^(-?)(\d{1,40}|0[box][\da-f]+)$/i.exec(text);
  if (whole) {
    const value = whole[1] ? -BigInt(whole[2]) : BigInt(whole[2]);
    if (BigInt.asIntN(32, value) === value) return constant(Number(value), INTEGER);
    if (BigInt.asIntN(64, value) !== value) return constant({ digits: value, scale: 0 }, NUMERIC);
    return constant(Number.isSafeInteger(Number(value)) ? Number(value) : value, BIGINT);
  }
  try {
    return constant(definitionOf(NUMERIC).parse(text, binder.context.environment), NUMERIC);
  } catch (error) {
    throw binder.positioned(error, literal.location);
  }
}
