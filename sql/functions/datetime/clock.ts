/** The current time, conversions between zones, and values made from their parts. */
import { DatabaseError } from '../../../storage/database-error.js';
import {
  checkTimestamp,
  DAY,
  daysFromCivil,
  HOUR,
  isDateInRange,
  isFiniteTimestamp,
  isTimestampInRange,
  isValidCivil,
  joinTimestamp,
  MINUTE,
  SECOND,
  SECONDS_PER_DAY,
  splitTimestamp,
  timestampFromUnixMilliseconds,
  UNIX_EPOCH_DAYS,
} from '../../types/calendar.js';
import { formatInterval } from '../../types/interval-output.js';
import { datetimeOutOfRange, invalidParameter } from '../../types/errors.js';
import { roundHalfEven } from '../../types/float.js';
import {
  addIntegers,
  type Int64,
  INT64_MAX,
  INT64_MIN,
  integerFromDouble,
  multiplyIntegers,
} from '../../types/integer.js';
import { makeInterval } from '../../types/interval.js';
import { DATE, DOUBLE, INTEGER, INTERVAL, TEXT, TIME, TIMESTAMP, TIMESTAMPTZ } from '../../types/sql-type.js';
import {
  fixedZone,
  fromLocal,
  parseOffset,
  sessionZone,
  type TimeZone,
  toLocal,
  twoDigits,
  zoneNamed,
} from '../../types/time-zone.js';
import type { Environment, Interval } from '../../types/value.js';
import { aliased, immutable, stable, volatile, withDefaults } from '../define.js';
import type { ScalarFunction } from '../definition.js';

function localNow(environment: Environment): Int64 {
  return toLocal(environment.transactionStart, sessionZone(environment));
}

function intervalZone(interval: Interval): TimeZone {
  if (interval.months !== 0 || interval.days !== 0) {
    throw invalidParameter(
      `interval time zone "${formatInterval(interval, 'postgres')}" must not include months or days`,
    );
  }
  return fixedZone(Math.trunc(Number(interval.microseconds) / SECOND));
}

function inZone(instant: Int64, zone: TimeZone): Int64 {
  return isFiniteTimestamp(instant) ? checkTimestamp(toLocal(instant, zone)) : instant;
}

/** A negative year is BC. */
function makeDate(year: number, month: number, day: number): number {
  const astronomical = year < 0 ? year + 1 : year;
  const valid = year !== 0 && isValidCivil(astronomical, month, day);
  const days = daysFromCivil(astronomical, month, day);
  if (valid && isDateInRange(days)) return days;
  const [shownMonth, shownDay] = [month, day].map((part) => `${part}`.padStart(2, '0'));
  throw new DatabaseError(
    '22008',
    `date ${valid ? '' : 'field value '}out of range: ${astronomical}-${shownMonth}-${shownDay}`,
  );
}

function makeTime(hour: number, minute: number, second: number): number {
  const time = hour * HOUR + minute * MINUTE + roundHalfEven(second * SECOND);
  if (hour >= 0 && minute >= 0 && minute < 60 && second >= 0 && second <= 60 && time <= DAY) return time;
  throw new DatabaseError('22008', `time field value out of range: ${hour}:${twoDigits(minute)}:${twoDigits(second)}`);
}

type Parts = [year: number, month: number, day: number, hour: number, minute: number, second: number];
const PART_TYPES = [INTEGER, INTEGER, INTEGER, INTEGER, INTEGER, DOUBLE];

function makeTimestamp(...[year, month, day, hour, minute, second]: [...Parts, ...unknown[]]): Int64 {
  return checkTimestamp(joinTimestamp(makeDate(year, month, day), makeTime(hour, minute, second)));
}

function intervalFromParts(
  years: number,
  months: number,
  weeks: number,
  days: number,
  hours: number,
  minutes: number,
  seconds: number,
): Interval {
  if (!Number.isFinite(seconds * SECOND)) throw datetimeOutOfRange('interval');
  const time = addIntegers(
    multiplyIntegers(hours * 60 + minutes, MINUTE),
    integerFromDouble(roundHalfEven(seconds * SECOND)),
  );
  return makeInterval(years * 12 + months, weeks * 7 + days, time);
}

function fromUnixSeconds(seconds: number): Int64 {
  if (Number.isNaN(seconds)) throw new DatabaseError('22008', 'timestamp cannot be NaN');
  if (!Number.isFinite(seconds)) return seconds < 0 ? INT64_MIN : INT64_MAX;
  const microseconds = roundHalfEven((seconds + UNIX_EPOCH_DAYS * SECONDS_PER_DAY) * SECOND);
  if (Math.abs(microseconds) < 2 ** 63 && isTimestampInRange(integerFromDouble(microseconds)))
    return integerFromDouble(microseconds);
  throw new DatabaseError('22008', `timestamp out of range: "${Number(seconds.toPrecision(6)).toExponential()}"`);
}

export const CLOCK_FUNCTIONS: readonly ScalarFunction[] = [
  ...aliased(
    stable('now', [], TIMESTAMPTZ, (environment: Environment) => environment.transactionStart),
    'current_timestamp',
    'transaction_timestamp',
  ),
  stable('statement_timestamp', [], TIMESTAMPTZ, (environment: Environment) => environment.statementStart),
  volatile('clock_timestamp', [], TIMESTAMPTZ, (environment: Environment) =>
    Math.max(timestampFromUnixMilliseconds(Date.now()), environment.statementStart),
  ),
  stable('localtimestamp', [], TIMESTAMP, localNow),
  stable('current_date', [], DATE, (environment: Environment) => splitTimestamp(localNow(environment)).days),
  stable('localtime', [], TIME, (environment: Environment) => splitTimestamp(localNow(environment)).time),
  immutable('timezone', [TEXT, TIMESTAMPTZ], TIMESTAMP, (zone: string, value: Int64) => inZone(value, zoneNamed(zone))),
  immutable('timezone', [TEXT, TIMESTAMP], TIMESTAMPTZ, (zone: string, value: Int64) =>
    fromLocal(value, zoneNamed(zone)),
  ),
  immutable('timezone', [INTERVAL, TIMESTAMPTZ], TIMESTAMP, (zone: Interval, value: Int64) =>
    inZone(value, intervalZone(zone)),
  ),
  immutable('timezone', [INTERVAL, TIMESTAMP], TIMESTAMPTZ, (zone: Interval, value: Int64) =>
    fromLocal(value, intervalZone(zone)),
  ),
  immutable('make_date', [INTEGER, INTEGER, INTEGER], DATE, makeDate),
  immutable('make_time', [INTEGER, INTEGER, DOUBLE], TIME, makeTime),
  immutable('make_timestamp', PART_TYPES, TIMESTAMP, makeTimestamp),
  stable('make_timestamptz', PART_TYPES, TIMESTAMPTZ, (...args: [...Parts, Environment]) =>
    fromLocal(makeTimestamp(...args), sessionZone(args[6])),
  ),
  stable('make_timestamptz', [...PART_TYPES, TEXT], TIMESTAMPTZ, (...args: [...Parts, string]) =>
    fromLocal(
      makeTimestamp(...args),
      /^[+-]\d\d?(:\d\d){0,2}$/.test(args[6]) ? fixedZone(parseOffset(args[6])) : zoneNamed(args[6]),
    ),
  ),
  ...withDefaults(
    immutable('make_interval', [INTEGER, ...PART_TYPES], INTERVAL, intervalFromParts),
    0,
    0,
    0,
    0,
    0,
    0,
    0,
  ),
  immutable('to_timestamp', [DOUBLE], TIMESTAMPTZ, fromUnixSeconds),
];
