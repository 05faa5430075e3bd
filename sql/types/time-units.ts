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

const UNITS = new Map(
  Object.entries(SPELLINGS).flatMap(([unit, others]) =>
    [unit, ...others.split(' ')].map((word) => [word, unit as TimeUnit]),
  ),
);

/** `word` is in lower case. */
export function timeUnitNamed(word: string): TimeUnit | undefined {
  return UNITS.get(word);
}
