/** `time with time zone`. A value is the microseconds since midnight, and the offset in seconds east. */
import { DatabaseError } from '../../storage/database-error.js';
import { DAY, joinTimestamp, SECOND, splitTimestamp } from './calendar.js';
import { readDatetime } from './datetime-input.js';
import { formatTime } from './datetime-output.js';
import { precisionRules, roundMicroseconds } from './datetime.js';
import { defineType } from './definition.js';
import { datetimeOutOfRange, exactly, invalidSyntax } from './errors.js';
import { type Int64, sendInt32, sendInt64 } from './integer.js';
import { formatOffset, instantOf, secondsOf, sessionZone, type TimeZone, toLocal } from './time-zone.js';
import type { Environment } from './value.js';

export type ZonedTime = readonly [time: number, offset: number];

const NAME = 'time with time zone';
const OFFSET_LIMIT = 16 * 3600;

export function zonedTimeAt(instant: Int64, zone: TimeZone): ZonedTime {
  return [splitTimestamp(toLocal(instant, zone)).time, zone.offsetAt(secondsOf(instant))];
}

/** With the offset that the zone has at that time of the day, which is today unless given. */
export function withZone(time: number, zone: TimeZone, environment: Environment, days?: number): ZonedTime {
  days ??= splitTimestamp(toLocal(environment.transactionStart, zone)).days;
  return [time, zone.offsetAt(secondsOf(instantOf(joinTimestamp(days, time), zone)))];
}

function universal([time, offset]: ZonedTime): number {
  return time - offset * SECOND;
}

export const ZONED_TIME_TYPE = defineType<ZonedTime>({
  oid: 1266,
  name: 'timetz',
  displayName: NAME,
  arrayOid: 1270,
  category: 'D',
  preferred: false,
  length: 12,
  modifiers: {
    ...precisionRules('time', 'with time zone'),
    apply: ([time, offset], precision) => [Number(roundMicroseconds(time, precision)), offset],
  },
  parse(text, environment) {
    const { days, time, zone = sessionZone(environment) } = readDatetime(text, NAME, environment);
    if (time === undefined || (days !== undefined && !Number.isFinite(days))) throw invalidSyntax(NAME, text, '22007');
    return typeof zone === 'number' ? [time, zone] : withZone(time, zone, environment, days);
  },
  format: ([time, offset]) => formatTime(time) + formatOffset(offset),
  receive(bytes) {
    const time = Number(exactly(12, bytes).readBigInt64BE());
    const offset = 0 - bytes.readInt32BE(8);
    if (time < 0 || time > DAY) throw datetimeOutOfRange('time');
    if (Math.abs(offset) >= OFFSET_LIMIT) throw new DatabaseError('22009', 'time zone displacement out of range');
    return [time, offset];
  },
  send: ([time, offset]) => Buffer.concat([sendInt64(time), sendInt32(-offset)]),
  // The same instant in two zones is two values, the eastern one first.
  compare: (a, b) => Math.sign(universal(a) - universal(b) || b[1] - a[1]),
  key: (value) => value.join(),
  packing: {
    exact: true,
    write(value, writer) {
      writer.int64(universal(value));
      writer.int32(-value[1]);
    },
    read(reader) {
      const time = Number(reader.int64());
      const offset = 0 - reader.int32();
      return [time + offset * SECOND, offset];
    },
  },
});
