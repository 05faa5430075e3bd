/** The inner loops of exact sums, which add to several of them at once. */
import { BATCH_ROWS, IDENTITY } from '../vectors/pool.js';
import type { GroupedRows } from './accumulator.js';

/** Two doubles up to this add exactly. */
export const LIMIT = 2 ** 52 - 1;
export const ONES = new Float64Array(BATCH_ROWS).fill(1);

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

const FEW_GROUPS = 8;
const MOST_AT_ONCE = 4;
const lists = new Int32Array(FEW_GROUPS * BATCH_ROWS);
const ends = new Int32Array(FEW_GROUPS);
const ONE_GROUP = new Int32Array(BATCH_ROWS);

export function addTogether(all: readonly Addends[], { groups, count, groupCount }: GroupedRows): void {
  const isShort = groups === undefined || (groupCount <= FEW_GROUPS && all.length > 1);
  if (isShort && all.every(({ magnitude }) => magnitude * count <= LIMIT)) {
    // With the rows of a group in a list, its sums stay in registers.
    if (groups) listByGroup(groups, count);
    for (let group = 0; group < groupCount; group++) {
      const from = group * BATCH_ROWS;
      const to = groups ? ends[group] : count;
      for (const { target, values } of to > from ? all : []) {
        const sum = target.sums[group] + (values === ONES ? to - from : total(values, groups ? lists : IDENTITY, from, to));
        target.sums[group] = Math.abs(sum) > LIMIT ? target.carry(group, sum) : sum;
      }
    }
    return;
  }
  for (let start = 0; start < all.length; start += MOST_AT_ONCE) {
    const some = all.slice(start, start + MOST_AT_ONCE);
    (loops[some.length] ??= loopFor(some.length))(some, groups ?? ONE_GROUP, count);
  }
}

function listByGroup(groups: Int32Array, count: number): void {
  for (let group = 0; group < FEW_GROUPS; group++) ends[group] = group * BATCH_ROWS;
  for (let row = 0; row < count; row++) lists[ends[groups[row]]++] = row;
}

function total(values: Float64Array, rows: Int32Array, from: number, to: number): number {
  let sum = 0;
  let index = from;
  for (; (to - index) & 3; index++) sum += values[rows[index]];
  for (; index < to; index += 4) {
    sum += values[rows[index]] + values[rows[index + 1]] + (values[rows[index + 2]] + values[rows[index + 3]]);
  }
  return sum;
}

type Loop = (addends: readonly Addends[], groups: Int32Array, count: number) => void;
const loops: Loop[] = [];

/** An addition waits for the last one to the same group, so several sums share a loop to overlap their waits. */
function loopFor(width: number): Loop {
  const each = (line: (index: number) => string): string => Array.from({ length: width }, (_, index) => line(index)).join('\n');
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
