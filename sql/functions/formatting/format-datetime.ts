import { DatabaseError } from '../../../storage/database-error.js';
import {
  civilFromDays,
  type CivilDate,
  type Clock,
  clockOf,
  dayOfWeek,
  daysFromCivil,
  isFiniteTimestamp,
  isoWeekOf,
  JULIAN_EPOCH,
  SECOND,
  splitTimestamp,
} from '../../types/calendar.js';
import type { Int64 } from '../../types/integer.js';
import { DAYS_PER_MONTH } from '../../types/interval.js';
import { formatOffset, secondsOf, type TimeZone, toLocal, twoDigits } from '../../types/time-zone.js';
import type { Interval } from '../../types/value.js';
import { periodOf } from '../datetime/extract.js';
import {
  FIELD_WIDTHS,
  isFraction,
  NAMED_FIELDS,
  parseDatetimeTemplate,
  type TemplateField,
} from './datetime-template.js';
import { ordinalSuffix } from './template.js';

interface Moment extends CivilDate, Clock {
  dayOfYear: number;
  /** Absent for an interval, which has no place in the calendar. */
  days?: number;
  zone?: TimeZone;
  seconds: number;
}

function daysOf({ days }: Moment): number {
  if (days !== undefined) return days;
  throw new DatabaseError('22007', 'invalid format specification for an interval value', {
    hint: 'Intervals are not tied to specific calendar dates.',
  });
}

function numberOf(key: string, moment: Moment): number {
  const { year, month, day, hour, minute, microseconds, dayOfYear } = moment;
  const isInterval = moment.days === undefined;
  if (isFraction(key)) return Math.trunc((microseconds % SECOND) / 10 ** (6 - FIELD_WIDTHS[key]!));
  if (/^(Y|IY|I$)/.test(key)) {
    const full = isInterval ? year : Math.abs(periodOf(key[0] === 'I' ? isoWeekOf(daysOf(moment)).year : year, 1));
    return key.length < 4 ? full % 10 ** key.length : full;
  }
  switch (key) {
    case 'HH24':
      return hour;
    case 'HH':
    case 'HH12':
      return hour % 12 || 12;
    case 'MI':
      return minute;
    case 'SS':
      return Math.trunc(microseconds / SECOND);
    case 'SSSS':
    case 'SSSSS':
      return hour * 3600 + minute * 60 + Math.trunc(microseconds / SECOND);
    case 'MM':
      return month;
    case 'DD':
      return day;
    case 'DDD':
      return dayOfYear;
    case 'D':
      return dayOfWeek(daysOf(moment)) + 1;
    case 'ID':
      return dayOfWeek(daysOf(moment)) || 7;
    case 'IDDD':
      return (numberOf('IW', moment) - 1) * 7 + numberOf('ID', moment);
    case 'IW':
      return isoWeekOf(daysOf(moment)).week;
    case 'WW':
      return Math.trunc((dayOfYear - 1) / 7) + 1;
    case 'W':
      return Math.trunc((day - 1) / 7) + 1;
    case 'Q':
      return Math.trunc((month - 1) / 3) + 1;
    case 'CC':
      return isInterval ? Math.trunc(year / 100) : periodOf(year, 100);
    default:
      return daysOf(moment) + JULIAN_EPOCH;
  }
}

function wordOf({ key, unpadded }: TemplateField, moment: Moment): string | undefined {
  const named = NAMED_FIELDS[key];
  if (named?.part === 'afternoon') return named.names[Number(moment.hour % 24 >= 12)];
  if (!named && !/^(TZ|OF|FX)/.test(key)) return undefined;
  if (key === 'FX') return '';
  const days = daysOf(moment);
  if (named) {
    const name =
      named.names[
        named.part === 'month'
          ? moment.month - 1
          : named.part === 'weekday'
            ? dayOfWeek(days)
            : Number(moment.year <= 0)
      ];
    return unpadded ? name : name.padEnd(Math.max(...named.names.map(({ length }) => length)));
  }
  const offset = moment.zone?.offsetAt(moment.seconds) ?? 0;
  if (key === 'TZ') return moment.zone?.abbreviationAt(moment.seconds) ?? '';
  if (key === 'TZM') return twoDigits(Math.floor(Math.abs(offset) / 60) % 60);
  const text = formatOffset(offset).slice(0, key === 'TZH' ? 3 : 6);
  return unpadded && key === 'OF' ? text.replace(/^(.)0/, '$1') : text;
}

function formatField(field: TemplateField, moment: Moment): string {
  const { key, spelling, unpadded, ordinal } = field;
  const word = wordOf(field, moment);
  if (word !== undefined)
    return spelling === key ? word.toUpperCase() : spelling[0] === key[0] ? word : word.toLowerCase();
  const value = numberOf(key, moment);
  const width = unpadded && !isFraction(key) ? 0 : (FIELD_WIDTHS[key] ?? 0);
  let text =
    (value < 0 ? '-' : '') +
    `${Math.abs(value)}`.padStart(key === 'Y,YYY' ? 4 : value < 0 && key[0] === 'D' ? width - 1 : width, '0');
  if (key === 'Y,YYY') text = `${text.slice(0, -3)},${text.slice(-3)}`;
  return text + (ordinal === 'TH' ? ordinalSuffix(text).toUpperCase() : ordinal ? ordinalSuffix(text) : '');
}

function fill(template: string, moment: Moment): string | null {
  if (template === '') return null;
  return parseDatetimeTemplate(template)
    .map((item) => (typeof item === 'string' ? item : formatField(item, moment)))
    .join('');
}

export function timestampToChar(value: Int64, template: string, zone?: TimeZone): string | null {
  if (!isFiniteTimestamp(value)) return null;
  const { days, time } = splitTimestamp(zone ? toLocal(value, zone) : value);
  const { year, month, day } = civilFromDays(days);
  const { hour, minute, microseconds } = clockOf(time);
  const dayOfYear = days - daysFromCivil(year, 1, 1) + 1;
  return fill(template, {
    year,
    month,
    day,
    hour,
    minute,
    microseconds,
    dayOfYear,
    days,
    zone,
    seconds: secondsOf(value),
  });
}

export function intervalToChar({ months, days, microseconds }: Interval, template: string): string | null {
  const date = {
    year: Math.trunc(months / 12),
    month: months % 12,
    day: days,
    dayOfYear: months * DAYS_PER_MONTH + days,
  };
  return fill(template, { ...date, ...clockOf(microseconds), seconds: 0 });
}
