/**
 * Time zones. Named ones come from `Intl`, which is slow, so each week that is asked about is looked up once: its
 * offsets at both ends and, if they differ, the second of the change. Offsets are seconds east of Greenwich.
 */
import {
  DAYS_PER_ERA,
  isFiniteTimestamp,
  SECOND,
  SECONDS_PER_DAY,
  UNIX_EPOCH_DAYS,
  checkTimestamp,
  splitTimestamp,
} from './calendar.js';
import { invalidParameter } from './errors.js';
import { addIntegers, type Int64 } from './integer.js';

export interface TimeZone {
  readonly name: string;
  /** At an instant, given in seconds since 2000. */
  offsetAt(seconds: number): number;
  abbreviationAt(seconds: number): string;
}

/** Hours east. */
const ABBREVIATIONS = new Map(
  Object.entries({
    Z: 0,
    ZULU: 0,
    UCT: 0,
    UT: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    BST: 1,
    CET: 1,
    CEST: 2,
    MET: 1,
    MEST: 2,
    MEZ: 1,
    MESZ: 2,
    EET: 2,
    EEST: 3,
    MSK: 3,
    WAT: 1,
    SAST: 2,
    EAT: 3,
    IST: 2,
    IDT: 3,
    PKT: 5,
    ICT: 7,
    HKT: 8,
    SGT: 8,
    PHT: 8,
    JST: 9,
    KST: 9,
    AWST: 8,
    ACST: 9.5,
    ACDT: 10.5,
    AEST: 10,
    AEDT: 11,
    NZST: 12,
    NZDT: 13,
    BRT: -3,
    ART: -3,
    NST: -3.5,
    NDT: -2.5,
    AST: -4,
    ADT: -3,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    AKST: -9,
    AKDT: -8,
    HST: -10,
  }),
);

/** Each of these knows the abbreviations of its own region only. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-CA', 'en-ZA', 'en-HK', 'ja-JP'];
const WEEK = 7 * SECONDS_PER_DAY;
const ERA = DAYS_PER_ERA * SECONDS_PER_DAY;
const MAX_CACHED = 10_000;

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

/** As in `+05:30`: minutes and seconds only where needed. */
export function formatOffset(offset: number): string {
  const size = Math.abs(offset);
  const hours = (offset < 0 ? '-' : '+') + twoDigits(Math.floor(size / 3600));
  if (size % 3600 === 0) return hours;
  const minutes = `${hours}:${twoDigits(Math.floor(size / 60) % 60)}`;
  return size % 60 === 0 ? minutes : `${minutes}:${twoDigits(size % 60)}`;
}

export function parseOffset(text: string): number {
  const [hours, minutes = 0, seconds = 0] = text
    .replace(/^[^\d]/, '')
    .split(':')
    .map(Number);
  const size = hours * 3600 + minutes * 60 + seconds;
  return /^[-−]/.test(text) ? 0 - size : size;
}

export function fixedZone(offset: number, name = formatOffset(offset), abbreviation = name): TimeZone {
  return { name, offsetAt: () => offset, abbreviationAt: () => abbreviation };
}

/** Rules repeat with the calendar, which brings every instant within the range of `Date`. */
function unixMilliseconds(seconds: number): number {
  return ((seconds > 2 * ERA ? ERA + (seconds % ERA) : seconds) - UNIX_EPOCH_DAYS * SECONDS_PER_DAY) * 1000;
}

function zoneNamePart(format: Intl.DateTimeFormat, seconds: number): string {
  return format.formatToParts(unixMilliseconds(seconds)).find((part) => part.type === 'timeZoneName')?.value ?? '';
}

class NamedZone implements TimeZone {
  readonly name: string;
  private readonly offsets: Intl.DateTimeFormat;
  private readonly weeks = new Map<number, { before: number; change: number; after: number }>();
  private readonly abbreviations = new Map<number, string>();

  constructor(name: string) {
    this.offsets = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
    // Intl may answer with another name for the same zone, where PostgreSQL only mends the case.
    const resolved = this.offsets.resolvedOptions().timeZone;
    const capitalized = name.replace(/(?<![a-z])[a-z]/gi, (letter) => letter.toUpperCase());
    this.name = resolved.toLowerCase() === name.toLowerCase() ? resolved : capitalized;
  }

  offsetAt(seconds: number): number {
    const index = Math.floor(seconds / WEEK);
    let week = this.weeks.get(index);
    if (!week) {
      let low = index * WEEK;
      let high = low + WEEK;
      const before = this.lookUp(low);
      const after = this.lookUp(high);
      while (before !== after && high - low > 1) {
        const middle = Math.floor((low + high) / 2);
        if (this.lookUp(middle) === before) low = middle;
        else high = middle;
      }
      if (this.weeks.size >= MAX_CACHED) this.weeks.clear();
      this.weeks.set(index, (week = { before, change: high, after }));
    }
    return seconds < week.change ? week.before : week.after;
  }

