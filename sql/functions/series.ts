import { addDecimals, compareDecimals, ONE, signOrSpecial } from '../types/decimal.js';
import { invalidParameter } from '../types/errors.js';
import { addIntegers, compareIntegers, type Int64 } from '../types/integer.js';
import { spanOf } from '../types/interval.js';
import {
  ANY_ARRAY,
  ANY_ELEMENT,
  BIGINT,
  BOOLEAN,
  INTEGER,
  INTERVAL,
  NUMERIC,
  TIMESTAMP,
  TIMESTAMPTZ,
} from '../types/sql-type.js';
import { sessionZone, type TimeZone } from '../types/time-zone.js';
import type { Decimal, Environment, Interval, SqlArray } from '../types/value.js';
import { addToTimestamp } from './datetime/arithmetic.js';
import { setReturning, withDefaults } from './define.js';
import type { SetFunction } from './definition.js';

function checkStep(direction: number): number {
  if (direction === 0) throw invalidParameter('step size cannot equal zero');
  return direction;
}

function* integerSeries(start: Int64, stop: Int64, step: Int64): Iterable<Int64> {
  const ascending = checkStep(compareIntegers(step, 0)) > 0;
  for (let value = start; ascending ? value <= stop : value >= stop; value = addIntegers(value, step)) yield value;
}

function* decimalSeries(start: Decimal, stop: Decimal, step: Decimal): Iterable<Decimal> {
  for (const [name, { special }] of Object.entries({ 'start value': start, 'stop value': stop, 'step size': step })) {
    if (special) throw invalidParameter(`${name} cannot be ${special === 'NaN' ? 'NaN' : 'infinity'}`);
  }
  const direction = checkStep(signOrSpecial(step));
  for (let value = start; compareDecimals(value, stop) * direction <= 0; value = addDecimals(value, step)) yield value;
}

function* timestampSeries(start: Int64, stop: Int64, step: Interval, zone?: TimeZone): Iterable<Int64> {
  const ascending = checkStep(compareIntegers(spanOf(step), 0)) > 0;
  for (let value = start; ascending ? value <= stop : value >= stop; value = addToTimestamp(value, step, zone))
    yield value;
}

function subscripts(array: SqlArray, dimension: number, reverse: boolean): Iterable<Int64> {
  if (dimension < 1 || dimension > array.dimensions.length) return [];
  const { lower, length } = array.dimensions[dimension - 1];
  return reverse ? integerSeries(lower + length - 1, lower, -1) : integerSeries(lower, lower + length - 1, 1);
}

export const SERIES_FUNCTIONS: readonly SetFunction[] = [
  ...[INTEGER, BIGINT].flatMap((type) =>
    withDefaults(setReturning('generate_series', [type, type, type], type, integerSeries), 1),
  ),
  ...withDefaults(setReturning('generate_series', [NUMERIC, NUMERIC, NUMERIC], NUMERIC, decimalSeries), ONE),
  setReturning(
    'generate_series',
    [TIMESTAMP, TIMESTAMP, INTERVAL],
    TIMESTAMP,
    (start: Int64, stop: Int64, step: Interval) => timestampSeries(start, stop, step),
  ),
  setReturning(
    'generate_series',
    [TIMESTAMPTZ, TIMESTAMPTZ, INTERVAL],
    TIMESTAMPTZ,
    (start: Int64, stop: Int64, step: Interval, environment: Environment) =>
      timestampSeries(start, stop, step, sessionZone(environment)),
  ),
  ...withDefaults(setReturning('generate_subscripts', [ANY_ARRAY, INTEGER, BOOLEAN], INTEGER, subscripts), false),
  setReturning('unnest', [ANY_ARRAY], ANY_ELEMENT, (array: SqlArray) => array.elements),
];
