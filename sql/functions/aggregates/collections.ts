/** Aggregates that keep their input. The engine feeds them in the order that the call asks for. */
import { DatabaseError } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import { spend } from '../../evaluate/effort.js';
import { listOf, mapElements } from '../../types/array.js';
import { arrayOf, orderOf } from '../../types/registry.js';
import {
  ANY_ARRAY,
  ANY_ELEMENT,
  ANY_NONARRAY,
  BYTEA,
  DOUBLE,
  INTERVAL,
  type SqlType,
  TEXT,
} from '../../types/sql-type.js';
import { append, sizeOf } from '../../types/value-size.js';
import type { Interval, SqlArray, Value } from '../../types/value.js';
import { stackArrays } from '../constructors.js';
import { addIntervals, multiplyInterval, subtractIntervals } from '../datetime/interval-math.js';
import type { AggregateFunction } from '../definition.js';
import { aggregate, collecting } from './define-aggregate.js';

/** Keeps each value after its delimiter, which may be NULL, and drops the first delimiter at the end. */
function stringAggregate<Part extends Value>(type: SqlType, join: (parts: Part[]) => Part): AggregateFunction {
  const steps = collecting<Value>(
    (args) => args[0],
    (items) => {
      const size = sizeOf(items);
      spend(size);
      claimMemory(size);
      return join(items.filter((item, i) => i > 0 && item !== null) as Part[]);
    },
  );
  return aggregate('string_agg', [type, type], type, {
    ...steps,
    strict: false,
    step(items, args) {
      if (args[0] !== null) append(append(items, args[1]), args[0]);
      return items;
    },
  });
}

function rowOfArrays([array]: readonly Value[]): SqlArray {
  if (array === null) throw new DatabaseError('22004', 'cannot accumulate null arrays');
  if ((array as SqlArray).elements.length === 0) throw new DatabaseError('2202E', 'cannot accumulate empty arrays');
  return array as SqlArray;
}

type Percentile = (sorted: readonly Value[], fraction: number) => Value;

const discrete: Percentile = (sorted, fraction) => sorted[Math.max(Math.ceil(fraction * sorted.length) - 1, 0)];

function continuous<T extends Value>(interpolate: (low: T, high: T, share: number) => T): Percentile {
  return (sorted, fraction) => {
    const position = fraction * (sorted.length - 1);
    const low = Math.floor(position);
    return low === position ? sorted[low] : interpolate(sorted[low] as T, sorted[low + 1] as T, position - low);
  };
}

/** For one fraction, and for an array of them. */
function percentiles(name: string, type: SqlType, arrayType: SqlType, pick: Percentile): AggregateFunction[] {
  const at = (sorted: readonly Value[], fraction: Value): Value => {
    if ((fraction as number) >= 0 && (fraction as number) <= 1) return pick(sorted, fraction as number);
    throw new DatabaseError('22003', `percentile value ${fraction as number} is not between 0 and 1`);
  };
  return [DOUBLE, arrayOf(DOUBLE)].map((fractionType) => ({
    ...aggregate<{ fraction: Value; sorted: Value[] }>(
      name,
      [fractionType, type],
      fractionType === DOUBLE ? type : arrayType,
      {
        start: () => ({ fraction: null, sorted: [] }),
        step(state, args) {
          state.fraction = args[0];
          state.sorted.push(args[1]);
          return state;
        },
        combine: (state, later) => ({
          fraction: state.fraction ?? later.fraction,
          sorted: state.sorted.concat(later.sorted),
        }),
        finish({ fraction, sorted }) {
          if (fraction === null) return null;
          return fractionType === DOUBLE
            ? at(sorted, fraction)
            : mapElements(fraction as SqlArray, (each) => at(sorted, each));
        },
      },
    ),
    directArguments: 1,
  }));
}

/** The first of the longest runs. */
function mostFrequent(sorted: readonly Value[], type: SqlType): Value {
  const compare = orderOf(type);
  let best = { start: 0, length: 0 };
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && compare(sorted[start], sorted[end]) === 0) end++;
    if (end - start > best.length) best = { start, length: end - start };
  }
  return sorted[best.start];
}

const first = (args: readonly Value[]): Value => args[0];

export const COLLECTING_AGGREGATES: readonly AggregateFunction[] = [
  stringAggregate<string>(TEXT, (parts) => parts.join('')),
  stringAggregate<Uint8Array>(BYTEA, (parts) => Buffer.concat(parts)),
  aggregate('array_agg', [ANY_NONARRAY], ANY_ARRAY, {
    ...collecting(first, (items) => listOf([...items])),
    strict: false,
  }),
  aggregate('array_agg', [ANY_ARRAY], ANY_ARRAY, {
    ...collecting(rowOfArrays, (rows) => stackArrays(rows, 'cannot accumulate arrays of different dimensionality')),
    strict: false,
  }),
  ...percentiles('percentile_disc', ANY_ELEMENT, ANY_ARRAY, discrete),
  ...percentiles(
    'percentile_cont',
    DOUBLE,
    arrayOf(DOUBLE),
    continuous<number>((low, high, share) => low + share * (high - low)),
  ),
  ...percentiles(
    'percentile_cont',
    INTERVAL,
    arrayOf(INTERVAL),
    continuous<Interval>((low, high, share) =>
      addIntervals(multiplyInterval(subtractIntervals(high, low), share), low),
    ),
  ),
  {
    ...aggregate(
      'mode',
      [ANY_ELEMENT],
      ANY_ELEMENT,
      collecting(first, (sorted, _, site) => mostFrequent(sorted, site.type)),
    ),
    directArguments: 0,
  },
];
