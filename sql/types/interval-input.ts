import { DatabaseError } from '../../storage/database-error.js';
import { DAY } from './calendar.js';
import { datetimeOutOfRange, invalidSyntax } from './errors.js';
import { roundHalfEven } from './float.js';
import { fitsInt32, fitsInt64, normalizeInteger } from './integer.js';
import { claimPieces } from './text-pieces.js';
import { MICROSECONDS_IN, MONTHS_IN, type TimeUnit, timeUnitNamed } from './time-units.js';
import type { Interval } from './value.js';

const MAX_LENGTH = 256;

/** Adds up amounts of units. A fraction of one unit spills into the smaller ones. */
class IntervalSum {
  private months = 0;
  private days = 0;
  private microseconds = 0n;
  private readonly seen = new Set<TimeUnit>();

  constructor(private readonly text: string) {}

  add(amount: string, unit: TimeUnit): void {
    if (this.seen.has(unit) || unit === 'quarter') throw this.badSyntax();
    this.seen.add(unit);
    const [digits, decimals = ''] = amount.replace(/^[+-]/, '').split('.');
    const sign = amount[0] === '-' ? -1 : 1;
    const whole = sign * Number(digits);
    const fraction = sign * Number(`0.${decimals}`);
    const microseconds = MICROSECONDS_IN[unit];
    const months = MONTHS_IN[unit];
    if (microseconds) {
      this.microseconds +=
        BigInt(digits) * BigInt(sign * microseconds) + BigInt(roundHalfEven(fraction * microseconds));
    } else if (months && unit !== 'month') {
      if (!fitsInt32((whole * months) / 12)) throw this.overflow();
      this.months += whole * months + roundHalfEven(fraction * months);
    } else if (unit === 'month') {
      if (!fitsInt32(whole)) throw this.overflow();
      this.months += whole;
      this.addDays(fraction * 30);
    } else {
      this.days += whole * (unit === 'week' ? 7 : 1);
      this.addDays(fraction * (unit === 'week' ? 7 : 1));
    }
  }

  addClock(field: string, minutesFirst: boolean): void {
    const sign = field[0] === '-' ? '-' : '';
    const parts = field.replace(/^[+-]/, '').split(':');
    if (parts.length === 2 && (minutesFirst || field.includes('.'))) parts.unshift('0');
    const [hours, minutes, seconds = '0'] = parts;
    if (Number(minutes) > 59 || Number(seconds) >= 61) throw this.overflow();
    this.add(sign + hours, 'hour');
    this.add(sign + minutes, 'minute');
    this.add(sign + seconds, 'second');
  }

  finish(negate: boolean): Interval {
    const microseconds = normalizeInteger(negate ? -this.microseconds : this.microseconds);
    const days = negate ? 0 - this.days : this.days;
    const months = negate ? 0 - this.months : this.months;
    if (!fitsInt32(days) || !fitsInt64(microseconds)) throw this.overflow();
    if (!fitsInt32(months)) throw datetimeOutOfRange('interval');
    return { months, days, microseconds };
  }

  badSyntax(): DatabaseError {
    return invalidSyntax('interval', this.text, '22007');
  }

  overflow(): DatabaseError {
    return new DatabaseError('22015', `interval field value out of range: "${this.text}"`);
  }

  private addDays(days: number): void {
    this.days += Math.trunc(days);
    this.microseconds += BigInt(roundHalfEven((days % 1) * DAY));
  }
}

const ISO_UNITS: readonly TimeUnit[] = ['year', 'month', 'week', 'day', 'hour', 'minute', 'second'];
const isoField = (letter: string): string => `(?:(-?(?:\\d+(?:\\.\\d*)?|\\.\\d+))${letter})?`;
const ISO_DESIGNATORS = new RegExp(
  `^P(?!$)${[...'YMWD'].map(isoField).join('')}(?:T${[...'HMS'].map(isoField).join('')})?$`,
);
const ISO_ALTERNATIVE = /^P(\d{4})-?(\d\d)()-?(\d\d)(?:T(\d\d):?(\d\d):?(\d\d(?:\.\d+)?))?$/;
const FIELD = /[+-]?\d+:\d+(?::\d+)?(?:\.\d*)?|[+-]?\d+-\d+|[+-]?(?:\d+(?:\.\d*)?|\.\d+)|[a-z]+|[^\s@,]/g;

/**
 * `lastUnit` is the unit of a bare number at the end, as in `interval '3' day`. Under the SQL standard's style, a
 * leading minus applies to all fields if no other has a sign.
 */
export function parseInterval(
  text: string,
  style: string,
  lastUnit: TimeUnit = 'second',
  minutesFirst = false,
): Interval {
  const sum = new IntervalSum(text);
  if (text.length > MAX_LENGTH) throw sum.badSyntax();
  const iso = ISO_DESIGNATORS.exec(text) ?? ISO_ALTERNATIVE.exec(text);
  if (iso) {
    ISO_UNITS.forEach((unit, i) => sum.add(iso[i + 1] || '0', unit));
    return sum.finish(false);
  }
  claimPieces(text.length);
  const fields: string[] =
    text
      .toLowerCase()
      .replace(/([+-])\s+/g, '$1')
      .match(FIELD) ?? [];
  let negate = fields.at(-1) === 'ago';
  if (negate) fields.pop();
  if (!fields.some((field) => /\d/.test(field))) throw sum.badSyntax();
  if (style === 'sql_standard' && fields[0][0] === '-' && !fields.slice(1).some((field) => /^[+-]/.test(field))) {
    fields[0] = fields[0].slice(1);
    negate = !negate;
  }
  let unit: TimeUnit | undefined = lastUnit;
  for (const field of fields.reverse()) {
    const yearMonth = /^([+-]?)(\d+)-(\d+)$/.exec(field);
    if (!/\d/.test(field)) {
      unit = timeUnitNamed(field);
      if (!unit) throw sum.badSyntax();
    } else if (field.includes(':')) {
      sum.addClock(field, minutesFirst);
      unit = 'day';
    } else if (yearMonth) {
      if (Number(yearMonth[3]) > 11) throw sum.overflow();
      sum.add(yearMonth[1] + yearMonth[2], 'year');
      sum.add(yearMonth[1] + yearMonth[3], 'month');
      unit = 'month';
    } else {
      sum.add(field, unit);
      if (unit === 'hour') unit = 'day';
    }
  }
  return sum.finish(negate);
}
