import type { IndexLayout, KeyRange } from '../../index/layout.js';
import { forEachRepeatedKey } from '../../index/merge-partitions.js';
import type { MainPartition } from '../../index/partition.js';
import { task } from '../../storage/workers/worker-pool.js';
import { isOver, type RowId } from '../snapshot.js';
import { END } from '../versions/row-versions.js';
import { keepCell, TablePartition } from '../versions/table-partition.js';
import type { TableViewHandle } from '../versions/table-view.js';

interface DuplicateSearch {
  /** The last partition, a main, is checked against itself and the others. */
  readonly view: TableViewHandle;
  readonly indices: readonly IndexLayout[];
  readonly slot: number;
}

/** The first row of the main whose key an earlier version, `rival`, has or may come to have. */
export interface Duplicate {
  readonly indexId: number;
  readonly position: number;
  readonly rival: RowId;
}

export function findDuplicate({ view, indices, slot }: DuplicateSearch): Duplicate | undefined {
  const others = view.partitions.map((handle) => TablePartition.open(view.layout, handle));
  const subject = others.pop()!;
  const main = subject.data as MainPartition;
  const counts = ({ versions }: TablePartition, position: number): boolean =>
    !isOver(versions.begin(position), versions.get(position, END), slot);
  let first: Duplicate | undefined;
  for (const index of indices) {
    const report = (position: number, other: TablePartition, otherPosition: number): void => {
      if (position >= (first?.position ?? Infinity) || !counts(subject, position)) return;
      // A merge may have copied the subject's own rows into an earlier partition.
      const rival = other.rowIdAt(otherPosition);
      if (rival < subject.rowIdAt(position) && counts(other, otherPosition))
        first = { indexId: index.id, position, rival };
    };
    forEachRepeatedKey(main.handle, index.id, (positions) => {
      const live = positions.filter((position) => counts(subject, position)).sort((a, b) => a - b);
      if (live.length > 1) report(live[1], subject, live[0]);
      return false;
    });
    for (const other of others) forEachMatch(index, subject, other, report);
  }
  return first;
}

export const findDuplicateTask = task(import.meta.url, findDuplicate);

/** Joins on the key. Of two mains, only rows within the other's range are read, and on the side that has fewer. */
function forEachMatch(
  index: IndexLayout,
  subject: TablePartition,
  other: TablePartition,
  report: (position: number, other: TablePartition, otherPosition: number) => void,
): void {
  const probe = (from: TablePartition, position: number): boolean => {
    const prefix = index.columns.map((column) => from.cellAt(column, position));
    if (prefix.includes(null)) return false;
    (from === other ? subject : other).data.index(index.id)!.find({ prefix }, (match) => {
      if (from === other) report(match, other, position);
      else report(position, other, match);
      return false;
    });
    return false;
  };
  if (other.data.kind === 'delta') {
    for (let position = 0; position < other.rowCount; position++) probe(other, position);
    return;
  }
  const subjectRange = leadingRange(subject, index);
  const otherRange = leadingRange(other, index);
  if (subjectRange === undefined || otherRange === undefined) return;
  const subjectIndex = (subject.data as MainPartition).index(index.id)!;
  const otherIndex = other.data.index(index.id)!;
  if (subjectIndex.count(otherRange) <= otherIndex.count(subjectRange)) {
    subjectIndex.find(otherRange, (position) => probe(subject, position));
  } else {
    otherIndex.find(subjectRange, (position) => probe(other, position));
  }
}

/** The least and greatest value of the index's first column. Undefined if all are NULL. */
function leadingRange(partition: TablePartition, index: IndexLayout): KeyRange | undefined {
  const slot = index.columns[0];
  const dictionary = (partition.data as MainPartition).column(slot)?.dictionary;
  if (dictionary?.size === 0) return undefined;
  const low = keepCell(dictionary ? dictionary.cellAt(0) : partition.cellAt(slot, 0));
  const high = dictionary ? keepCell(dictionary.cellAt(dictionary.size - 1)) : low;
  return low === null ? undefined : { prefix: [], range: { low, lowInclusive: true, high, highInclusive: true } };
}
