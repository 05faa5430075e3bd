/** The proleptic Gregorian calendar. Days count from 2000-01-01, and year 0 is 1 BC. */
import { datetimeOutOfRange } from './errors.js';
import { addIntegers, INT32_MAX, INT32_MIN, type Int64, INT64_MAX, INT64_MIN, multiplyIntegers } from './integer.js';

export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const SECONDS_PER_DAY = 86400;
export const UNIX_EPOCH_DAYS = -10957;
/** The Julian day number of 2000-01-01. */
export const JULIAN_EPOCH = 2451545;
export const DAYS_PER_ERA = 146097;

export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const DAY_NAMES = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const FIRST_DAY = -JULIAN_EPOCH;
const END_OF_DATES = 2145031949;
const END_OF_TIMESTAMPS = 106751983;
/** Counting years from March puts each leap day at a year's end. */
const MARCH_FIRST = 60;

export interface CivilDate {
  year: number;
  month: number;
  day: number;
}

export function civilFromDays(days: number): CivilDate {
  const era = Math.floor((days - MARCH_FIRST) / DAYS_PER_ERA);
  const dayOfEra = days - MARCH_FIRST - era * DAYS_PER_ERA;
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36524) | 0) + ((dayOfEra / 146096) | 0);
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0;
  const dayOfYear = dayOfEra - (yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0));
  const fromMarch = ((5 * dayOfYear + 2) / 153) | 0;
  return {
    year: 2000 + era * 400 + yearOfEra + (fromMarch >= 10 ? 1 : 0),
    month: fromMarch < 10 ? fromMarch + 3 : fromMarch - 9,
    day: dayOfYear - (((153 * fromMarch + 2) / 5) | 0) + 1,
  };
}

export function daysFromCivil(year: number, month: number, day: number): number {
  const years = year - 2000 - (month <= 2 ? 1 : 0);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1;
  return years * 365 + leapDays + dayOfYear + MARCH_FIRST;
}

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

export function isValidCivil(year: number, month: number, day: number): boolean {
  return month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
}

/** Sunday is 0. */
export function dayOfWeek(days: number): number {
  return (((days + 6) % 7) + 7) % 7;
}

export function mondayOf(days: number): number {
  return days - ((dayOfWeek(days) + 6) % 7);
}

/** An ISO week belongs to the year that holds its Thursday. */
export function isoWeekOf(days: number): { year: number; week: number } {
  const thursday = mondayOf(days) + 3;
  const { year } = civilFromDays(thursday);
  return { year, week: Math.floor((thursday - daysFromCivil(year, 1, 1)) / 7) + 1 };
}

export function isFiniteDate(days: number): boolean {
  return days !== INT32_MIN && days !== INT32_MAX;
}

export function isFiniteTimestamp(value: Int64): boolean {
  return typeof value === 'number' || (value !== INT64_MIN && value !== INT64_MAX);
}

export function isDateInRange(days: number): boolean {
  return days >= FIRST_DAY && days < END_OF_DATES;
}

export function isTimestampInRange(value: Int64): boolean {
  if (typeof value === 'number') return true;
  const { days } = splitTimestamp(value);
  return days >= FIRST_DAY && days < END_OF_TIMESTAMPS;
}

export function checkTimestamp(value: Int64): Int64 {
  if (isTimestampInRange(value)) return value;
  throw datetimeOutOfRange('timestamp');
}

/** The date, and the microseconds since its midnight. */
export function splitTimestamp(value: Int64): { days: number; time: number } {
  const rest = typeof value === 'number' ? value % DAY : Number(value % BigInt(DAY));
  const days = typeof value === 'number' ? (value - rest) / DAY : Number(value / BigInt(DAY));
  return rest < 0 ? { days: days - 1, time: rest + DAY } : { days, time: rest + 0 };
}

export function joinTimestamp(days: number, time: Int64): Int64 {
  return addIntegers(multiplyIntegers(days, DAY), time);
}

export function timestampFromUnixMilliseconds(milliseconds: number): number {
  return Math.round(milliseconds * 1000) + UNIX_EPOCH_DAYS * DAY;
}

export interface Clock {
  hour: number;
  minute: number;
  /** Within the minute. */
  microseconds: number;
}

/** Every part has the sign of `time`. */
export function clockOf(time: Int64): Clock {
  const rest = typeof time === 'number' ? time % HOUR : Number(time % BigInt(HOUR));
  const hour = typeof time === 'number' ? (time - rest) / HOUR : Number(time / BigInt(HOUR));
  return { hour: hour + 0, minute: Math.trunc(rest / MINUTE) + 0, microseconds: (rest % MINUTE) + 0 };
}
