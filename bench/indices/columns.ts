/** Partitions that are built, scanned and timed in this process, as the papers do it: one thread, and no SQL. */
import type { IndexLayout, TableLayout } from '../../index/layout.js';
import { buildIndex, mergePartitions } from '../../index/merge-partitions.js';
import { DeltaPartition, openPartition, type MainPartition, type Partition } from '../../index/partition.js';
import { BLOCK_ROWS } from '../../storage/cell.js';
import { BlockFilter } from '../../storage/kernels/block-filter.js';
import type { MainColumn } from '../../storage/main/main-column.js';
import { Region } from '../../storage/memory/region.js';
import type { Random } from '../data/random.js';

export const INTEGERS: TableLayout = { columns: [{ type: 'int', fill: null }], indices: [] };

export const count = (value: number): string => Math.round(value).toLocaleString('en-US');

export function merged(layout: TableLayout, partitions: readonly Partition[]): MainPartition {
  const sources = partitions.map((partition) => ({ partition: partition.handle }));
  return openPartition(mergePartitions({ layout, sources, region: Region.create({ oneArena: true }).handle }));
}

export function mainOf(values: Float64Array): MainPartition {
  const delta = DeltaPartition.create(INTEGERS);
  const column = delta.column(0)!;
  for (let row = 0; row < values.length; row++) {
    column.append(values[row]);
    delta.finishRow();
  }
  const main = merged(INTEGERS, [delta]);
  delta.free();
  return main;
}

export function addIndex(main: MainPartition, index: IndexLayout): void {
  main.attachIndex(buildIndex({ main: main.handle, layout: INTEGERS, index }));
}

export function generate(rows: number, valueAt: (row: number) => number): Float64Array {
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) values[row] = valueAt(row);
  return values;
}

export function shuffled(values: Float64Array, random: Random): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const other = random.between(0, row);
    result[row] = result[other];
    result[other] = values[row];
  }
  return result;
}

const blockRows = new Int32Array(BLOCK_ROWS);

/** Lists the rows with a value as a table scan does, with min/max and SIMD, in `blocks` or all. Returns their count. */
export function scan(column: MainColumn, value: number, blocks?: Uint8Array): number {
  const id = column.idOf(value);
  const filter = BlockFilter.for(column);
  const { blockMin, blockMax } = column;
  let found = 0;
  for (let block = 0; block < blockMin.length; block++) {
    if (blocks && (block = blocks.indexOf(1, block)) < 0) break;
    if (blockMin[block] > id || blockMax[block] < id) continue;
    filter.reset(Math.min(BLOCK_ROWS, column.rowCount - block * BLOCK_ROWS));
    if (filter.keepRange(column, block, id, id + 1)) found += filter.rows(blockRows);
  }
  return found;
}

/** The clock also counts other processes, and processor time this one's other threads, so the lesser is truer. */
export function busyMilliseconds(work: () => void): number {
  const [start, usage] = [performance.now(), process.cpuUsage()];
  work();
  const { user, system } = process.cpuUsage(usage);
  return Math.min(performance.now() - start, (user + system) / 1000);
}

const ROUNDS = 5;
const ROUND_MILLISECONDS = 8;

/** Per call, in the quickest of several rounds. Calls go through `inputs` in turn. */
export function microseconds<Input>(inputs: readonly Input[], work: (input: Input) => unknown): number {
  let best = Infinity;
  for (let round = 0, next = 0, calls = 1; round < ROUNDS;) {
    const elapsed = busyMilliseconds(() => {
      for (let call = 0; call < calls; call++) work(inputs[next++ % inputs.length]);
    });
    if (elapsed < ROUND_MILLISECONDS) calls *= 2;
    else {
      best = Math.min(best, (1000 * elapsed) / calls);
      round++;
    }
  }
  return best;
}

/** Values of random rows. */
export function sample(values: Float64Array, random: Random, size = 4096): number[] {
  return Array.from({ length: size }, () => values[random.between(0, values.length - 1)]);
}
