/** What the planner learns about a table from its dictionaries and from a sample of its rows. Nothing is stored. */
import type { Cell } from '../../../storage/cell.js';
import { sampledPosition, sampleSize } from '../../../storage/pages/sample.js';
import type { TableView, VersionedPartition } from '../../../txn/table.js';
import { compileScalar } from '../../evaluate/compile-scalar.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { codecOf } from '../../types/column-codec.js';
import type { Value } from '../../types/value.js';
import type { Expression, StoredColumn } from '../logical.js';

const SAMPLE_ROWS = 500;

/** Each of `samples` has the values of one column in so many rows. */
export function passingShare(
  condition: Expression,
  columns: readonly StoredColumn[],
  samples: readonly (readonly Value[])[],
  rows: number,
): number {
  const test = compileScalar(condition, columns);
  const row: Value[] = [];
  let passed = 0;
  for (let index = 0; index < rows; index++) {
    for (let column = 0; column < samples.length; column++) row[column] = samples[column][index];
    try {
      if (test(row, IMMUTABLE_FRAME) === true) passed++;
    } catch {
      // The query may never evaluate this row, so the error is not its own.
    }
  }
  return Math.max(passed, 0.5) / Math.max(1, rows);
}

export class TableProfile {
  private readonly samples = new Map<number, Value[]>();
  private readonly sampled: { partition: VersionedPartition; position: number; entry: number }[] = [];

  constructor(
    private readonly view: TableView,
    readonly rows: number,
  ) {
    const stored = view.partitions.reduce((sum, partition) => sum + partition.rowCount, 0);
    const step = Math.max(1, stored / SAMPLE_ROWS);
    for (const partition of view.partitions) {
      const { data, rowCount } = partition;
      const hasPages = data.kind === 'main' && data.handle.pages !== undefined;
      for (let start = 0; start < rowCount; start += step) {
        // An irregular offset in each stretch keeps periodic data from fooling the sample.
        const offset = step === 1 ? 0 : ((this.sampled.length * 0.618034) % 1) * step;
        const position = Math.min(rowCount - 1, Math.floor(start + offset));
        // Planning loads no page, so it keeps to the rows of which a page-loadable column has a resident copy.
        const entry = Math.floor((position * sampleSize(rowCount)) / rowCount);
        this.sampled.push({ partition, position: hasPages ? sampledPosition(entry, rowCount) : position, entry });
      }
    }
  }

  private sample({ slot, type }: StoredColumn): Value[] {
    let values = this.samples.get(slot);
    if (!values) {
      const codec = codecOf(type);
      const decode = (cell: Cell): Value => (cell === null ? null : codec.decode(cell));
      values = this.sampled.map(({ partition, position, entry }) => {
        const resident = partition.data.kind === 'main' ? partition.data.column(slot)?.sample : undefined;
        return decode(resident ? resident.cellAt(entry) : partition.cellAt(slot, position));
      });
      this.samples.set(slot, values);
    }
    return values;
  }

  /** The share of sampled rows that pass an immutable condition over these columns. */
  selectivity(condition: Expression, columns: readonly StoredColumn[]): number {
    return passingShare(
      condition,
      columns,
      columns.map((column) => this.sample(column)),
      this.sampled.length,
    );
  }

  distinct(column: StoredColumn): number {
    const { slot } = column;
    const { indices, columns } = this.view.layout;
    if (indices.some((index) => index.unique && index.columns.length === 1 && index.columns[0] === slot))
      return this.rows;
    let [sum, most, mainRows, low, high] = [0, 0, 0, Infinity, -Infinity];
    for (const { data } of this.view.partitions) {
      const dictionary = data.kind === 'main' ? data.column(slot)?.dictionary : undefined;
      if (!dictionary || dictionary.size === 0) continue;
      sum += dictionary.distinct;
      most = Math.max(most, dictionary.distinct);
      mainRows += data.rowCount;
      if (columns[slot].type !== 'int') continue;
      low = Math.min(low, Number(dictionary.cellAt(0)));
      high = Math.max(high, Number(dictionary.cellAt(dictionary.size - 1)));
    }
    if (mainRows < this.rows / 2) return this.distinctInSample(column);
    // Mains with few values probably have the same ones.
    return Math.max(1, Math.min(this.rows, sum < mainRows / 100 ? most : sum, high >= low ? high - low + 1 : Infinity));
  }

  /** The Haas–Stokes estimate, from how many values the sample holds just once. */
  private distinctInSample(column: StoredColumn): number {
    const counts = new Map<unknown, number>();
    const values = this.sample(column);
    for (const value of values) {
      const key = typeof value === 'object' && value !== null && 'digits' in value ? value.digits : value;
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
    const once = [...counts.values()].filter((count) => count === 1).length;
    const size = values.length;
    return size === 0
      ? 1
      : Math.max(1, (size * counts.size) / (size - once + (once * size) / Math.max(size, this.rows)));
  }
}
