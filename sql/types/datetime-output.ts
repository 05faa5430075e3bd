import {
  civilFromDays,
  clockOf,
  DAY_NAMES,
  dayOfWeek,
  isFiniteDate,
  isFiniteTimestamp,
  MONTH_NAMES,
  SECOND,
  splitTimestamp,
  type CivilDate,
} from './calendar.js';
import { addIntegers, type Int64 } from './integer.js';
import { fieldOrder } from './styles.js';
import { formatOffset, secondsOf, type TimeZone, twoDigits } from './time-zone.js';

/** The fraction of a second with its point, and without trailing zeros. */
export function formatFraction(microseconds: number): string {
  let fraction = microseconds % SECOND;
  if (fraction === 0) return '';
  let digits = 6;
  for (; fraction % 10 === 0; digits--) fraction /= 10;
  return `.${`${fraction}`.padStart(digits, '0')}`;
}

/** `time` is not negative. */
export function formatTime(time: Int64): string {
  const { hour, minute, microseconds } = clockOf(time);
  return `${twoDigits(hour)}:${twoDigits(minute)}:${twoDigits(Math.floor(microseconds / SECOND))}${formatFraction(microseconds)}`;
}

function formatYear(year: number): string {
  return year >= 1000 ? `${year}` : `${year > 0 ? year : 1 - year}`.padStart(4, '0');
}

function formatCivil({ year, month, day }: CivilDate, style: string): string {
  if (style.startsWith('ISO')) return `${formatYear(year)}-${twoDigits(month)}-${twoDigits(day)}`;
  const separator = style.startsWith('SQL') ? '/' : style.startsWith('German') ? '.' : '-';
  const [first, second] = separator === '.' || fieldOrder(style) === 'DMY' ? [day, month] : [month, day];
  return [twoDigits(first), twoDigits(second), formatYear(year)].join(separator);
}

export function formatDate(days: number, style: string): string {
  if (!isFiniteDate(days)) return days < 0 ? '-infinity' : 'infinity';
  const civil = civilFromDays(days);
  return formatCivil(civil, style) + (civil.year > 0 ? '' : ' BC');
}

/** With a zone, `value` is an instant. */
export function formatTimestamp(value: Int64, style: string, zone?: TimeZone): string {
  if (!isFiniteTimestamp(value)) return value < 0 ? '-infinity' : 'infinity';
  const offset = zone ? zone.offsetAt(secondsOf(value)) : 0;
  const { days, time } = splitTimestamp(offset === 0 ? value : addIntegers(value, offset * SECOND));
  const civil = civilFromDays(days);
  const era = civil.year > 0 ? '' : ' BC';
  if (style.startsWith('ISO'))
    return `${formatCivil(civil, style)} ${formatTime(time)}${zone ? formatOffset(offset) : ''}${era}`;
  const suffix = (zone ? ` ${zone.abbreviationAt(secondsOf(value))}` : '') + era;
  if (!style.startsWith('Postgres')) return `${formatCivil(civil, style)} ${formatTime(time)}${suffix}`;
  const parts = [MONTH_NAMES[civil.month - 1].slice(0, 3), twoDigits(civil.day)];
  if (fieldOrder(style) === 'DMY') parts.reverse();
  return `${DAY_NAMES[dayOfWeek(days)].slice(0, 3)} ${parts.join(' ')} ${formatTime(time)} ${formatYear(civil.year)}${suffix}`;
}
