/** `to_date` and `to_timestamp`. Spaces and separators in the text need not match those of the template. */
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import {
  daysFromCivil,
  HOUR,
  isValidCivil,
  JULIAN_EPOCH,
  MINUTE,
  mondayOf,
  SECOND,
  SECONDS_PER_DAY,
} from '../../types/calendar.js';
import { fitsInt32 } from '../../types/integer.js';
import {
  FIELD_WIDTHS,
  isFraction,
  NAMED_FIELDS,
  parseDatetimeTemplate,
  type TemplateField,
} from './datetime-template.js';

/** The keys that fill the same part as another. */
const SAME_PART: Partial<Record<string, string>> = {
  HH: 'HH24',
  HH12: 'HH24',
  SSSSS: 'SSSS',
  IDDD: 'DDD',
  IW: 'WW',
  'Y,YYY': 'YYYY',
  YYY: 'YYYY',
  YY: 'YYYY',
  Y: 'YYYY',
  IYYY: 'YYYY',
  IYY: 'YYYY',
  IY: 'YYYY',
  I: 'YYYY',
};
const SEPARATOR = /^[^\p{L}\d]$/u;

function invalidValue(message: string, detail?: string): DatabaseError {
  return new DatabaseError('22007', message, detail ? { detail } : {});
}

/** A year of fewer than four digits is the one nearest to 2020. */
function completeYear(year: number): number {
  return year + (year < 70 ? 2000 : year < 100 ? 1900 : year < 520 ? 2000 : year < 1000 ? 1000 : 0);
}

class TemplateReader {
  private position = 0;
  private readonly parts: Partial<Record<string, number>> = {};
  private readonly keys = new Set<string>();
  private west = false;

  constructor(private readonly text: string) {}

  read(template: string): { days: number; time: number; offset?: number } {
    const items = parseDatetimeTemplate(template).flatMap((item): (TemplateField | string)[] =>
      typeof item === 'string' ? [...item] : [item],
    );
    for (const [i, item] of items.entries()) {
      const exact = this.keys.has('FX');
      if (!exact && (typeof item !== 'string' || i === 0)) this.take(/\s*/y);
      if (this.position >= this.text.length) break;
      if (typeof item === 'string') {
        if (exact || !SEPARATOR.test(item) || SEPARATOR.test(this.text[this.position])) this.position++;
        continue;
      }
      this.keys.add(item.key);
      if (item.key !== 'FX') this.readField(item, items[i + 1]);
      if (item.ordinal) this.position += 2;
      if (!exact) this.take(/\s*/y);
    }
    const { TZH: hours, TZM: minutes = 0 } = this.parts;
    if ((hours ?? 0) > 15 || minutes > 59)
      throw new DatabaseError('22009', `time zone displacement out of range: "${this.text}"`);
    return {
      days: this.days(),
      time: this.time(),
      offset: hours === undefined ? undefined : (this.west ? -60 : 60) * (hours * 60 + minutes),
    };
  }

  private take(token: RegExp): string | undefined {
    token.lastIndex = this.position;
    const text = token.exec(this.text)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }

  private set(part: string, value: number, { spelling }: TemplateField): void {
    if ((this.parts[part] ??= value) !== value)
      throw invalidValue(`conflicting values for "${spelling}" field in formatting string`);
  }

  private readField(field: TemplateField, next: TemplateField | string | undefined): void {
    const { key, spelling } = field;
    if (key === 'TZ' || key === 'OF') throw unsupported(`formatting field "${spelling}" outside to_char`);
    const named = NAMED_FIELDS[key];
    if (named) {
      const rest = this.text.slice(this.position).toUpperCase();
      const [name] = named.names
        .filter((candidate) => rest.startsWith(candidate.toUpperCase()))
        .sort((a, b) => b.length - a.length);
      if (!name) {
        throw invalidValue(
          `invalid value "${this.take(/\S*/y)}" for "${spelling}"`,
          'The given value did not match any of the allowed values for this field.',
        );
      }
      this.position += name.length;
      return named.part === 'month'
        ? this.set('MM', named.names.indexOf(name) + 1, field)
        : this.set(named.part, named.names.indexOf(name), field);
    }
    if (key === 'TZH') this.west = (this.take(/[+-]/y) ?? this.text[this.position - 1]) === '-';
    const digits = this.readDigits(field, next);
    const value = Number(digits.replace(',', ''));
    if (!fitsInt32(value)) throw new DatabaseError('22008', `value for "${spelling}" in source string is out of range`);
    const part = SAME_PART[key] ?? key;
    if (isFraction(key))
      this.set(key === 'MS' ? key : 'US', value * 10 ** (6 - Math.min(digits.length, key === 'MS' ? 3 : 6)), field);
    else this.set(part, part === 'YYYY' && key.length < 4 && digits.length < 4 ? completeYear(value) : value, field);
  }

