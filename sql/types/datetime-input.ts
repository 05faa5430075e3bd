/** Reads dates, times and timestamps: ISO 8601 by a direct scan, and the many other forms field by field. */
import { DatabaseError } from '../../storage/database-error.js';
import {
  DAY,
  DAY_NAMES,
  daysFromCivil,
  HOUR,
  isValidCivil,
  JULIAN_EPOCH,
  MINUTE,
  MONTH_NAMES,
  SECOND,
  splitTimestamp,
  UNIX_EPOCH_DAYS,
} from './calendar.js';
import { invalidParameter, invalidSyntax } from './errors.js';
import { roundHalfEven } from './float.js';
import { INT32_MAX } from './integer.js';
import { fieldOrder } from './styles.js';
import { findWrittenZone, sessionZone, type TimeZone, toLocal } from './time-zone.js';
import type { Environment } from './value.js';

/** The parts that were written. `days` may be infinite. A zone that is a number is an offset. */
export interface WrittenDatetime {
  days?: number;
  time?: number;
  zone?: TimeZone | number;
}

const MAX_LENGTH = 200;
const MAX_OFFSET_HOURS = 15;

/** NaN unless all are digits. */
function digitsAt(text: string, start: number, count: number): number {
  let value = 0;
  for (let i = start; i < start + count; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (!(digit >= 0 && digit <= 9)) return NaN;
    value = value * 10 + digit;
  }
  return value;
}

/** Reads exactly `YYYY-MM-DD` at the start, and gives NaN for anything else. */
export function scanIsoDate(text: string): number {
  if (text[4] !== '-' || text[7] !== '-') return NaN;
  const year = digitsAt(text, 0, 4);
  const month = digitsAt(text, 5, 2);
  const day = digitsAt(text, 8, 2);
  return year > 0 && isValidCivil(year, month, day) ? daysFromCivil(year, month, day) : NaN;
}

function scanIso(text: string): WrittenDatetime | undefined {
  const days = scanIsoDate(text);
  if (Number.isNaN(days)) return undefined;
  if (text.length === 10) return { days, time: undefined, zone: undefined };
  if ((text[10] !== ' ' && text[10] !== 'T') || text[13] !== ':' || text[16] !== ':') return undefined;
  const hour = digitsAt(text, 11, 2);
  const minute = digitsAt(text, 14, 2);
  const second = digitsAt(text, 17, 2);
  if (!(hour < 24 && minute < 60 && second < 60)) return undefined;
  let time = hour * HOUR + minute * MINUTE + second * SECOND;
  let end = 19;
  if (text[end] === '.') {
    end++;
    for (let weight = SECOND / 10, digit; weight >= 1 && (digit = digitsAt(text, end, 1)) >= 0; weight /= 10, end++) {
      time += digit * weight;
    }
  }
  const rest = text.length - end;
  if (rest === 0) return { days, time, zone: undefined };
  if (rest === 1 && text[end] === 'Z') return { days, time, zone: 0 };
  if (text[end] !== '+' && text[end] !== '-') return undefined;
  const hours = digitsAt(text, end + 1, 2);
  const minutes = rest === 3 ? 0 : rest === 6 && text[end + 3] === ':' ? digitsAt(text, end + 4, 2) : NaN;
  if (!(hours <= MAX_OFFSET_HOURS && minutes < 60)) return undefined;
  return { days, time, zone: (text[end] === '-' ? -60 : 60) * (hours * 60 + minutes) };
}

const FIELD = new RegExp(
  '[\\s,]*(?:' +
    [
      '(?<clock>\\d+:\\d*(?::\\d*)?(?:\\.\\d*)?)',
      '(?<date>(?:\\d+|[a-z]{3,9})(?<mark>[-/.])(?:\\d+|[a-z]{3,9})\\k<mark>(?:\\d+|[a-z]{3,9}))',
      '(?<number>\\d+(?:\\.\\d*)?)',
      '(?<offset>[+-]\\s*\\d+(?::\\d+){0,2})',
      '(?<word>t(?=\\d)|[a-z]+/[\\w/+-]+|[a-z]{3,}[+-]\\d[\\d:]*|[a-z]{3}\\d[a-z]{3}|-?[a-z]+)',
      '$',
    ].join('|') +
    ')',
  'y',
);

