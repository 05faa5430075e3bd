import { DAY, HOUR, joinTimestamp, MINUTE, splitTimestamp } from './calendar.js';
import { MAX_PRECISION, roundMicroseconds } from './datetime.js';
import { defineType, type ModifierRules, type Packing, type TypeDefinition } from './definition.js';
import { datetimeOutOfRange, exactly, invalidParameter } from './errors.js';
import {
  addIntegers,
  compareIntegers,
  divideIntegers,
  fitsInt32,
  fitsInt64,
  type Int64,
  multiplyIntegers,
  receiveInt64,
  sendInt32,
  sendInt64,
  subtractIntegers,
} from './integer.js';
import { parseInterval } from './interval-input.js';
import { formatInterval } from './interval-output.js';
import type { TimeUnit } from './time-units.js';
import type { Interval } from './value.js';

export const DAYS_PER_MONTH = 30;

export function makeInterval(months: number, days: number, microseconds: Int64): Interval {
  if (!fitsInt32(months) || !fitsInt32(days) || !fitsInt64(microseconds)) throw datetimeOutOfRange('interval');
  return { months: months | 0, days: days | 0, microseconds };
}

/** The length by which intervals compare, in microseconds. */
export function spanOf({ months, days, microseconds }: Interval): Int64 {
  return addIntegers(multiplyIntegers(months * DAYS_PER_MONTH + days, DAY), microseconds);
}

/** A modifier has a bit for each field of `DAY TO SECOND` and the like in its upper half, and a precision in the lower. */
const FIELD_BITS: readonly [TimeUnit, number][] = [
  ['year', 2],
  ['month', 1],
  ['day', 3],
  ['hour', 10],
  ['minute', 11],
  ['second', 12],
];
const ALL_FIELDS = 0x7fff;
const FULL_PRECISION = 0xffff;

function fieldsOf(modifier: number): TimeUnit[] {
  return FIELD_BITS.filter(([, bit]) => (modifier >> (16 + bit)) & 1).map(([unit]) => unit);
}

const modifiers: ModifierRules<Interval> = {
  encode([fields, precision]) {
    if (fields > ALL_FIELDS || fieldsOf(fields << 16).length === 0 || precision < 0)
      throw invalidParameter('invalid INTERVAL type modifier');
    if (precision === undefined) return fields === ALL_FIELDS ? -1 : (fields << 16) | FULL_PRECISION;
    return (fields << 16) | Math.min(precision, MAX_PRECISION);
  },
  format(modifier) {
    const fields = modifier >> 16 === ALL_FIELDS ? [] : fieldsOf(modifier);
    const range = fields.length > 1 ? ` ${fields[0]} to ${fields.at(-1)}` : fields.length === 1 ? ` ${fields[0]}` : '';
    const precision = modifier & FULL_PRECISION;
    return `interval${range}${precision === FULL_PRECISION ? '' : `(${precision})`}`;
  },
  apply({ months, days, microseconds }, modifier) {
    const last = fieldsOf(modifier).at(-1);
    if (last === 'year') return makeInterval(months - (months % 12), 0, 0);
    if (last === 'month' || last === 'day') return makeInterval(months, last === 'day' ? days : 0, 0);
    if (last === 'second')
      return makeInterval(months, days, roundMicroseconds(microseconds, modifier & FULL_PRECISION));
    const unit = last === 'hour' ? HOUR : MINUTE;
    return makeInterval(months, days, multiplyIntegers(divideIntegers(microseconds, unit), unit));
  },
};

const packing: Packing<Interval> = {
  exact: false,
  write(value, writer) {
    const { days, time } = splitTimestamp(value.microseconds);
    writer.int64(value.months * DAYS_PER_MONTH + value.days + days);
    writer.int64(time);
    writer.detail(value.months >>> 0);
    writer.detail(value.days >>> 0);
  },
  read(reader) {
    const span = joinTimestamp(reader.int64() as number, reader.int64());
    const months = reader.detail() | 0;
    const days = reader.detail() | 0;
    return { months, days, microseconds: subtractIntegers(span, spanOf({ months, days, microseconds: 0 })) };
  },
};

export const INTERVAL_TYPE = defineType<Interval>({
  oid: 1186,
  name: 'interval',
  arrayOid: 1187,
  category: 'T',
  preferred: true,
  length: 16,
  modifiers,
  packing,
  parse: (text, environment) => parseInterval(text, environment.intervalStyle),
  format: (value, environment) => formatInterval(value, environment.intervalStyle),
  receive: (bytes) => ({
    months: exactly(16, bytes).readInt32BE(12),
    days: bytes.readInt32BE(8),
    microseconds: receiveInt64(bytes.subarray(0, 8)),
  }),
  send: (value) => Buffer.concat([sendInt64(value.microseconds), sendInt32(value.days), sendInt32(value.months)]),
  compare: (a, b) => compareIntegers(spanOf(a), spanOf(b)),
  key: spanOf,
});

/** Alone among types, an interval's modifier changes what its text means: `interval '90' day`. */
export function intervalWithFields(modifier: number): TypeDefinition {
  const fields = fieldsOf(modifier);
  const minutesFirst = fields.join() === 'minute,second';
  return {
    ...INTERVAL_TYPE,
    parse: (text, environment) => parseInterval(text, environment.intervalStyle, fields.at(-1), minutesFirst),
  };
}
