import { addDecimals, decimalFromInteger, divideDecimals, ZERO } from '../../types/decimal.js';
import { addIntegers, checkBigint, type Int64, normalizeInteger } from '../../types/integer.js';
import { orderOf } from '../../types/registry.js';
import {
  ANY,
  ANY_ARRAY,
  ANY_ENUM,
  BIGINT,
  BOOLEAN,
  CHAR,
  DATE,
  DOUBLE,
  INET,
  INTEGER,
  INTERVAL,
  NUMERIC,
  OID,
  REAL,
  SMALLINT,
  type SqlType,
  TEXT,
  TIME,
  TID,
  TIMESTAMP,
  TIMESTAMPTZ,
  TIMETZ,
} from '../../types/sql-type.js';
import type { Decimal, Interval, Value } from '../../types/value.js';
import { addIntervals, divideInterval } from '../datetime/interval-math.js';
import { aliased } from '../define.js';
import type { AggregateFunction, CallSite } from '../definition.js';
import { checkOverflow } from '../math/arithmetic.js';
import { aggregate } from './define-aggregate.js';

/** An aggregate whose state is a value like its input. */
function fold<T extends Value>(
  name: string,
  type: SqlType,
  returns: SqlType,
  merge: (a: T, b: T, site: CallSite) => T,
  finish: (total: T) => Value = (total) => total,
): AggregateFunction {
  return aggregate<T | null>(name, [type], returns, {
    start: () => null,
    step: (state, args, _, site) => (state === null ? (args[0] as T) : merge(state, args[0] as T, site)),
    combine: (state, later, site) => (state === null || later === null ? (state ?? later) : merge(state, later, site)),
    finish: (state) => (state === null ? null : finish(state)),
  });
}

function average<T extends Value>(
  type: SqlType,
  returns: SqlType,
  zero: T,
  add: (a: T, b: T) => T,
  divide: (sum: T, count: number) => Value,
): AggregateFunction {
  return aggregate<{ sum: T; count: number }>('avg', [type], returns, {
    start: () => ({ sum: zero, count: 0 }),
    step(state, args) {
      state.sum = add(state.sum, args[0] as T);
      state.count++;
      return state;
    },
    combine: (state, later) => ({ sum: add(state.sum, later.sum), count: state.count + later.count }),
    finish: ({ sum, count }) => (count === 0 ? null : divide(sum, count)),
  });
}

function count(parameters: readonly SqlType[]): AggregateFunction {
  return aggregate<number>('count', parameters, BIGINT, {
    start: () => 0,
    step: (state) => state + 1,
    combine: (state, later) => state + later,
    finish: (state) => state,
  });
}

function bitwise(name: string, merge: (a: bigint, b: bigint) => bigint): AggregateFunction[] {
  return INTEGERS.map((type) => fold<Int64>(name, type, type, (a, b) => normalizeInteger(merge(BigInt(a), BigInt(b)))));
}

const addDoubles = (a: number, b: number): number => checkOverflow(a + b, a, b);
const meanOf = (sum: Decimal, rows: number): Decimal => divideDecimals(sum, decimalFromInteger(rows));

const INTEGERS = [SMALLINT, INTEGER, BIGINT];
const ORDERED = [
  INET,
  TIMETZ,
  ...INTEGERS,
  OID,
  TID,
  REAL,
  DOUBLE,
  NUMERIC,
  TEXT,
  CHAR,
  DATE,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  INTERVAL,
  ANY_ARRAY,
];

function extreme(name: string, type: SqlType, direction: number): AggregateFunction {
  if (type === ANY_ARRAY || type === ANY_ENUM) {
    return fold<Value>(name, type, type, (a, b, site) => (orderOf(site.type)(a, b) * direction > 0 ? a : b));
  }
  const compare = orderOf(type);
  return fold<Value>(name, type, type, (a, b) => (compare(a, b) * direction > 0 ? a : b));
}

export const AGGREGATES: readonly AggregateFunction[] = [
  count([]),
  count([ANY]),
  ...[SMALLINT, INTEGER].map((type) => fold<Int64>('sum', type, BIGINT, addIntegers, checkBigint)),
  fold<Int64>('sum', BIGINT, NUMERIC, addIntegers, decimalFromInteger),
  fold<Decimal>('sum', NUMERIC, NUMERIC, addDecimals),
  fold<number>('sum', REAL, REAL, (a, b) => checkOverflow(Math.fround(a + b), a, b)),
  fold<number>('sum', DOUBLE, DOUBLE, addDoubles),
  fold<Interval>('sum', INTERVAL, INTERVAL, addIntervals),
  ...INTEGERS.map((type) =>
    average<Int64>(type, NUMERIC, 0, addIntegers, (sum, rows) => meanOf(decimalFromInteger(sum), rows)),
  ),
  average(NUMERIC, NUMERIC, ZERO, addDecimals, meanOf),
  ...[REAL, DOUBLE].map((type) => average<number>(type, DOUBLE, 0, addDoubles, (sum, rows) => sum / rows)),
  average<Interval>(INTERVAL, INTERVAL, { months: 0, days: 0, microseconds: 0 }, addIntervals, divideInterval),
  ...[...ORDERED, ANY_ENUM].flatMap((type) => [extreme('min', type, -1), extreme('max', type, 1)]),
  ...aliased(
    fold<boolean>('bool_and', BOOLEAN, BOOLEAN, (a, b) => a && b),
    'every',
  ),
  fold<boolean>('bool_or', BOOLEAN, BOOLEAN, (a, b) => a || b),
  ...bitwise('bit_and', (a, b) => a & b),
  ...bitwise('bit_or', (a, b) => a | b),
  ...bitwise('bit_xor', (a, b) => a ^ b),
];