  abbreviationAt(seconds: number): string {
    const offset = this.offsetAt(seconds);
    let abbreviation = this.abbreviations.get(offset);
    if (abbreviation !== undefined) return abbreviation;
    abbreviation = offset % 60 === 0 ? formatOffset(offset).replace(':', '') : 'LMT';
    for (const locale of LOCALES) {
      const name = zoneNamePart(
        new Intl.DateTimeFormat(locale, { timeZone: this.name, timeZoneName: 'short' }),
        seconds,
      );
      if (!ABBREVIATIONS.has(name)) continue;
      abbreviation = name;
      break;
    }
    this.abbreviations.set(offset, abbreviation);
    return abbreviation;
  }

  private lookUp(seconds: number): number {
    return parseOffset(zoneNamePart(this.offsets, seconds).slice('GMT'.length));
  }
}

function loadZone(name: string): TimeZone | undefined {
  if (/^(utc|gmt|uct)$/i.test(name)) return fixedZone(0, name.toUpperCase());
  if (/^etc\/utc$/i.test(name)) return fixedZone(0, 'Etc/UTC', 'UTC');
  // In POSIX notation, such as `UTC+3`, positive means west.
  const posix = /^(?:<([^>]*)>|([a-z]*))([+-]?\d{1,3}(?::[0-5]?\d){0,2})$/i.exec(name);
  if (posix) {
    const offset = 0 - parseOffset(posix[3]);
    return Math.abs(offset) < WEEK
      ? fixedZone(offset, name.toUpperCase(), (posix[1] ?? posix[2]).toUpperCase())
      : undefined;
  }
  // Intl has three-letter names of its own, with other meanings than the abbreviations.
  if (name.length === 3 && !/^([cemw]et|[emh]st|prc|ro[ck])$/i.test(name)) return undefined;
  try {
    return new NamedZone(name);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

const zones = new Map<string, TimeZone>();

function findZone(name: string): TimeZone | undefined {
  let zone = zones.get(name);
  if (!zone && (zone = loadZone(name))) {
    if (zones.size >= MAX_CACHED) zones.clear();
    zones.set(name, zone);
  }
  return zone;
}

/** The zone of a `TimeZone` setting. */
export function sessionZone({ timeZone }: { timeZone: string }): TimeZone {
  return findZone(timeZone) ?? zoneNamed(timeZone);
}

/** A zone as it is written in a value or after AT TIME ZONE, where abbreviations come first. */
export function findWrittenZone(name: string): TimeZone | undefined {
  const hours = ABBREVIATIONS.get(name.toUpperCase());
  return hours === undefined ? findZone(name) : fixedZone(hours * 3600, name.toUpperCase());
}

/** Each with its hours east. */
export function zoneAbbreviations(): [string, number][] {
  return [...ABBREVIATIONS];
}

export function zoneNamed(name: string): TimeZone {
  const zone = findWrittenZone(name);
  if (!zone) throw invalidParameter(`time zone "${name}" not recognized`);
  return zone;
}

/** The `TimeZone` setting as SHOW prints it, or undefined if it is invalid. A bare number is hours east. */
export function canonicalTimeZone(setting: string): string | undefined {
  const interval = /^interval\s*'([+-]?\d+:\d+(?::\d+)?)'$/i.exec(setting);
  if (!interval && !/^[+-]?\d+(\.\d*)?$/.test(setting)) return findZone(setting)?.name;
  const offset = interval ? parseOffset(interval[1]) : Math.trunc(Number(setting) * 3600);
  const shown = formatOffset(offset);
  return Math.abs(offset) < WEEK ? `<${shown}>${offset < 0 ? '+' : '-'}${shown.slice(1)}` : undefined;
}

/** Whole seconds since 2000. */
export function secondsOf(timestamp: Int64): number {
  const { days, time } = splitTimestamp(timestamp);
  return days * SECONDS_PER_DAY + Math.floor(time / SECOND);
}

/** What clocks in the zone show at an instant. */
export function toLocal(instant: Int64, zone: TimeZone): Int64 {
  if (!isFiniteTimestamp(instant)) return instant;
  return addIntegers(instant, zone.offsetAt(secondsOf(instant)) * SECOND);
}

/** A skipped local time takes the offset from before the change, a repeated one that from after it. Not range-checked. */
export function instantOf(local: Int64, zone: TimeZone): Int64 {
  const seconds = secondsOf(local);
  const before = zone.offsetAt(seconds - SECONDS_PER_DAY);
  const after = zone.offsetAt(seconds + SECONDS_PER_DAY);
  const offset = before === after || zone.offsetAt(seconds - after) === after ? after : before;
  return addIntegers(local, 0 - offset * SECOND);
}

export function fromLocal(local: Int64, zone: TimeZone): Int64 {
  return isFiniteTimestamp(local) ? checkTimestamp(instantOf(local, zone)) : local;
}
