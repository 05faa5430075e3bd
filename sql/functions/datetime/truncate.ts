import { DatabaseError } from '../../../storage/database-error.js';
import {
  checkTimestamp,
  civilFromDays,
  daysFromCivil,
  isFiniteTimestamp,
  joinTimestamp,
  mondayOf,
  splitTimestamp,
} from '../../types/calendar.js';
import { type Int64, remainderOfIntegers, subtractIntegers, addIntegers } from '../../types/integer.js';
import { makeInterval, spanOf } from '../../types/interval.js';
import { INTERVAL, type SqlType, TEXT, TIMESTAMP, TIMESTAMPTZ } from '../../types/sql-type.js';
import { MICROSECONDS_IN, MONTHS_IN, type TimeUnit, timeUnitNamed } from '../../types/time-units.js';
import { fromLocal, sessionZone, type TimeZone, toLocal, zoneNamed } from '../../types/time-zone.js';
import type { Environment, Interval } from '../../types/value.js';
import { immutable, stable } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { unrecognizedField, unsupportedField } from './field-name.js';

function unitNamed(name: string, type: SqlType): TimeUnit {
  const unit = timeUnitNamed(name) ?? timeUnitNamed(name.toLowerCase());
  if (!unit) throw unrecognizedField(name, type);
  return unit;
}

function truncateDate(unit: TimeUnit, days: number): number {
  const length = MONTHS_IN[unit];
  if (!length) return unit === 'week' ? mondayOf(days) : days;
  const { year, month } = civilFromDays(days);
  // Centuries and millennia begin in year 1.
  const origin = length >= 1200 ? 12 : 0;
  const months = Math.floor((year * 12 + month - 1 - origin) / length) * length + origin;
  const firstYear = Math.floor(months / 12);
  return daysFromCivil(firstYear, months - firstYear * 12 + 1, 1);
}

/** Below a day the offset from UTC is kept, so that an hour which the clocks repeat stays two hours. */
function truncateTimestamp(name: string, value: Int64, zone?: TimeZone): Int64 {
  const unit = unitNamed(name, zone ? TIMESTAMPTZ : TIMESTAMP);
  if (!isFiniteTimestamp(value)) return value;
  const { days, time } = splitTimestamp(zone ? toLocal(value, zone) : value);
  const length = MICROSECONDS_IN[unit];
  if (length) return subtractIntegers(value, time % length);
  const start = checkTimestamp(joinTimestamp(truncateDate(unit, days), 0));
  return zone ? fromLocal(start, zone) : start;
}

function truncateInterval(name: string, { months, days, microseconds }: Interval): Interval {
  const unit = unitNamed(name, INTERVAL);
  if (unit === 'week') throw unsupportedField(name, INTERVAL);
  const monthsInUnit = MONTHS_IN[unit];
  if (monthsInUnit) return makeInterval(months - (months % monthsInUnit), 0, 0);
  const length = MICROSECONDS_IN[unit];
  return makeInterval(
    months,
    days,
    length ? subtractIntegers(microseconds, remainderOfIntegers(microseconds, length)) : 0,
  );
}

function bin(stride: Interval, value: Int64, origin: Int64): Int64 {
  if (!isFiniteTimestamp(value)) return value;
  if (!isFiniteTimestamp(origin)) throw new DatabaseError('22008', 'origin out of range');
  if (stride.months !== 0)
    throw new DatabaseError('0A000', 'timestamps cannot be binned into intervals containing months or years');
  const length = spanOf(stride);
  if (length <= 0) throw new DatabaseError('22008', 'stride must be greater than zero');
  const excess = remainderOfIntegers(subtractIntegers(value, origin), length);
  return checkTimestamp(subtractIntegers(value, excess < 0 ? addIntegers(excess, length) : excess));
}

export const TRUNCATE_FUNCTIONS: readonly ScalarFunction[] = [
  immutable('date_trunc', [TEXT, TIMESTAMP], TIMESTAMP, (unit: string, value: Int64) => truncateTimestamp(unit, value)),
  stable('date_trunc', [TEXT, TIMESTAMPTZ], TIMESTAMPTZ, (unit: string, value: Int64, environment: Environment) =>
    truncateTimestamp(unit, value, sessionZone(environment)),
  ),
  stable('date_trunc', [TEXT, TIMESTAMPTZ, TEXT], TIMESTAMPTZ, (unit: string, value: Int64, zone: string) =>
    truncateTimestamp(unit, value, zoneNamed(zone)),
  ),
  immutable('date_trunc', [TEXT, INTERVAL], INTERVAL, truncateInterval),
  ...[TIMESTAMP, TIMESTAMPTZ].map((type) => immutable('date_bin', [INTERVAL, type, type], type, bin)),
];