  /** A number takes all the digits there are, unless another number follows it directly. */
  private readDigits(
    { key, spelling, unpadded, ordinal }: TemplateField,
    next: TemplateField | string | undefined,
  ): string {
    const width = FIELD_WIDTHS[key] ?? key.length;
    const abuts =
      !unpadded &&
      !ordinal &&
      next !== undefined &&
      (typeof next === 'string' ? /\d/.test(next) : !NAMED_FIELDS[next.key]);
    const shown = this.text.slice(this.position, this.position + width);
    if (abuts && shown.length < width) throw invalidValue(`source string too short for "${spelling}" formatting field`);
    const digits =
      key === 'Y,YYY'
        ? this.take(/\d+,\d{3}/y)
        : abuts
          ? this.take(new RegExp(`[+-]\\d{${Math.max(width - 1, 1)}}|\\d{${width}}`, 'y'))
          : this.take(/[+-]?\d+/y);
    if (digits === undefined)
      throw invalidValue(`invalid value "${shown}" for "${spelling}"`, 'Value must be an integer.');
    return digits;
  }

  private days(): number {
    const { parts, keys } = this;
    if (parts.J !== undefined) return parts.J - JULIAN_EPOCH;
    let written = parts.YYYY ?? 0;
    if (parts.CC && !keys.has('YYYY'))
      written = (parts.CC - 1) * 100 + (parts.YYYY === undefined ? 1 : written % 100 || 100);
    if (parts.era === 1) written = -written;
    const year = written < 0 ? written + 1 : written;
    const has = (pattern: RegExp): boolean => [...keys].some((key) => pattern.test(key));
    if (has(/^I/)) {
      if (has(/^(Y|MM|MON|RM|DD|WW?$|D$)/)) throw invalidValue('invalid combination of date conventions');
      const weekday = parts.ID ?? (parts.weekday === undefined ? 1 : parts.weekday || 7);
      if (parts.DDD === undefined && parts.WW === undefined) return daysFromCivil(year, 1, 1);
      return mondayOf(daysFromCivil(year, 1, 4)) + (parts.DDD ?? (parts.WW! - 1) * 7 + weekday) - 1;
    }
    const dayOfYear = parts.WW === undefined ? parts.DDD : (parts.WW - 1) * 7 + 1;
    if (dayOfYear !== undefined && !(parts.MM && parts.DD)) {
      if (daysFromCivil(year, 1, dayOfYear) >= daysFromCivil(year + 1, 1, 1)) throw this.overflow();
      return daysFromCivil(year, 1, dayOfYear || 1);
    }
    const day = parts.W ? (parts.W - 1) * 7 + 1 : parts.DD || 1;
    if (!isValidCivil(year, parts.MM || 1, day)) throw this.overflow();
    return daysFromCivil(year, parts.MM || 1, day);
  }

  private time(): number {
    const {
      SSSS: sinceMidnight = 0,
      MI: minute = 0,
      SS: second = 0,
      MS: milli = 0,
      US: micro = 0,
      afternoon,
    } = this.parts;
    let hour = this.parts.HH24 ?? 0;
    if (afternoon !== undefined || this.keys.has('HH') || this.keys.has('HH12')) {
      if (hour < 1 || hour > 12) throw invalidValue(`hour "${hour}" is invalid for the 12-hour clock`);
      hour = (hour % 12) + (afternoon === 1 ? 12 : 0);
    }
    const limits = [
      [hour, 24],
      [minute, 60],
      [second, 60],
      [milli + micro, SECOND],
      [sinceMidnight, SECONDS_PER_DAY],
    ];
    if (limits.some(([value, limit]) => value < 0 || value >= limit)) throw this.overflow();
    return (hour * HOUR + minute * MINUTE + second * SECOND || sinceMidnight * SECOND) + milli + micro;
  }

  private overflow(): DatabaseError {
    return new DatabaseError('22008', `date/time field value out of range: "${this.text}"`);
  }
}

/** The offset is in seconds east, if the template has one. */
export function readByTemplate(text: string, template: string): { days: number; time: number; offset?: number } {
  return new TemplateReader(text).read(template);
}