function indexOfName(names: readonly string[], word: string): number {
  return names.findIndex((name) => name.toLowerCase() === word || name.slice(0, 3).toLowerCase() === word);
}

function monthNamed(word: string): number {
  return indexOfName(MONTH_NAMES, word === 'sept' ? 'sep' : word) + 1;
}

class FieldReader {
  private readonly result: WrittenDatetime = {};
  /** The numbers of the date, which get their meaning once all are known. */
  private readonly numbers: string[] = [];
  private namedMonth = 0;
  private meridiem?: string;
  private prefix?: string;

  constructor(
    private readonly text: string,
    private readonly type: string,
    private readonly environment: Environment,
  ) {}

  read(): WrittenDatetime {
    if (this.text.length > MAX_LENGTH) throw this.badSyntax();
    const lower = this.text.toLowerCase();
    for (let position = 0; position < lower.length; position = FIELD.lastIndex) {
      FIELD.lastIndex = position;
      const field = FIELD.exec(lower)?.groups;
      if (!field) throw this.badSyntax();
      if (field.clock) this.readClock(field.clock);
      else if (field.date) for (const part of field.date.split(field.mark)) this.readDatePart(part);
      else if (field.number) this.readNumber(field.number);
      else if (field.offset) this.readOffset(field.offset);
      else if (field.word) this.readWord(field.word);
    }
    if (this.prefix) throw this.badSyntax();
    if (this.numbers.length > 0 || this.namedMonth > 0) this.set('days', this.settleDate());
    if (this.meridiem && this.result.time !== undefined) {
      if (this.result.time >= 13 * HOUR) throw this.overflow();
      this.result.time = (this.result.time % (12 * HOUR)) + (this.meridiem === 'pm' ? 12 * HOUR : 0);
    }
    return this.result;
  }

  private set<Part extends keyof WrittenDatetime>(part: Part, value: WrittenDatetime[Part]): void {
    if (this.result[part] !== undefined) throw this.badSyntax();
    this.result[part] = value;
  }

  private readClock(field: string): void {
    const parts = field.split(':');
    if (parts.length === 2 && field.includes('.')) parts.unshift('0');
    const [hour, minute, second = 0] = parts.map(Number);
    const time =
      hour * HOUR +
      minute * MINUTE +
      Math.floor(second) * SECOND +
      roundHalfEven(Number(`0.${field.split('.')[1] ?? ''}`) * SECOND);
    if (!(minute < 60 && second < 61 && time <= DAY)) throw this.overflow();
    this.set('time', time);
    if (this.prefix === 't') this.prefix = undefined;
  }

  private readDatePart(part: string): void {
    if (part[0] <= '9') this.numbers.push(part);
    else if (this.namedMonth > 0 || (this.namedMonth = monthNamed(part)) === 0) throw this.badSyntax();
  }

  private readNumber(field: string): void {
    const [whole, fraction] = field.split('.');
    const hasDate = this.result.days !== undefined || this.numbers.length + Math.sign(this.namedMonth) >= 3;
    if (this.prefix === 'j') {
      this.prefix = undefined;
      this.set('days', Number(whole) - JULIAN_EPOCH);
      if (fraction) this.set('time', Math.trunc(Number(`0.${fraction}`) * DAY));
    } else if (hasDate || /^time\b/.test(this.type)) {
      if (whole.length !== 4 && whole.length !== 6) throw this.badSyntax();
      this.readClock(`${whole.slice(0, 2)}:${whole.slice(2, 4)}:${field.slice(4)}`);
    } else if (fraction !== undefined) {
      if (fraction.length !== 3 || whole.length < 3 || Number(fraction) < 1 || Number(fraction) > 366)
        throw this.badSyntax();
      this.set('days', daysFromCivil(Number(whole), 1, Number(fraction)));
    } else if (whole.length >= 6 && this.numbers.length === 0 && this.namedMonth === 0) {
      this.set('days', this.checkedDate(whole.slice(0, -4), Number(whole.slice(-4, -2)), Number(whole.slice(-2))));
    } else this.numbers.push(whole);
  }

