import type { Cell } from '../storage/cell.js';
import type { DeltaColumn } from '../storage/delta/delta-column.js';
import type { MainColumn } from '../storage/main/main-column.js';
import type { IndexLayout, KeyRange, TableLayout } from './layout.js';

/** Plain data from which another thread opens the same partition. */
export type MainHandle = { readonly kind: 'main' };
export type DeltaHandle = { readonly kind: 'delta' };
export type PartitionHandle = MainHandle | DeltaHandle;

export interface PartitionIndex {
  readonly bytes: number;
  /** Calls `visit` with each matching position until it returns true; a key's positions come newest first. */
  find(key: KeyRange, visit: (position: number) => boolean): boolean;
}

export interface MainIndex extends PartitionIndex {
  /** The exact number of matches, known without reading them. */
  count(key: KeyRange): number;
}

/** Immutable columns and their indices. */
export declare class MainPartition {
  readonly kind: 'main';
  readonly rowCount: number;
  readonly handle: MainHandle;
  readonly bytes: number;
  /** Undefined for a column that was added later: its rows have the layout's `fill`. */
  column(slot: number): MainColumn | undefined;
  index(id: number): MainIndex | undefined;
  /** Takes over an index that `buildIndexTask` made, or lets one go. Its memory is freed with the partition. */
  attachIndex(built: BuiltIndex): void;
  detachIndex(id: number): void;
  /** What a file must hold: a JSON description without addresses, and views of the memory that it describes. */
  image(): { description: string; segments: Uint8Array[] };
  /** Allocates a main, lets `fill` read the segments into it in order, and frees it if that fails. */
  static restore(description: string, fill: (segments: Uint8Array[]) => Promise<void>): Promise<MainPartition>;
  free(): void;
}

export interface BuiltIndex {
  readonly id: number;
}

/** Append-only columns, with a CSB+-tree for each index. One thread writes it. */
export declare class DeltaPartition {
  /** Cheap while empty or small: a database may have thousands. */
  static create(layout: TableLayout): DeltaPartition;
  readonly kind: 'delta';
  get rowCount(): number;
  /** Shows the rows appended so far. */
  get handle(): DeltaHandle;
  get bytes(): number;
  column(slot: number): DeltaColumn | undefined;
  /** Only in the writing thread; undefined elsewhere, where trees may be changing. */
  index(id: number): PartitionIndex | undefined;
  /** Returns the position. All or nothing, also when memory runs out. */
  append(cells: readonly Cell[]): number;
  /** Counts a row whose cells were appended column by column. Only without indices (bulk loads). */
  finishRow(): void;
  /** Indexes the rows so far, and all later ones. */
  addIndex(index: IndexLayout): void;
  detachIndex(id: number): void;
  free(): void;
}

export type Partition = MainPartition | DeltaPartition;

/** Opens a partition in any thread. Columns are opened as they are asked for. */
export declare function openPartition(handle: MainHandle): MainPartition;
export declare function openPartition(handle: DeltaHandle): DeltaPartition;
export declare function openPartition(handle: PartitionHandle): Partition;
