/** What a format provides so that its files can be read as a table. Each is a row in file-formats.ts. */
import type { CellSet } from '../execute/scan/cell-set.js';
import type { Vector } from '../execute/vectors/vector.js';
import type { SqlType } from '../types/sql-type.js';
import type { OpenFile } from './open-file.js';

export interface FileColumn {
  readonly name: string;
  readonly type: SqlType;
}

/** The named arguments of a call such as `read_csv('f', delimiter => ';')`, as text. */
export type FileOptions = Readonly<Record<string, string>>;

/** Plain data. */
export interface FileDescription {
  readonly columns: readonly FileColumn[];
  /** For the planner, so it may be a guess. */
  readonly rows: number;
  /** Whatever the format's reader needs to know. */
  readonly details?: unknown;
}

/** Consecutive rows that one worker reads. Plain data. */
export interface FilePart {
  /** Exact. */
  readonly rows: number;
  /** Where they are, in the format's own terms. */
  readonly place: readonly number[];
}

/** At most a batch of a part's rows. */
export interface RowWindow {
  readonly part: FilePart;
  readonly first: number;
  readonly length: number;
}

/** No row is wanted unless its cell in this column of the file is in the set. */
export interface ColumnTest {
  readonly column: number;
  readonly cells: CellSet;
}

export type SkipReason = 'statistics' | 'pageIndex' | 'bloomFilters' | 'synopses';

/** Reads one file for one scan in one thread. Its values must not depend on the session, as synopses outlive that. */
export interface FileReader {
  /** Names the rows [from, to) of a part that cannot pass the tests. `skip` returns whether any row is left. */
  exclude?(
    part: FilePart,
    tests: readonly ColumnTest[],
    skip: (from: number, to: number, reason: SkipReason) => boolean,
  ): void;
  /** The values at `rows`, which count from the window's start, in any order. A part's windows come in order. */
  read(column: number, window: RowWindow, rows: Int32Array, count: number): Vector;
  /** Says that the scan is through with a part. */
  finish?(part: FilePart): void;
}

/** Plain data. */
export interface Division {
  readonly parts: readonly FilePart[];
  /** Replaces the first one, if that was a guess. Statements are bound again if its columns differ. */
  readonly description?: FileDescription;
}

export interface FormatReader {
  /** Runs on a worker, once for each version of a file, so it may read all of it. */
  divide(file: OpenFile, description: FileDescription): Division;
  open(file: OpenFile, description: FileDescription): FileReader;
}

export interface FileFormat extends FormatReader {
  /** The names of the options that it takes. */
  readonly options: readonly string[];
  /** What EXPLAIN calls its parts. */
  readonly partsName: string;
  /** Runs on the coordinator while a statement is bound, once for each version of a file, so it must be quick. */
  describe(file: OpenFile, options: FileOptions): FileDescription;
}