  private readOffset(field: string): void {
    const digits = field.slice(1).trim();
    const parts =
      digits.includes(':') || digits.length <= 2 ? digits.split(':') : [digits.slice(0, -2), digits.slice(-2)];
    const [hours, minutes = 0, seconds = 0] = parts.map(Number);
    if (hours > MAX_OFFSET_HOURS || minutes > 59 || seconds > 59) {
      throw new DatabaseError('22009', `time zone displacement out of range: "${this.text}"`);
    }
    this.set('zone', (field[0] === '-' ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds));
  }

  private readWord(word: string): void {
    if (monthNamed(word) > 0) this.readDatePart(word);
    else if (word === 'am' || word === 'pm') this.meridiem = word;
    else if (word === 't' || word === 'j') this.prefix = word;
    else if (['at', 'on', 'ad', 'bc'].includes(word) || indexOfName(DAY_NAMES, word) >= 0) return;
    else if (word === 'infinity' || word === '-infinity') this.set('days', word[0] === '-' ? -Infinity : Infinity);
    else if (word === 'epoch' || word === 'allballs') {
      if (word === 'epoch') this.set('days', UNIX_EPOCH_DAYS);
      this.set('time', 0);
      this.set('zone', 0);
    } else if (['yesterday', 'today', 'tomorrow', 'now'].includes(word)) this.readRelative(word);
    else {
      const zone = findWrittenZone(word);
      if (!zone) throw word.includes('/') ? invalidParameter(`time zone "${word}" not recognized`) : this.badSyntax();
      this.set('zone', zone);
    }
  }

  private readRelative(word: string): void {
    const now = this.environment.transactionStart;
    const local = toLocal(now, sessionZone(this.environment));
    const { days, time } = splitTimestamp(local);
    this.set('days', days + (word === 'yesterday' ? -1 : word === 'tomorrow' ? 1 : 0));
    if (word !== 'now') return;
    this.set('time', time);
    this.set('zone', (Number(local) - now) / SECOND);
  }

  private settleDate(): number {
    const [first, second, third] = this.numbers;
    if (this.numbers.length !== (this.namedMonth > 0 ? 2 : 3)) throw this.badSyntax();
    const order = first.length > 2 ? 'YMD' : fieldOrder(this.environment.dateStyle);
    if (this.namedMonth > 0) {
      const yearFirst = order === 'YMD' && (first.length > 2 || second.length <= 2);
      return this.checkedDate(yearFirst ? first : second, this.namedMonth, Number(yearFirst ? second : first));
    }
    if (order === 'YMD') return this.checkedDate(first, Number(second), Number(third));
    if (order === 'DMY') return this.checkedDate(third, Number(second), Number(first));
    return this.checkedDate(third, Number(first), Number(second));
  }

  private checkedDate(writtenYear: string, month: number, day: number): number {
    let year = Number(writtenYear);
    const beforeChrist = /(?<![a-z])bc\b/i.test(this.text);
    if (writtenYear.length <= 2 && !beforeChrist) year += year < 70 ? 2000 : 1900;
    if (year === 0 || year > INT32_MAX) throw this.overflow();
    if (beforeChrist) year = 1 - year;
    if (month < 1 || month > 12 || day < 1 || day > 31)
      throw this.overflow('Perhaps you need a different "datestyle" setting.');
    if (!isValidCivil(year, month, day)) throw this.overflow();
    return daysFromCivil(year, month, day);
  }

  private badSyntax(): DatabaseError {
    return invalidSyntax(this.type, this.text, '22007');
  }

  private overflow(hint?: string): DatabaseError {
    return new DatabaseError('22008', `date/time field value out of range: "${this.text}"`, hint ? { hint } : {});
  }
}

/** `type` is the name for messages. */
export function readDatetime(text: string, type: string, environment: Environment): WrittenDatetime {
  return scanIso(text) ?? new FieldReader(text, type, environment).read();
}
