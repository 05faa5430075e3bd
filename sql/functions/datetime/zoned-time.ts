import { checkTimestamp, DAY, isFiniteDate, joinTimestamp, SECOND } from '../../types/calendar.js';
import { dateToTimestamp } from '../../types/datetime.js';
import type { Int64 } from '../../types/integer.js';
import { DATE, INTERVAL, TEXT, TIMESTAMPTZ, TIMETZ } from '../../types/sql-type.js';
import { secondsOf, sessionZone, zoneNamed } from '../../types/time-zone.js';
import type { Environment, Interval } from '../../types/value.js';
import { type ZonedTime, zonedTimeAt } from '../../types/zoned-time.js';
import { immutable, stable } from '../define.js';
import type { ScalarFunction } from '../definition.js';

function timeOfDay(microseconds: number): number {
  return ((microseconds % DAY) + DAY) % DAY;
}

function shift([time, offset]: ZonedTime, { microseconds }: Interval, sign: number): ZonedTime {
  return [timeOfDay(time + sign * Number(BigInt(microseconds) % BigInt(DAY))), offset];
}

function onDate(days: number, [time, offset]: ZonedTime): Int64 {
  return isFiniteDate(days) ? checkTimestamp(joinTimestamp(days, time - offset * SECOND)) : dateToTimestamp(days);
}

function inZone(name: string, [time, offset]: ZonedTime, environment: Environment): ZonedTime {
  const wanted = zoneNamed(name).offsetAt(secondsOf(environment.transactionStart));
  return [timeOfDay(time + (wanted - offset) * SECOND), wanted];
}

export const ZONED_TIME_FUNCTIONS: readonly ScalarFunction[] = [
  stable('current_time', [], TIMETZ, (environment: Environment) =>
    zonedTimeAt(environment.transactionStart, sessionZone(environment)),
  ),
  stable('timezone', [TEXT, TIMETZ], TIMETZ, inZone),
  immutable('+', [TIMETZ, INTERVAL], TIMETZ, (time: ZonedTime, span: Interval) => shift(time, span, 1)),
  immutable('+', [INTERVAL, TIMETZ], TIMETZ, (span: Interval, time: ZonedTime) => shift(time, span, 1)),
  immutable('-', [TIMETZ, INTERVAL], TIMETZ, (time: ZonedTime, span: Interval) => shift(time, span, -1)),
  immutable('+', [DATE, TIMETZ], TIMESTAMPTZ, onDate),
  immutable('+', [TIMETZ, DATE], TIMESTAMPTZ, (time: ZonedTime, days: number) => onDate(days, time)),
];
