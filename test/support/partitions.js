// Random cells, and partitions beside the plain arrays of rows that they must agree with.
import assert from 'node:assert/strict';
import { mergePartitions } from '#dist/index/merge-partitions.js';
import { DeltaPartition, openPartition } from '#dist/index/partition.js';
import { Region } from '#dist/storage/memory/region.js';

const asCell = (big) => (Number.isSafeInteger(Number(big)) ? Number(big) : big);
const EDGE_INTS = [0n, -1n, 255n, 256n, -256n, -257n, 2n ** 31n, 2n ** 32n, -(2n ** 32n), 2n ** 53n, 2n ** 53n - 1n];
const EDGE_FLOATS = [0, -0, NaN, -NaN, Infinity, -Infinity, Number.MIN_VALUE, -Number.MAX_VALUE, 1.5, -1.5];
const bytesOf = (length, byte) => Uint8Array.from({ length }, byte);
const text = (string) => new TextEncoder().encode(string);

/** Kinds of column, which between them reach every form of dictionary. */
export const SHAPES = {
  constant: { type: 'int', cell: () => 7 },
  few: { type: 'int', cell: ({ int }) => int(5) - 2 },
  steps: { type: 'int', cell: ({ int }) => 100 * int(50) },
  narrow: { type: 'int', cell: ({ int }) => 2 ** 40 - 3000 + int(6000) },
  ascending: { type: 'int', cell: (_, row) => row },
  sparse: { type: 'int', cell: ({ int }) => int(2 ** 31) - 2 ** 30 },
  safe: { type: 'int', cell: ({ int }) => (int(2 ** 26) - 2 ** 25) * 2 ** 27 + int(9) },
  nearUnsafe: { type: 'int', cell: ({ int }) => asCell(2n ** 53n - 20n + BigInt(int(22))) },
  wide: {
    type: 'int',
    cell: ({ int, pick }) => {
      const any = BigInt.asIntN(64, BigInt(int(2 ** 32)) ** 3n);
      return asCell(pick([any, pick(EDGE_INTS), -pick(EDGE_INTS), 2n ** 63n - 1n, -(2n ** 63n)]));
    },
  },
  float: { type: 'float', cell: ({ int, next, pick }) => (int(3) ? (next() - 0.5) * 10 ** int(9) : pick(EDGE_FLOATS)) },
  words: { type: 'bytes', cell: ({ pick }) => text(pick(['', 'a', 'apple', 'apply', 'apt', 'pear', 'żółw'])) },
  binary: { type: 'bytes', cell: ({ int, pick }) => bytesOf(int(11), () => pick([0, 0, 1, 254, 255])) },
  long: { type: 'bytes', cell: ({ int }) => text('p'.repeat(int(3) * 140) + int(3000) + 's'.repeat(int(2) * 200)) },
};

/** Written apart from the product's own order. NULL is last. */
export function order(a, b) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (a instanceof Uint8Array) return Buffer.compare(a, b);
  if (Number.isNaN(a) || Number.isNaN(b)) return Number.isNaN(a) - Number.isNaN(b);
  return a < b ? -1 : a > b ? 1 : Object.is(b, -0) - Object.is(a, -0);
}

export function inRange(cell, { low, lowInclusive, high, highInclusive }) {
  if (cell === null) return false;
  if (low !== null && order(cell, low) < (lowInclusive ? 0 : 1)) return false;
  return high === null || order(cell, high) <= (highInclusive ? 0 : -1);
}

export function randomRange(generator, type, cell) {
  const { int, pick } = generator;
  const bound = () => (int(5) === 0 ? null : type === 'int' && int(8) === 0 ? pick([-1n, 1n]) * 2n ** 70n : cell());
  return { low: bound(), lowInclusive: int(2) === 0, high: bound(), highInclusive: int(2) === 0 };
}

export function assertSameCell(actual, expected) {
  if (typeof actual !== typeof expected || order(actual, expected) !== 0) assert.deepEqual(actual, expected);
}

export function deltaOf(layout, rows) {
  const delta = DeltaPartition.create(layout);
  for (const row of rows) delta.append(row);
  return delta;
}

export function merged(layout, sources) {
  const handles = sources.map(({ partition, keep }) => ({ partition: structuredClone(partition.handle), keep }));
  const region = Region.create({ oneArena: true }).handle;
  return openPartition(structuredClone(mergePartitions({ layout, sources: handles, region })));
}

export function mainOf(layout, rows) {
  const delta = deltaOf({ ...layout, indices: [] }, rows);
  const main = merged(layout, [{ partition: delta }]);
  delta.free();
  return main;
}

/** A main of one column. */
export function columnOf(type, cells, indices = []) {
  const rows = cells.map((cell) => [cell]);
  return mainOf({ columns: [{ type, fill: null }], indices }, rows);
}

export function found(index, key) {
  const positions = [];
  index.find(key, (position) => positions.push(position) < 0);
  return positions;
}
