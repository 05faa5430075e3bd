import type { Cell, PhysicalType } from '../storage/cell.js';
import { CsbTree, NO_ROW, type TreeHandle } from '../storage/delta/csb-tree.js';
import type { DeltaColumn } from '../storage/delta/delta-column.js';
import { TreeKey } from '../storage/delta/tree-key.js';
import type { Region } from '../storage/memory/region.js';
import { newInt32s } from '../storage/memory/views.js';
import type { Postings } from '../storage/merge/postings.js';
import type { KeyRange } from './layout.js';
import type { PartitionIndex } from './partition-index.js';

/** A key's column: where it lies in a row, and what it is in a row that is too short to have it. */
export interface KeyColumn {
  readonly slot: number;
  readonly type: PhysicalType;
  readonly fill: Cell;
}

/** Bounds for range searches. A search holds two while it visits, and its visitor may start another. */
const spareKeys: TreeKey[] = [];

/** An index of any kind on a delta: a tree over the binary-comparable form of its key. */
export class DeltaIndex implements PartitionIndex {
  readonly tree: CsbTree;
  private readonly key = new TreeKey();

  constructor(
    region: Region,
    readonly id: number,
    readonly columns: readonly KeyColumn[],
  ) {
    this.tree = new CsbTree(region);
  }

  get bytes(): number {
    return this.tree.bytes;
  }

  /** Makes room for the next row, or throws. `insertReserved` then adds it. */
  reserve(cells: readonly Cell[]): void {
    this.key.clear();
    for (const { slot, type, fill } of this.columns) this.key.add(type, slot < cells.length ? cells[slot] : fill);
    this.tree.reserve(this.key);
  }

  insertReserved(): void {
    this.tree.insert(this.key);
  }

  find(key: KeyRange, visit: (position: number) => boolean): boolean {
    if (this.tree.rowCount === 0) return false;
    if (key.prefix.length === this.columns.length) {
      return this.visitRows(this.tree.newest(this.encode(key.prefix, this.key)), visit);
    }
    return this.scan(key, false, (newest) => this.visitRows(newest, visit));
  }

  walk(key: KeyRange, descending: boolean, visit: (position: number) => boolean): boolean {
    const rows: number[] = [];
    return this.scan(key, descending, (newest) => {
      for (let row = newest; row !== NO_ROW; row = this.tree.previous(row)) rows.push(row);
      while (rows.length > 0) if (visit(rows.pop()!)) return true;
      return false;
    });
  }

  private scan({ prefix, range }: KeyRange, descending: boolean, visit: (newest: number) => boolean): boolean {
    const from = this.encode(prefix, spareKeys.pop() ?? new TreeKey());
    const to = this.encode(prefix, spareKeys.pop() ?? new TreeKey());
    if (range) {
      const { type } = this.columns[prefix.length];
      if (range.low !== null) from.add(type, range.low);
      if (range.low !== null && !range.lowInclusive) from.addUpperEnd();
      // An open range ends just before NULL.
      to.add(type, range.high);
    }
    if (!range || (range.high !== null && range.highInclusive)) to.addUpperEnd();
    const stopped = this.tree.scan(from, to, visit, descending);
    spareKeys.push(from, to);
    return stopped;
  }

  private encode(cells: readonly Cell[], key: TreeKey): TreeKey {
    key.clear();
    for (let index = 0; index < cells.length; index++) key.add(this.columns[index].type, cells[index]);
    return key;
  }

  private visitRows(newest: number, visit: (position: number) => boolean): boolean {
    for (let row = newest; row !== NO_ROW; row = this.tree.previous(row)) if (visit(row)) return true;
    return false;
  }
}

/** Reads the leaves of a frozen delta's tree on one column, for the merge. */
export function treePostings(scratch: Region, handle: TreeHandle, column: DeltaColumn): Postings {
  const tree = new CsbTree(scratch, handle);
  const offsets = newInt32s(scratch, tree.rowCount + 2);
  const positions = newInt32s(scratch, tree.rowCount);
  let groups = 0;
  offsets[0] = 0;
  tree.scan(undefined, undefined, (newest) => {
    let end = offsets[groups];
    for (let row = newest; row !== NO_ROW; row = tree.previous(row)) end++;
    offsets[++groups] = end;
    for (let row = newest; row !== NO_ROW; row = tree.previous(row)) positions[--end] = row;
    return false;
  });
  if (!column.hasNulls) offsets[++groups] = tree.rowCount;
  return { offsets: offsets.subarray(0, groups + 1), positions };
}
