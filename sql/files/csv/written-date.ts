/** Dates and times as people write them: `31/01/2024`, `Jan 31, 2024 1:05 PM`, `2024-01-31T13:05:00Z`. */
import { isValidCivil, MONTH_NAMES } from '../../types/calendar.js';
import type { DateOrder } from './reading-options.js';

export const DATE_ORDERS: readonly DateOrder[] = ['dmy', 'mdy', 'ymd'];
/** As in PostgreSQL. */
export const FIRST_YEAR = 1970;

export interface WrittenDate {
  /** `YYYY-MM-DD`, for each order under which it is a date. */
  readonly dates: Partial<Record<DateOrder, string>>;
  /** `HH:MM:SS`, with any decimals. */
  readonly time: string | undefined;
  /** An offset such as `+05:30`. */
  readonly zone: string | undefined;
  readonly hasShortYear: boolean;
  /** `03.04.2024`, which every country that writes so reads day first. */
  readonly isDotted: boolean;
}

type Parts = readonly [year: string, month: string | number, day: string];

const LONGEST = 64;
const TIME = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:\s?([ap])\.?m\.?)?`;
const ZONE = String.raw`(?:\s?(z|utc|gmt)|\s?(?:utc|gmt)?([-+](?:0\d|1[0-5]))(?::?([0-5]\d)(:[0-5]\d)?)?(?: utc)?)?`;
const WHOLE = new RegExp(
  String.raw`^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?(.+?)(?:(?:t|,? +(?:at )?)${TIME}${ZONE})?$`,
  'i',
);
const ONLY_TIME = new RegExp(`^${TIME}$`, 'i');
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|年(\d\d?)月(\d\d?)日)$/;
const NUMBERS = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d\d|\d{4})$/;
const NAME_BETWEEN = /^(\d\d?|\d{4})(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d\d?|\d{4})$/i;
const NAME_FIRST = /^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d\d|\d{4})$/i;
const MONTHS = MONTH_NAMES.map((name) => name.toLowerCase());

export function readDate(text: string, firstYear = FIRST_YEAR): WrittenDate | undefined {
  const whole = text.length <= LONGEST && /\d/.test(text) ? WHOLE.exec(text) : null;
  if (!whole) return undefined;
  const [, day, hours, , , , , utc, zoneHours, zoneMinutes = '00', zoneSeconds = ''] = whole;
  const time = hours === undefined ? undefined : clockTime(whole.slice(2));
  if (hours !== undefined && time === undefined) return undefined;
  const readings = readingsOf(day);
  const dates: WrittenDate['dates'] = {};
  let hasShortYear = false;
  for (const [index, parts] of readings.entries()) {
    const date = parts && isoDate(parts, firstYear);
    if (!date) continue;
    hasShortYear = parts[0].length === 2;
    if (readings.length === 1) dates.dmy = dates.mdy = dates.ymd = date;
    else dates[DATE_ORDERS[index]] = date;
  }
  if (!(dates.dmy ?? dates.mdy ?? dates.ymd)) return undefined;
  const zone = utc ? '+00:00' : zoneHours && `${zoneHours}:${zoneMinutes}${zoneSeconds}`;
  return { dates, time, zone, hasShortYear, isDotted: day.includes('.') };
}

/** In a form that the server reads. `12:30` alone may as well be a duration or a score. */
export function isTimeOfDay(text: string): boolean {
  const match = ONLY_TIME.exec(text);
  const time =
    match && (match[3] ?? match[5]) && !/,|\.m|m\.|[^ -~]/i.test(text) ? clockTime(match.slice(1)) : undefined;
  return time !== undefined && !isFinerThanMicroseconds(time);
}

export function isFinerThanMicroseconds(time: string): boolean {
  return /\.\d{6}0*[1-9]/.test(time);
}

/** One reading if the order is plain, and else one for each of `DATE_ORDERS`. */
function readingsOf(text: string): (Parts | undefined)[] {
  let match = YEAR_FIRST.exec(text);
  if (match) return [[match[1], match[3] ?? match[5], match[4] ?? match[6]]];
  if ((match = NUMBERS.exec(text))) {
    const [, first, separator, second, third] = match;
    const allPairs = first.length === 2 && second.length === 2 && third.length === 2;
    // 1.2.10 is a version.
    if (separator[0] === '.' && third.length === 2 && !allPairs) return [];
    return [[third, second, first], [third, first, second], allPairs ? [first, second, third] : undefined];
  }
  if ((match = NAME_BETWEEN.exec(text))) {
    const [, first, name, last] = match;
    return [first.length === 4 ? [first, monthNamed(name), last] : [last, monthNamed(name), first]];
  }
  match = NAME_FIRST.exec(text);
  return match ? [[match[3], monthNamed(match[1]), match[2]]] : [];
}

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function isoDate([writtenYear, month, day]: Parts, firstYear: number): string | undefined {
  const given = Number(writtenYear);
  const year = writtenYear.length === 2 ? firstYear + ((given - (firstYear % 100) + 100) % 100) : given;
  if (writtenYear.length === 1 || year === 0 || !isValidCivil(year, Number(month), Number(day))) return undefined;
  return `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}

function clockTime([hours, minutes, seconds = '00', decimals, half]: string[]): string | undefined {
  let hour = Number(hours);
  if (half ? hour < 1 || hour > 12 : hour > 23) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  if (Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  return `${padded(hour, 2)}:${minutes}:${seconds}${decimals ? `.${decimals}` : ''}`;
}

function padded(value: string | number, length: number): string {
  return String(value).padStart(length, '0');
}
