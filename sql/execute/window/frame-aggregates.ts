/** Aggregates over frames, in time that does not grow with the frames' width. */
import { functionById } from '../../functions/registry.js';
import type { WindowCall } from '../../plan/logical.js';
import { decimalFromInteger, divideDecimals } from '../../types/decimal.js';
import { definitionOf } from '../../types/registry.js';
import { BOOLEAN, DOUBLE } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import type { Execution } from '../run/execution.js';
import { HEAP } from '../vectors/allocator.js';
import {
  asNumbers,
  MAX_EXACT,
  numberVector,
  tightened,
  valueAt,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import type { Frame, Span } from './frames.js';
import { DIRECT_WIDTH, slideAggregate } from './slide-aggregate.js';
import { valuesAt } from './value-functions.js';
import { nullFlags, valueOrder, type RowOrder } from './vector-order.js';

const CHECK_MASK = (1 << 14) - 1;

/** 1 for each row that does not count, or undefined if all do. */
type Skipped = Uint8Array | undefined;

export function aggregateOverFrames(
  call: WindowCall,
  args: readonly Vector[],
  filter: Vector | undefined,
  frame: Frame,
  execution: Execution,
): Vector {
  const definition = functionById(call.function);
  const { name } = definition;
  const count = frame[0].starts.length;
  const isStrict = definition.kind === 'aggregate' && definition.strict;
  const skipped = [
    filter && rejectedBy(filter, count),
    ...(isStrict ? args.map((arg) => nullFlags(arg, count)) : []),
  ].reduce((a, b) => (a && b ? a.subarray(0, count).map((flag, row) => flag | b[row]) : (a ?? b)));
  if (name === 'count') return numberVector('integer', countsOf(skipped, frame), undefined, 0, count);
  if (name === 'min' || name === 'max') {
    const order = valueOrder(args[0], call.type);
    const positions = greatestOf(name === 'max' ? order : (a, b) => order(b, a), skipped, frame, execution);
    return valuesAt(positions, args[0], call.type);
  }
  if (name === 'sum' || name === 'avg') {
    const numbers = asNumbers(args[0], call.args[0].type, count, HEAP);
    const result = numbers && sumOrAverage(name, numbers, call, skipped, frame, execution);
    if (result) return result;
  }
  return slideAggregate(call, args, skipped, frame, execution);
}

function rejectedBy(filter: Vector, count: number): Uint8Array {
  const { values, nulls } = asNumbers(filter, BOOLEAN, count, HEAP)!;
  const rejected = new Uint8Array(count);
  for (let row = 0; row < count; row++) rejected[row] = +(values[row] === 0) | (nulls === undefined ? 0 : nulls[row]);
  return rejected;
}

function countsOf(skipped: Skipped, frame: Frame): Float64Array {
  const count = frame[0].starts.length;
  const before = new Float64Array(count + 1);
  for (let row = 0; row < count; row++) before[row + 1] = before[row] + (skipped === undefined ? 1 : skipped[row] ^ 1);
  return differences(before, frame);
}

/** `before` holds the total of all rows before each position. */
function differences(before: Float64Array, frame: Frame): Float64Array {
  const totals = new Float64Array(before.length - 1);
  for (const { starts, ends } of frame) {
    for (let row = 0; row < totals.length; row++) totals[row] += before[ends[row]] - before[starts[row]];
  }
  return totals;
}

/** Undefined if doubles cannot hold the sums. */
function sumOrAverage(
  name: 'sum' | 'avg',
  { form, values, scale, shown }: NumberVector,
  { type }: WindowCall,
  skipped: Skipped,
  frame: Frame,
  execution: Execution,
): Vector | undefined {
  const count = frame[0].starts.length;
  const addends = values.slice(0, count);
  let bound = 0;
  for (let row = 0; row < count; row++) {
    // Adding -0 changes nothing, not even the sign of a zero.
    if (skipped !== undefined && skipped[row] === 1) addends[row] = -0;
    bound += Math.abs(addends[row]);
  }
  if (form === 'float' ? type.oid !== DOUBLE.oid || !Number.isFinite(bound) : bound > MAX_EXACT) return undefined;
  const counts = countsOf(skipped, frame);
  let nulls: Uint8Array | undefined;
  for (let row = 0; row < count; row++) if (counts[row] === 0) (nulls ??= new Uint8Array(count))[row] = 1;

  if (form === 'float') {
    const sums = new Float64Array(count).fill(-0);
    frame.forEach((span, index) => addFloats(addends, span, index === 0, sums));
    for (let row = 0; name === 'avg' && row < count; row++) sums[row] = (sums[row] + 0) / (counts[row] || 1);
    return numberVector('float', sums, nulls, -Infinity, Infinity);
  }
  const before = new Float64Array(count + 1);
  for (let row = 0; row < count; row++) before[row + 1] = before[row] + addends[row];
  const widest = shown && greatestOf((a, b) => shown[a] - shown[b], skipped, frame, execution);
  const decimals = widest && Uint8Array.from(widest, (position) => (position < count ? shown[position] : 0));
  const sums = numberVector(definitionOf(type).numberForm!, differences(before, frame), nulls, 0, 0, scale, decimals);
  return name === 'sum' ? tightened(sums, count) : quotients(sums, counts, execution);
}

/** The average of exact numbers has more digits than a double. Rows with the same sum and count share one. */
function quotients(sums: NumberVector, counts: Float64Array, execution: Execution): Vector {
  const { values, shown } = sums;
  const averages = new Array<Value>(counts.length);
  for (let row = 0; row < counts.length; row++) {
    if ((row & CHECK_MASK) === 0) execution.checkpoint();
    const repeats =
      row > 0 &&
      values[row] === values[row - 1] &&
      counts[row] === counts[row - 1] &&
      shown?.[row] === shown?.[row - 1];
    if (repeats) averages[row] = averages[row - 1];
    else if (counts[row] === 0) averages[row] = null;
    else averages[row] = divideDecimals(valueAt(sums, row) as Decimal, decimalFromInteger(counts[row]));
  }
  return { kind: 'boxed', values: averages };
}

/** Floats cannot be taken back out of a sum without loss, so they slide in the way of slide-aggregate.ts. */
function addFloats(addends: Float64Array, { starts, ends }: Span, isFirst: boolean, sums: Float64Array): void {
  const tails = new Float64Array(sums.length);
  let [pivot, reached, head] = [0, 0, -0];
  for (let row = 0; row < sums.length; row++) {
    const [start, end] = [starts[row], ends[row]];
    if (start >= reached) [pivot, reached, head] = [start, start, -0];
    if ((start !== pivot || !isFirst) && end - start <= DIRECT_WIDTH) {
      for (let other = start; other < end; other++) sums[row] += addends[other];
      continue;
    }
    if (start > pivot) {
      for (let other = end - 1, tail = -0; other >= start; other--) tails[other] = tail += addends[other];
      [pivot, reached, head] = [end, end, -0];
    }
    for (; reached < end; reached++) head += addends[reached];
    sums[row] += start < pivot ? tails[start] + head : head;
  }
}

/**
 * The position of each frame's greatest row, the last of equal ones, or the number of rows if it has none. A queue holds
 * the rows that no later row has matched yet, so the greatest is at its front.
 */
function greatestOf(order: RowOrder, skipped: Skipped, frame: Frame, execution: Execution): Int32Array {
  const count = frame[0].starts.length;
  const [best, queue] = [new Int32Array(count).fill(count), new Int32Array(count)];
  for (const { starts, ends } of frame) {
    for (let row = 0, front = 0, back = 0, next = 0; row < count; row++) {
      while (front < back && queue[front] < starts[row]) front++;
      for (next = Math.max(next, starts[row]); next < ends[row]; next++) {
        if ((next & CHECK_MASK) === 0) execution.checkpoint();
        if (skipped !== undefined && skipped[next] === 1) continue;
        while (front < back && order(queue[back - 1], next) <= 0) back--;
        queue[back++] = next;
      }
      if (front < back && (best[row] === count || order(best[row], queue[front]) <= 0)) best[row] = queue[front];
    }
  }
  return best;
}
