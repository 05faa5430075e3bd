import { clockOf, SECOND } from './calendar.js';
import { formatFraction, formatTime } from './datetime-output.js';
import type { Int64 } from './integer.js';
import type { Interval } from './value.js';

function formatSeconds(microseconds: number): string {
  const size = Math.abs(microseconds);
  return `${microseconds < 0 ? '-' : ''}${Math.floor(size / SECOND)}${formatFraction(size)}`;
}

function unsignedTime(time: Int64): string {
  return formatTime(time < 0 ? -time : time);
}

function dateFields({ months, days }: Interval): [number, string][] {
  return [
    [Math.trunc(months / 12), 'year'],
    [months % 12, 'mon'],
    [days, 'day'],
  ];
}

/** `1 year -2 days +03:00:00` */
function formatPostgres(interval: Interval): string {
  const parts: string[] = [];
  let afterNegative = false;
  for (const [amount, unit] of dateFields(interval)) {
    if (amount === 0) continue;
    parts.push(`${afterNegative && amount > 0 ? '+' : ''}${amount} ${unit}${amount === 1 ? '' : 's'}`);
    afterNegative = amount < 0;
  }
  const time = interval.microseconds;
  if (time !== 0 || parts.length === 0) parts.push((time < 0 ? '-' : afterNegative ? '+' : '') + unsignedTime(time));
  return parts.join(' ');
}

/** `@ 1 year -2 days 3 hours ago` */
function formatVerbose(interval: Interval): string {
  const { hour, minute, microseconds } = clockOf(interval.microseconds);
  const all: [number, string][] = [
    ...dateFields(interval),
    [hour, 'hour'],
    [minute, 'min'],
    [microseconds / SECOND, 'sec'],
  ];
  const fields = all.filter(([amount]) => amount !== 0);
  if (fields.length === 0) return '@ 0';
  const sign = Math.sign(fields[0][0]);
  const parts = fields.map(([amount, unit]) => {
    const singular = (unit === 'sec' ? Math.abs(amount) : amount * sign) === 1;
    return `${amount * sign} ${unit}${singular ? '' : 's'}`;
  });
  return `@ ${parts.join(' ')}${sign < 0 ? ' ago' : ''}`;
}

/** `1-2`, `3 4:05:06`, or with every sign where the standard has no form: `+1-2 -3 +4:05:06` */
function formatStandard({ months, days, microseconds }: Interval): string {
  const negative = months < 0 || days < 0 || microseconds < 0;
  const positive = months > 0 || days > 0 || microseconds > 0;
  if (!negative && !positive) return '0';
  const yearMonth = `${Math.trunc(Math.abs(months) / 12)}-${Math.abs(months) % 12}`;
  const time = unsignedTime(microseconds).replace(/^0/, '');
  if ((negative && positive) || (months !== 0 && (days !== 0 || microseconds !== 0))) {
    const sign = (amount: Int64): string => (amount < 0 ? '-' : '+');
    return `${sign(months)}${yearMonth} ${sign(days)}${Math.abs(days)} ${sign(microseconds)}${time}`;
  }
  return (negative ? '-' : '') + (months !== 0 ? yearMonth : days !== 0 ? `${Math.abs(days)} ${time}` : time);
}

/** `P1Y2M3DT4H5M6S` */
function formatIso(interval: Interval): string {
  const field = (amount: number, letter: string): string => (amount === 0 ? '' : `${amount}${letter}`);
  const { hour, minute, microseconds } = clockOf(interval.microseconds);
  const date = dateFields(interval)
    .map(([amount, unit]) => field(amount, unit[0].toUpperCase()))
    .join('');
  const time = field(hour, 'H') + field(minute, 'M') + (microseconds === 0 ? '' : `${formatSeconds(microseconds)}S`);
  return date + time === '' ? 'PT0S' : `P${date}${time && 'T'}${time}`;
}

export function formatInterval(interval: Interval, style: string): string {
  if (style === 'iso_8601') return formatIso(interval);
  if (style === 'sql_standard') return formatStandard(interval);
  return style === 'postgres_verbose' ? formatVerbose(interval) : formatPostgres(interval);
}
