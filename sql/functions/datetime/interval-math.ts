import { DAY, SECOND, SECONDS_PER_DAY } from '../../types/calendar.js';
import { datetimeOutOfRange, divisionByZero } from '../../types/errors.js';
import { roundHalfEven } from '../../types/float.js';
import {
  addIntegers,
  divideIntegers,
  integerFromDouble,
  remainderOfIntegers,
  subtractIntegers,
} from '../../types/integer.js';
import { DAYS_PER_MONTH, makeInterval } from '../../types/interval.js';
import type { Interval } from '../../types/value.js';

export function addIntervals(a: Interval, b: Interval): Interval {
  return makeInterval(a.months + b.months, a.days + b.days, addIntegers(a.microseconds, b.microseconds));
}

export function subtractIntervals(a: Interval, b: Interval): Interval {
  return makeInterval(a.months - b.months, a.days - b.days, subtractIntegers(a.microseconds, b.microseconds));
}

export function negateInterval({ months, days, microseconds }: Interval): Interval {
  return makeInterval(-months, -days, subtractIntegers(0, microseconds));
}

function roundToMillionths(value: number): number {
  return roundHalfEven(value * SECOND) / SECOND;
}

/** Fractions of months spill into days, and fractions of days into the time. */
function scaleInterval(interval: Interval, scale: (amount: number) => number): Interval {
  const months = scale(interval.months);
  const days = scale(interval.days);
  const spilledDays = roundToMillionths((months % 1) * DAYS_PER_MONTH);
  const spilledSeconds = roundToMillionths(((days % 1) + spilledDays - Math.trunc(spilledDays)) * SECONDS_PER_DAY);
  const time = roundHalfEven(scale(Number(interval.microseconds)) + (spilledSeconds % SECONDS_PER_DAY) * SECOND);
  if (!Number.isFinite(time)) throw datetimeOutOfRange('interval');
  const wholeDays = Math.trunc(days) + Math.trunc(spilledDays) + Math.trunc(spilledSeconds / SECONDS_PER_DAY);
  return makeInterval(Math.trunc(months), wholeDays, integerFromDouble(time));
}

export function multiplyInterval(interval: Interval, factor: number): Interval {
  return scaleInterval(interval, (amount) => amount * factor);
}

export function divideInterval(interval: Interval, divisor: number): Interval {
  if (divisor === 0) throw divisionByZero();
  return scaleInterval(interval, (amount) => amount / divisor);
}

/** Turns each 24 hours into a day, and gives days and time one sign. */
export function justifyHours({ months, days, microseconds }: Interval): Interval {
  const whole = days + Number(divideIntegers(microseconds, DAY));
  const time = Number(remainderOfIntegers(microseconds, DAY));
  const borrow = whole * time < 0 ? Math.sign(whole) : 0;
  return makeInterval(months, whole - borrow, time + borrow * DAY);
}

/** Turns each 30 days into a month, and gives months and days one sign. */
export function justifyDays({ months, days, microseconds }: Interval): Interval {
  const total = months * DAYS_PER_MONTH + days;
  return makeInterval(Math.trunc(total / DAYS_PER_MONTH), total % DAYS_PER_MONTH, microseconds);
}
