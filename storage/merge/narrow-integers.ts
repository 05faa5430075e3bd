/**
 * The short way for integers that lie close together, as ids, dates, prices and counters do. A bitmap over their
 * range is their sorted dictionary, so nothing is compared or sorted.
 */
import { DeltaColumn } from '../delta/delta-column.js';
import type { DictionaryDescription, MainColumn } from '../main/main-column.js';
import { denseLimit, prefersDense, storeDense, storeSafeIntegers } from '../main/number-dictionary.js';
import type { Stored } from '../main/segment.js';
import { newFloat64s, newInt32s } from '../memory/views.js';
import { RankedBits } from '../ranked-bits.js';
import type { KeptRows } from './kept-rows.js';
import { NULL_RANK, markNulls, newSequence, readIds, translate } from './runs.js';
import type { ColumnSource, MergeTarget } from './value-pool.js';

/** Writes the new value-ids to `ids` and returns their dictionary, or does nothing if the range is too wide. */
export function mergeNarrowIntegers(
  sources: readonly ColumnSource[],
  target: MergeTarget,
  ids: Int32Array,
): Stored<DictionaryDescription> | undefined {
  const { region, scratch, rowCount, indexed } = target;
  const bounds = sources.map((source) => boundsOf(source, target));
  const base = bounds.reduce((least, [low]) => Math.min(least, low), Infinity);
  const top = bounds.reduce((greatest, [, high]) => Math.max(greatest, high), -Infinity);
  if (!Number.isSafeInteger(base) || !Number.isSafeInteger(top) || top - base >= denseLimit(rowCount)) return undefined;
  for (const { column, rows } of sources) {
    if (column instanceof DeltaColumn) readDelta(column, rows, base, ids);
    else if (column) readMain(column, rows, base, ids, target);
    else rows.within(ids).fill(target.fill === null ? NULL_RANK : Number(target.fill) - base);
  }
  const used = new RankedBits(newInt32s(scratch, RankedBits.wordsFor(top - base + 1)));
  const members = newInt32s(scratch, used.assign(ids));
  used.list(0, top - base + 1, members);
  const span = members[members.length - 1] - members[0] + 1;
  if (members.length > 0 && prefersDense(span, members.length, rowCount, indexed)) {
    add(ids, -members[0]);
    return storeDense(base + members[0], span, members.length);
  }
  used.rankAll(ids);
  const values = newFloat64s(scratch, members.length);
  for (let rank = 0; rank < values.length; rank++) values[rank] = base + members[rank];
  return storeSafeIntegers(region, scratch, values);
}

/** They may be wider than the kept rows. */
function boundsOf({ column }: ColumnSource, { fill }: MergeTarget): [low: number, high: number] {
  if (column instanceof DeltaColumn) return [column.min, column.max];
  const low = column ? column.dictionary.cellAt(0) : fill;
  if (low === null) return [Infinity, -Infinity];
  return [Number(low), Number(column ? column.dictionary.cellAt(column.dictionary.size - 1) : fill)];
}

function readDelta(column: DeltaColumn, kept: KeptRows, base: number, ids: Int32Array): void {
  // The difference fits a word, so the low words alone give it.
  const lowBase = base | 0;
  kept.forEachBlock(ids, (block, rows, out) => {
    const slots = column.slots(block);
    for (let i = 0; i < out.length; i++) out[i] = slots[2 * rows[i]] - lowBase;
  });
  markNulls(column, kept, ids);
}

function readMain(column: MainColumn, rows: KeptRows, base: number, ids: Int32Array, { scratch }: MergeTarget): void {
  const { dictionary } = column;
  readIds(column, rows, ids);
  if (dictionary.base !== undefined) return add(rows.within(ids), dictionary.base - base);
  const table = newSequence(scratch, 0, dictionary.size);
  const values = newFloat64s(scratch, dictionary.size);
  dictionary.gatherNumbers(table, table.length, values);
  for (let id = 0; id < table.length; id++) table[id] = values[id] - base;
  translate(rows.within(ids), table, 0);
}

function add(ids: Int32Array, amount: number): void {
  if (amount === 0) return;
  for (let i = 0; i < ids.length; i++) if (ids[i] >= 0) ids[i] += amount;
}
