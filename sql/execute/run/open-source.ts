/** Where pipelines get their rows. */
import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { fileSupport } from '../../files/file-support.js';
import type { Column } from '../../plan/logical.js';
import type { Source } from '../../plan/physical.js';
import { normalizeInteger } from '../../types/integer.js';
import type { Value } from '../../types/value.js';
import { openGroupsSource } from '../aggregate/groups.js';
import type { Sieves } from '../scan/scan-setup.js';
import { openTableScan } from '../scan/table-source.js';
import { Batch, Layout, NULL_SOURCE, VectorSource, type Consumer } from '../vectors/batch.js';
import { BATCH_ROWS, pool, rowsWith } from '../vectors/pool.js';
import { countRows, readRows, storeValues, type StoredRows } from '../vectors/stored-rows.js';
import { MAX_EXACT, numberVector, type Vector } from '../vectors/vector.js';
import { openWindowSource } from '../window/window-source.js';
import type { Execution } from './execution.js';
import { rowsEqualTo } from './input-lookup.js';
import { openRecursion } from './recursion.js';

/** What a value must reach to be among the first rows of an order. */
export interface Bar {
  readonly operator: '<=' | '>=';
  readonly value: Value;
  readonly keepsNull: boolean;
}

/** A source, cut into morsels in the same way in every thread. */
export interface OpenSource {
  readonly layout: Layout;
  readonly morsels: number;
  /** About how many rows it must look at. It need not count beyond `enough`. */
  work(enough: number): number;
  read(morsel: number, push: Consumer): void;
  /** Says that rows whose column does not pass the bar are of no use any more. */
  narrow?(column: number, bar: Bar): void;
  /** Makes the memory in which the threads of a scan share their work on dictionaries. */
  sieves?(): Sieves;
}

const MORSEL_ROWS = 8 * BATCH_ROWS;

export function openSource(source: Source, execution: Execution, sieves?: Sieves): OpenSource {
  switch (source.kind) {
    case 'scan':
      return execution.timed(source.node, () => openTableScan(source, execution, sieves));
    case 'file':
      return fileSupport().openFileScan(source, execution);
    case 'groups':
      return openGroupsSource(source.stage, source.grouping, execution);
    case 'window':
      return openWindowSource(source, execution);
    case 'recursive':
      return openRecursion(source, execution);
    case 'stored':
      return openStored(execution.result(source.stage).parts, source.columns);
    case 'values':
      return openValues(source.rows, source.columns, (row) => row.map((value) => evaluateConstant(value, execution)));
    case 'input': {
      const { key, index, columns } = source;
      const all = execution.settings.inputs[index];
      const rows = key ? rowsEqualTo(all, key.place, key.value.type, evaluateConstant(key.value, execution)) : all;
      return openValues(rows, columns, (row) => row);
    }
    case 'series':
      return openSeries(
        source.column,
        source.args.map((arg) => evaluateConstant(arg, execution)),
      );
    case 'marked': {
      const { rows, marks } = execution.result(source.table).table!;
      return inBatches(rows.count, Layout.of(source.columns).with(source.absent), (start, total) => {
        const found = pool.int32s();
        const count = rowsWith(marks!.subarray(start, start + total), source.matched ? 1 : 0, total, found);
        for (let index = 0; index < count; index++) found[index] += start;
        return Batch.of(count, new VectorSource(rows.columns), found).with(NULL_SOURCE);
      });
    }
  }
}

function inBatches(total: number, layout: Layout, batchAt: (start: number, count: number) => Batch): OpenSource {
  return {
    layout,
    morsels: Math.ceil(total / MORSEL_ROWS),
    work: () => total,
    read(morsel, push) {
      const mark = pool.mark();
      for (let start = morsel * MORSEL_ROWS; start < Math.min(total, (morsel + 1) * MORSEL_ROWS); start += BATCH_ROWS) {
        const batch = batchAt(start, Math.min(BATCH_ROWS, total - start));
        if (batch.count > 0) push(batch);
        pool.release(mark);
      }
    },
  };
}

function openStored(parts: readonly StoredRows[], columns: readonly Column[]): OpenSource {
  const morsels = parts.flatMap((part) =>
    Array.from({ length: Math.ceil(part.count / MORSEL_ROWS) }, (_value, index) => ({
      part,
      start: index * MORSEL_ROWS,
    })),
  );
  return {
    layout: Layout.of(columns),
    morsels: morsels.length,
    work: () => countRows(parts),
    read(morsel, push) {
      const { part, start } = morsels[morsel];
      readRows(part, start, Math.min(part.count, start + MORSEL_ROWS), push);
    },
  };
}

function openValues<Row>(
  rows: readonly Row[],
  columns: readonly Column[],
  valuesOf: (row: Row) => readonly Value[],
): OpenSource {
  return inBatches(rows.length, Layout.of(columns), (start, count) => {
    const stored = storeValues(rows.slice(start, start + count).map(valuesOf), columns, pool);
    return Batch.of(count, new VectorSource(stored.columns));
  });
}

/** The shared counter of morsels has 31 bits. No query lives to read this many rows. */
const LONGEST_SERIES = 2 ** 30 * MORSEL_ROWS;

function openSeries(column: Column, args: readonly Value[]): OpenSource {
  const [first, last, step = 1n] = args.includes(null) ? [1n, 0n] : args.map((arg) => BigInt(arg as number | bigint));
  if (step === 0n) throw new DatabaseError('22023', 'step size cannot equal zero');
  const total = (last - first) * step < 0n ? 0 : Math.min(LONGEST_SERIES, Number((last - first) / step) + 1);
  return inBatches(total, Layout.of([column]), (start, count) => {
    const from = first + BigInt(start) * step;
    const [begin, end, stride] = [from, from + BigInt(count - 1) * step, step].map(Number);
    let vector: Vector;
    if (Math.max(Math.abs(begin), Math.abs(end)) <= MAX_EXACT / 2) {
      const values = pool.float64s();
      for (let row = 0; row < count; row++) values[row] = begin + row * stride;
      vector = numberVector('integer', values, undefined, Math.min(begin, end), Math.max(begin, end));
    } else {
      vector = {
        kind: 'boxed',
        values: Array.from({ length: count }, (_, row) => normalizeInteger(from + BigInt(row) * step)),
      };
    }
    return Batch.of(count, new VectorSource([vector]));
  });
}
