import { DatabaseError } from '../../../storage/database-error.js';
import {
  checkTimestamp,
  civilFromDays,
  DAY,
  daysFromCivil,
  daysInMonth,
  isFiniteDate,
  isFiniteTimestamp,
  joinTimestamp,
  splitTimestamp,
} from '../../types/calendar.js';
import { checkDate, dateToTimestamp } from '../../types/datetime.js';
import { addIntegers, divideIntegers, type Int64, remainderOfIntegers, subtractIntegers } from '../../types/integer.js';
import { DAYS_PER_MONTH, makeInterval, spanOf } from '../../types/interval.js';
import {
  BOOLEAN,
  DATE,
  DOUBLE,
  INTEGER,
  INTERVAL,
  type SqlType,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../../types/sql-type.js';
import { fromLocal, sessionZone, type TimeZone, toLocal } from '../../types/time-zone.js';
import type { Environment, Interval, Value } from '../../types/value.js';
import { immutable, nonStrict, stable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import {
  addIntervals,
  divideInterval,
  justifyDays,
  justifyHours,
  multiplyInterval,
  negateInterval,
  subtractIntervals,
} from './interval-math.js';

/** A day that the new month lacks becomes its last. */
function addMonths(local: Int64, count: number): Int64 {
  const { days, time } = splitTimestamp(local);
  const civil = civilFromDays(days);
  const months = civil.year * 12 + civil.month - 1 + count;
  const year = Math.floor(months / 12);
  const month = months - year * 12 + 1;
  return checkTimestamp(joinTimestamp(daysFromCivil(year, month, Math.min(civil.day, daysInMonth(year, month))), time));
}

/** Months and days move the clock on the wall of `zone`; the time is elapsed time. */
export function addToTimestamp(value: Int64, { months, days, microseconds }: Interval, zone?: TimeZone): Int64 {
  if (!isFiniteTimestamp(value)) return value;
  if (months !== 0) value = zone ? fromLocal(addMonths(toLocal(value, zone), months), zone) : addMonths(value, months);
  if (days !== 0) {
    value = checkTimestamp(joinTimestamp(days, zone ? toLocal(value, zone) : value));
    if (zone) value = fromLocal(value, zone);
  }
  return checkTimestamp(addIntegers(value, microseconds));
}

function addToTime(time: number, { microseconds }: Interval): number {
  return splitTimestamp(addIntegers(time, microseconds)).time;
}

function addToDate(date: number, days: number): number {
  return isFiniteDate(date) ? checkDate(date + days) : date;
}

function subtractTimestamps(a: Int64, b: Int64): Interval {
  if (!isFiniteTimestamp(a) || !isFiniteTimestamp(b))
    throw new DatabaseError('22008', 'cannot subtract infinite timestamps');
  return justifyHours(makeInterval(0, 0, subtractIntegers(a, b)));
}

function subtractDates(a: number, b: number): number {
  if (!isFiniteDate(a) || !isFiniteDate(b)) throw new DatabaseError('22008', 'cannot subtract infinite dates');
  return a - b;
}

/** The difference field by field, borrowing the length of the earlier date's month. */
function age(a: Int64, b: Int64): Interval {
  checkTimestamp(a);
  checkTimestamp(b);
  if (a < b) return negateInterval(age(b, a));
  const [later, earlier] = [splitTimestamp(a), splitTimestamp(b)];
  const [to, from] = [civilFromDays(later.days), civilFromDays(earlier.days)];
  const dayBorrowed = later.time < earlier.time ? 1 : 0;
  const days = to.day - from.day - dayBorrowed;
  const monthBorrowed = days < 0 ? 1 : 0;
  return makeInterval(
    (to.year - from.year) * 12 + to.month - from.month - monthBorrowed,
    days + monthBorrowed * daysInMonth(from.year, from.month),
    later.time - earlier.time + dayBorrowed * DAY,
  );
}

function midnight(environment: Environment): Int64 {
  return joinTimestamp(splitTimestamp(toLocal(environment.transactionStart, sessionZone(environment))).days, 0);
}

function justifyInterval(interval: Interval): Interval {
  const span = spanOf(interval);
  const days = Number(divideIntegers(span, DAY));
  return makeInterval(Math.trunc(days / DAYS_PER_MONTH), days % DAYS_PER_MONTH, remainderOfIntegers(span, DAY));
}

type Endpoint = Int64 | null;

/** The start comes first, and a missing endpoint last. */
function orderPeriod(a: Endpoint, b: Endpoint): [Endpoint, Endpoint] {
  return a === null || (b !== null && b < a) ? [b, a] : [a, b];
}

function overlaps(a: Endpoint, b: Endpoint, c: Endpoint, d: Endpoint): boolean | null {
  const [firstStart, firstEnd] = orderPeriod(a, b);
  const [secondStart, secondEnd] = orderPeriod(c, d);
  if (firstStart === null || secondStart === null) return null;
  const complete = firstEnd !== null && secondEnd !== null;
  if (firstStart === secondStart) return complete ? true : null;
  const [laterStart, earlierEnd] = firstStart > secondStart ? [firstStart, secondEnd] : [secondStart, firstEnd];
  if (earlierEnd !== null && laterStart < earlierEnd) return true;
  return complete ? false : null;
}

type Shift = (value: never, interval: Interval, environment: Environment) => Int64;

/** `x + interval`, `interval + x` and `x - interval`. */
function shifts(type: SqlType, returns: SqlType, shift: Shift): ScalarFunction[] {
  const define = type === TIMESTAMPTZ ? stable : immutable;
  return [
    define('+', [type, INTERVAL], returns, shift),
    define('+', [INTERVAL, type], returns, (interval: Interval, value: never, environment: Environment) =>
      shift(value, interval, environment),
    ),
    define('-', [type, INTERVAL], returns, (value: never, interval: Interval, environment: Environment) =>
      shift(value, negateInterval(interval), environment),
    ),
  ];
}

/** Each period is given by two endpoints, or by a start and a length. */
function overlapFunctions(type: SqlType, shift: Shift): ScalarFunction[] {
  const endOf = (start: Value, end: Value, form: SqlType, environment: Environment): Endpoint =>
    form === type
      ? (end as Endpoint)
      : start === null || end === null
        ? null
        : shift(start as never, end as Interval, environment);
  return [type, INTERVAL].flatMap((first) =>
    [type, INTERVAL].map((second) =>
      nonStrict(
        (type === TIMESTAMPTZ ? stable : immutable)(
          'overlaps',
          [type, first, type, second],
          BOOLEAN,
          (a: Endpoint, b: Value, c: Endpoint, d: Value, environment: Environment) =>
            overlaps(a, endOf(a, b, first, environment), c, endOf(c, d, second, environment)),
        ),
      ),
    ),
  );
}

const SHIFTS: readonly [SqlType, Shift][] = [
  [TIME, addToTime],
  [TIMESTAMP, (value: Int64, interval) => addToTimestamp(value, interval)],
  [TIMESTAMPTZ, (value: Int64, interval, environment) => addToTimestamp(value, interval, sessionZone(environment))],
];

const dateAtTime = (date: number, time: number): Int64 =>
  addToTimestamp(dateToTimestamp(date), makeInterval(0, 0, time));

export const DATETIME_ARITHMETIC: readonly ScalarFunction[] = [
  ...SHIFTS.flatMap(([type, shift]) => [...shifts(type, type, shift), ...overlapFunctions(type, shift)]),
  ...shifts(DATE, TIMESTAMP, (date: number, interval) => addToTimestamp(dateToTimestamp(date), interval)),
  immutable('+', [DATE, INTEGER], DATE, addToDate),
  immutable('+', [INTEGER, DATE], DATE, (days: number, date: number) => addToDate(date, days)),
  immutable('-', [DATE, INTEGER], DATE, (date: number, days: number) => addToDate(date, -days)),
  immutable('-', [DATE, DATE], INTEGER, subtractDates),
  immutable('+', [DATE, TIME], TIMESTAMP, dateAtTime),
  immutable('+', [TIME, DATE], TIMESTAMP, (time: number, date: number) => dateAtTime(date, time)),
  immutable('-', [TIME, TIME], INTERVAL, (a: number, b: number) => makeInterval(0, 0, a - b)),
  ...[TIMESTAMP, TIMESTAMPTZ].map((type) => immutable('-', [type, type], INTERVAL, subtractTimestamps)),
  immutable('+', [INTERVAL, INTERVAL], INTERVAL, addIntervals),
  immutable('-', [INTERVAL, INTERVAL], INTERVAL, subtractIntervals),
  immutable('-', [INTERVAL], INTERVAL, negateInterval),
  immutable('*', [INTERVAL, DOUBLE], INTERVAL, multiplyInterval),
  immutable('*', [DOUBLE, INTERVAL], INTERVAL, (factor: number, interval: Interval) =>
    multiplyInterval(interval, factor),
  ),
  immutable('/', [INTERVAL, DOUBLE], INTERVAL, divideInterval),
  immutable('justify_hours', [INTERVAL], INTERVAL, justifyHours),
  immutable('justify_days', [INTERVAL], INTERVAL, justifyDays),
  immutable('justify_interval', [INTERVAL], INTERVAL, justifyInterval),
  immutable('age', [TIMESTAMP, TIMESTAMP], INTERVAL, age),
  stable('age', [TIMESTAMPTZ, TIMESTAMPTZ], INTERVAL, (a: Int64, b: Int64, environment: Environment) =>
    age(toLocal(a, sessionZone(environment)), toLocal(b, sessionZone(environment))),
  ),
  stable('age', [TIMESTAMP], INTERVAL, (value: Int64, environment: Environment) => age(midnight(environment), value)),
  stable('age', [TIMESTAMPTZ], INTERVAL, (value: Int64, environment: Environment) =>
    age(midnight(environment), toLocal(value, sessionZone(environment))),
  ),
  immutable('isfinite', [DATE], BOOLEAN, isFiniteDate),
  ...[TIMESTAMP, TIMESTAMPTZ].map((type) => immutable('isfinite', [type], BOOLEAN, isFiniteTimestamp)),
  immutable('isfinite', [INTERVAL], BOOLEAN, () => true),
];
