import { HOUR, MINUTE, SECOND } from './calendar.js';

const SPELLINGS = {
  microsecond: 'us usec usecs usecond useconds microseconds',
  millisecond: 'ms msec msecs msecond mseconds milliseconds',
  second: 's sec secs seconds',
  minute: 'm min mins minutes',
  hour: 'h hr hrs hours',
  day: 'd days',
  week: 'w weeks',
  month: 'mon mons months',
  quarter: 'qtr',
  year: 'y yr yrs years',
  decade: 'dec decs decades',
  century: 'c cent centuries',
  millennium: 'mil mils millennia',
};

export type TimeUnit = keyof typeof SPELLINGS;

export const MICROSECONDS_IN: Partial<Record<TimeUnit, number>> = {
  microsecond: 1,
  millisecond: 1000,
  second: SECOND,
  minute: MINUTE,
  hour: HOUR,
};
export const MONTHS_IN: Partial<Record<TimeUnit, number>> = {
  month: 1,
  quarter: 3,
  year: 12,
  decade: 120,
  century: 1200,
  millennium: 12000,
};

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, others]) =>
    [unit, ...others.split(' ')].map((word) => [word, unit as TimeUnit]),
  ),
);

/** `word` is in lower case. */
export function timeUnitNamed(word: string): TimeUnit | undefined {
  return UNITS.get(word);
}
