/**
 * One order over the dictionaries of all of a column's mains, so that their strings can be grouped and sorted as integers.
 *
 *   main 0   fig pear     codes  0 1 2(NULL)     ranks  2 3 0
 *   main 1   apple pear   codes  3 4 5(NULL)     ranks  1 3 0
 */
import { compareCells, type Cell } from '../../../storage/cell.js';
import type { Dictionary } from '../../../storage/main/dictionary.js';
import type { ColumnCodec } from '../../types/column-codec.js';
import type { Value } from '../../types/value.js';
import { cached } from './partition-cache.js';

/** Ranks are kept between queries, so they are worth making for a dictionary that has more entries than there are rows. */
export const RANKED_ENTRIES_PER_ROW = 32;

export interface CodedMain {
  readonly identity: number;
  readonly dictionary: Dictionary;
  /** The code of its first value. */
  readonly start: number;
}

export interface Ranking {
  /** The greatest rank. */
  readonly size: number;
  /** By code, up to the last main's. 0 for NULL and for the codes of deltas. */
  readonly ranks: Int32Array;
  /** 0 if no main has the value. */
  rankOf(value: Value): number;
  /** The greatest rank of a value that is not greater than this one, which the column can hold, or 0. */
  rankUpTo(value: Value): number;
}

export function rankingOf(
  mains: readonly CodedMain[],
  slot: number,
  codec: ColumnCodec,
  checkpoint: () => void,
): Ranking {
  const last = mains[mains.length - 1];
  const codes = last.start + last.dictionary.size + 1;
  const name = `ranks ${slot} ${mains.map(({ identity, start }) => `${identity}@${start}`).join()}`;
  const { size, ranks } = cached(name, 4 * codes, () => merge(mains, new Int32Array(codes), checkpoint));
  return {
    size,
    ranks,
    rankOf(value) {
      const { low, high } = codec.equalCells(value);
      if (!Object.is(low, high) && compareCells(codec.physical, low, high) !== 0) return 0;
      for (const { dictionary, start } of mains) {
        const id = dictionary.search(low);
        if (id >= 0) return ranks[start + id];
      }
      return 0;
    },
    rankUpTo(value) {
      const cell = codec.encode(value);
      return mains.reduce((rank, { dictionary, start }) => {
        const found = dictionary.search(cell);
        const id = found < 0 ? ~found - 1 : found;
        return id < 0 ? rank : Math.max(rank, ranks[start + id]);
      }, 0);
    },
  };
}

interface Cursor extends CodedMain {
  id: number;
  cell: Cell;
}

function merge(
  mains: readonly CodedMain[],
  ranks: Int32Array,
  checkpoint: () => void,
): Pick<Ranking, 'size' | 'ranks'> {
  const { type } = mains[0].dictionary;
  /** Sorted, with the least cell last. */
  const cursors: Cursor[] = [];
  const insert = (cursor: Cursor): void => {
    if (cursor.id === cursor.dictionary.size) return;
    cursor.cell = mains.length > 1 ? cursor.dictionary.cellAt(cursor.id) : null;
    let [low, high] = [0, cursors.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compareCells(type, cursors[middle].cell, cursor.cell) > 0) low = middle + 1;
      else high = middle;
    }
    for (let index = cursors.length; index > low; index--) cursors[index] = cursors[index - 1];
    cursors[low] = cursor;
  };
  for (const main of mains) insert({ ...main, id: 0, cell: null });
  let size = 0;
  for (let isRepeat = false; cursors.length > 0;) {
    if (!isRepeat && ++size % 4096 === 0) checkpoint();
    const least = cursors.pop()!;
    ranks[least.start + least.id++] = size;
    isRepeat = cursors.length > 0 && compareCells(type, cursors[cursors.length - 1].cell, least.cell) === 0;
    insert(least);
  }
  return { size, ranks };
}
