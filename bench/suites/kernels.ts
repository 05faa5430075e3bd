/** The scan kernels alone, in this process and on one thread, beside a plain copy of the same bytes. */
import { BLOCK_ROWS } from '../../storage/cell.js';
import { BlockFilter } from '../../storage/kernels/block-filter.js';
import { MainColumn, storeColumn } from '../../storage/main/main-column.js';
import { storeDense } from '../../storage/main/number-dictionary.js';
import { Region } from '../../storage/memory/region.js';
import { microseconds } from '../indices/columns.js';
import type { Options } from '../options.js';
import { fault, figure, section, table } from '../report.js';

const WIDTHS = [1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 28];

function measure(bits: number, ids: Int32Array): string[] {
  const size = 2 ** bits;
  for (let row = 0; row < ids.length; row++) ids[row] = Math.imul(row, 0x9e3779b1) >>> (32 - bits);
  const region = Region.create({ oneArena: true });
  const column = new MainColumn(storeColumn(region, 'int', storeDense(0, size, size), ids), ids.length);
  const filter = BlockFilter.for(column);
  const [blocks, bytes] = [ids.length / BLOCK_ROWS, (ids.length * bits) / 8];
  const compare = (block: number): boolean => {
    filter.reset(BLOCK_ROWS);
    return filter.keepRange(column, block, 0, size / 2);
  };
  compare(0);
  const expected = ids.subarray(0, BLOCK_ROWS).filter((id) => id < size / 2).length;
  if (filter.rows(new Int32Array(BLOCK_ROWS)) !== expected) fault(`the range kernel miscounts at ${bits} bits`);

  const [source, target] = [new Uint8Array(bytes).fill(1), new Uint8Array(bytes)];
  const [comparing, unpacking] = [compare, (block: number) => column.unpack(block)].map((kernel) =>
    microseconds([kernel], (work) => {
      for (let block = 0; block < blocks; block++) work(block);
    }),
  );
  const copying = microseconds([source], (from) => target.set(from));
  region.free();
  const rates = [ids.length / comparing, bytes / comparing, bytes / unpacking, bytes / copying].map(
    (rate) => rate / 1000,
  );
  return [String(bits), ...[...rates, copying / comparing].map(figure)];
}

export function runKernels({ scale }: Options): Promise<void> {
  const ids = new Int32Array(BLOCK_ROWS * Math.ceil(8192 * scale));
  section(
    'Scan kernels',
    `One thread over ${ids.length.toLocaleString('en-US')} packed value-ids, the quickest of five rounds. Bytes are ` +
      'those of the packed column. The copy is of as many bytes; the ratio is the comparison over the copy.',
  );
  table(
    ['Bits', 'Compare, billion rows/s', 'Compare, GB/s', 'Unpack, GB/s', 'Copy, GB/s', 'Ratio'],
    WIDTHS.map((bits) => measure(bits, ids)),
  );
  return Promise.resolve();
}
