/** `extract` gives an exact `numeric`, `date_part` the same as a double. */
import {
  civilFromDays,
  clockOf,
  DAY,
  dayOfWeek,
  daysFromCivil,
  isFiniteDate,
  isFiniteTimestamp,
  isoWeekOf,
  joinTimestamp,
  JULIAN_EPOCH,
  SECOND,
  SECONDS_PER_DAY,
  splitTimestamp,
  UNIX_EPOCH_DAYS,
} from '../../types/calendar.js';
import { dateToTimestamp } from '../../types/datetime.js';
import { addDecimals, decimalFromInteger, divideDecimals, specialDecimal } from '../../types/decimal.js';
import { addIntegers, type Int64, multiplyIntegers } from '../../types/integer.js';
import { spanOf } from '../../types/interval.js';
import { decimalToDouble } from '../../types/numeric.js';
import {
  DATE,
  DOUBLE,
  INTERVAL,
  NUMERIC,
  type SqlType,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TIMETZ,
} from '../../types/sql-type.js';
import { secondsOf, sessionZone, type TimeZone, toLocal } from '../../types/time-zone.js';
import type { Decimal, Environment, Interval } from '../../types/value.js';
import type { ZonedTime } from '../../types/zoned-time.js';
import { immutable, stable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { type Field, fieldNamed, unsupportedField } from './field-name.js';

/** A number is whole. Undefined means that the type lacks the field. */
type Part = number | Decimal | null | undefined;

const GROWING_FIELDS: readonly Field[] = ['epoch', 'julian', 'year', 'isoyear', 'decade', 'century', 'millennium'];
const DAYS_PER_YEAR = 365.25;

function seconds(microseconds: Int64): Decimal {
  return { digits: BigInt(microseconds), scale: 6 };
}

/** Counts periods from year 1 in both directions, without a period 0. */
export function periodOf(year: number, length: number): number {
  return year > 0 ? Math.ceil(year / length) : -Math.ceil((1 - year) / length);
}

function datePart(field: Field, days: number): Part {
  const { year, month, day } = civilFromDays(days);
  switch (field) {
    case 'year':
      return periodOf(year, 1);
    case 'month':
      return month;
    case 'day':
      return day;
    case 'quarter':
      return Math.ceil(month / 3);
    case 'week':
      return isoWeekOf(days).week;
    case 'isoyear':
      return periodOf(isoWeekOf(days).year, 1);
    case 'decade':
      return Math.floor(year / 10);
    case 'century':
      return periodOf(year, 100);
    case 'millennium':
      return periodOf(year, 1000);
    case 'dow':
      return dayOfWeek(days);
    case 'isodow':
      return dayOfWeek(days) || 7;
    case 'doy':
      return days - daysFromCivil(year, 1, 1) + 1;
    case 'julian':
      return days + JULIAN_EPOCH;
    case 'epoch':
      return (days - UNIX_EPOCH_DAYS) * SECONDS_PER_DAY;
    default:
      return undefined;
  }
}

function timePart(field: Field, time: Int64): Part {
  const { hour, minute, microseconds } = clockOf(time);
  switch (field) {
    case 'hour':
      return hour;
    case 'minute':
      return minute;
    case 'second':
      return seconds(microseconds);
    case 'millisecond':
      return { digits: BigInt(microseconds), scale: 3 };
    case 'microsecond':
      return microseconds;
    case 'epoch':
      return seconds(time);
    default:
      return undefined;
  }
}

function offsetPart(field: Field, offset: number): number {
  return (field === 'timezone' ? offset : field === 'timezone_hour' ? offset / 3600 : (offset / 60) % 60) | 0;
}

function zonedTimePart(field: Field, [time, offset]: ZonedTime): Part {
  if (field.startsWith('timezone')) return offsetPart(field, offset);
  return field === 'epoch' ? seconds(time - offset * SECOND) : timePart(field, time);
}

function infinitePart(field: Field, value: Int64): Part {
  return GROWING_FIELDS.includes(field) ? specialDecimal(value < 0 ? -Infinity : Infinity) : null;
}

function timestampPart(field: Field, value: Int64, zone?: TimeZone): Part {
  if (!isFiniteTimestamp(value)) return infinitePart(field, value);
  if (field === 'epoch') return seconds(joinTimestamp(-UNIX_EPOCH_DAYS, value));
  if (zone && field.startsWith('timezone')) return offsetPart(field, zone.offsetAt(secondsOf(value)));
  const { days, time } = splitTimestamp(zone ? toLocal(value, zone) : value);
  if (field !== 'julian') return datePart(field, days) ?? timePart(field, time);
  return addDecimals(
    decimalFromInteger(days + JULIAN_EPOCH),
    divideDecimals(decimalFromInteger(time), decimalFromInteger(DAY)),
  );
}

function intervalPart(field: Field, { months, days, microseconds }: Interval): Part {
  const years = (months / 12) | 0;
  switch (field) {
    case 'day':
      return days;
    case 'month':
      return months - years * 12;
    case 'quarter':
      return (((months % 12) / 3) | 0) + 1;
    case 'year':
      return years;
    case 'decade':
      return (years / 10) | 0;
    case 'century':
      return (years / 100) | 0;
    case 'millennium':
      return (years / 1000) | 0;
    case 'epoch':
      return seconds(
        addIntegers(multiplyIntegers(years, DAYS_PER_YEAR * DAY), spanOf({ months: months % 12, days, microseconds })),
      );
    default:
      return timePart(field, microseconds);
  }
}

type Extractor = (field: Field, value: never, environment: Environment) => Part;

function definePart(name: 'extract' | 'date_part', type: SqlType, extractor: Extractor): ScalarFunction {
  const exact = name === 'extract';
  return (type === TIMESTAMPTZ ? stable : immutable)(
    name,
    [TEXT, type],
    exact ? NUMERIC : DOUBLE,
    (field: string, value: never, environment: Environment) => {
      const part = extractor(fieldNamed(field, type), value, environment);
      if (part === undefined) throw unsupportedField(field, type);
      if (typeof part === 'number') return exact ? decimalFromInteger(part) : part;
      return exact || part === null ? part : decimalToDouble(part);
    },
  );
}

const EXTRACTORS: readonly [SqlType, Extractor][] = [
  [TIME, timePart],
  [TIMETZ, zonedTimePart],
  [INTERVAL, intervalPart],
  [TIMESTAMP, (field, value: Int64) => timestampPart(field, value)],
  [TIMESTAMPTZ, (field, value: Int64, environment) => timestampPart(field, value, sessionZone(environment))],
];

export const EXTRACT_FUNCTIONS: readonly ScalarFunction[] = [
  ...EXTRACTORS.flatMap(([type, extractor]) => [
    definePart('extract', type, extractor),
    definePart('date_part', type, extractor),
  ]),
  definePart('extract', DATE, (field, days: number) =>
    isFiniteDate(days) || datePart(field, 0) === undefined ? datePart(field, days) : infinitePart(field, days),
  ),
  definePart('date_part', DATE, (field, days: number) => timestampPart(field, dateToTimestamp(days))),
];
