/** The inner loops of exact sums, which add to several of them at once. */
import { f64, i32, instantiate, type Code, type FunctionWriter } from '../../../storage/kernels/wasm.js';
import { offsetOf, ONES, pool, ZEROS } from '../vectors/pool.js';
import { forEachRow } from '../vectors/vector-kernels.js';
import { vectorMemory } from '../vectors/vector-memory.js';
import type { GroupedRows } from './accumulator.js';

/** Two doubles up to this add exactly. */
export const LIMIT = 2 ** 52 - 1;

export interface Sums {
  /** By group, each within `LIMIT`. */
  readonly sums: Float64Array;
  /** Takes over a sum that has grown beyond it, and returns what the double goes on with. */
  carry(group: number, sum: number): number;
}

export interface Addends {
  readonly target: Sums;
  /** One for each row. */
  readonly values: Float64Array;
  /** None is greater. At most `LIMIT`. */
  readonly magnitude: number;
}

const MOST_AT_ONCE = 4;
/** An addition waits for the last one to the same place, so neighbouring rows add to different copies of a sum. */
const COPIES = 4;
const ROWS_PER_FEW_GROUP = 16;

export function addTogether(all: readonly Addends[], { groups, count, groupCount }: GroupedRows): void {
  const hasFewGroups =
    groupCount * ROWS_PER_FEW_GROUP <= count && all.every(({ magnitude }) => magnitude * count <= LIMIT);
  if (!groups && all.length === 1 && all[0].values === ONES) return addTo(all[0].target, 0, count);
  for (let start = 0; start < all.length; start += MOST_AT_ONCE) {
    const some = all.slice(start, start + MOST_AT_ONCE);
    if (hasFewGroups) addToFew(some, groups ?? ZEROS, count, groupCount);
    else (loops[some.length] ??= loopFor(some.length))(some, groups ?? ZEROS, count);
  }
}

function addTo(target: Sums, group: number, value: number): void {
  const sum = target.sums[group] + value;
  target.sums[group] = Math.abs(sum) > LIMIT ? target.carry(group, sum) : sum;
}

type Kernel = (vectors: number, groups: number, count: number, totals: number) => number;
const kernels: Kernel[] = [];

/** Totals the batch in a small table, by group, copy and sum, where nothing can overflow. */
function addToFew(addends: readonly Addends[], groups: Int32Array, count: number, groupCount: number): void {
  const width = addends.length;
  const mark = pool.mark();
  const totals = pool.float64s().fill(0, 0, groupCount * COPIES * width);
  const vectors = pool.int32s();
  addends.forEach(({ values }, index) => (vectors[index] = offsetOf(values, count)));
  const kernel = (kernels[width] ??= instantiate<{ add: Kernel }>({ add: kernelWriter(width) }, vectorMemory).add);
  kernel(vectors.byteOffset, offsetOf(groups, count), count, totals.byteOffset);
  for (let group = 0; group < groupCount; group++) {
    for (let index = 0; index < width; index++) {
      let total = 0;
      for (let copy = 0; copy < COPIES; copy++) total += totals[(group * COPIES + copy) * width + index];
      addTo(addends[index].target, group, total);
    }
  }
  pool.release(mark);
}

function kernelWriter(width: number): FunctionWriter {
  return (local, vectors, groups, count, totals) => {
    const starts = Array.from({ length: width }, () => local('i32'));
    const place = local('i32');
    const step = (row: number): Code => [
      place.set(i32.add(totals.get, i32.multiply(i32.load(groups.get, 4 * row), i32.constant(8 * COPIES * width)))),
      starts.map((start, index) => {
        const offset = 8 * (row * width + index);
        return f64.store(place.get, offset, f64.add(f64.load(place.get, offset), f64.load(start.get, 8 * row)));
      }),
    ];
    return [
      starts.map((start, index) => start.set(i32.load(vectors.get, 4 * index))),
      forEachRow(count, [[groups, 4], ...starts.map((start): [typeof start, number] => [start, 8])], step),
      count.get,
    ];
  };
}

type Loop = (addends: readonly Addends[], groups: Int32Array, count: number) => void;
const loops: Loop[] = [];

/** Several sums share a loop, so that their cache misses overlap. */
function loopFor(width: number): Loop {
  const each = (line: (index: number) => string): string =>
    Array.from({ length: width }, (_, index) => line(index)).join('\n');
  const source = `
    ${each((k) => `const sums${k} = addends[${k}].target.sums, values${k} = addends[${k}].values;`)}
    for (let row = 0; row < count; row++) {
      const group = groups[row];
      ${each(
        (k) => `const sum${k} = sums${k}[group] + values${k}[row];
                sums${k}[group] = sum${k};
                if (Math.abs(sum${k}) > ${LIMIT}) sums${k}[group] = addends[${k}].target.carry(group, sum${k});`,
      )}
    }`;
  return new Function('addends', 'groups', 'count', source) as Loop;
}
