import { DAY } from '../../types/calendar.js';
import { BIGINT, DATE, INTEGER, NUMERIC, SMALLINT, TIMESTAMP, type SqlType } from '../../types/sql-type.js';
import type { Decimal } from '../../types/value.js';
import { compare, constant } from '../expressions.js';
import type { Comparison, Expression } from '../logical.js';

/** What `x op c` becomes when `c` is rounded down to one of x's values, and was not one. */
const AFTER_ROUNDING: Partial<Record<Comparison, Comparison>> = { '<': '<=', '<=': '<=', '>': '>', '>=': '>' };

/**
 * A date that is compared with a timestamp, or an integer with a numeric, is cast first. Moving the cast to the constant
 * leaves a plain column, for which blocks can be skipped and indices searched.
 */
export function compareUncast(operator: Comparison, left: Expression, right: Expression): Expression | undefined {
  if (left.kind !== 'cast' || left.type.modifier >= 0 || right.kind !== 'constant' || right.value === null)
    return undefined;
  const { operand } = left;
  if (operand.kind !== 'column') return undefined;
  const rounded = (numerator: bigint, unit: bigint, type: SqlType): Expression | undefined => {
    const rest = ((numerator % unit) + unit) % unit;
    const value = Number((numerator - rest) / unit);
    const adjusted = rest === 0n ? operator : AFTER_ROUNDING[operator];
    return adjusted && Number.isSafeInteger(value)
      ? compare(adjusted, { ...operand, type }, constant(value, type))
      : undefined;
  };
  if (operand.type.oid === DATE.oid && left.type.oid === TIMESTAMP.oid && typeof right.value === 'number') {
    return rounded(BigInt(right.value), BigInt(DAY), DATE);
  }
  if ([SMALLINT, INTEGER, BIGINT].some(({ oid }) => oid === operand.type.oid) && left.type.oid === NUMERIC.oid) {
    const { digits, scale, special } = right.value as Decimal;
    return special ? undefined : rounded(digits, 10n ** BigInt(scale), BIGINT);
  }
  return undefined;
}
