/**
 * Files as a table, as in `select … from read_parquet('sales/*.parquet')`.
 *
 *   bind      match the pattern, and describe each file that is new: its columns and its number of rows
 *   prepare   a worker divides each new file into parts, which become the scan's morsels
 *   run       workers read the parts (file-source.ts), and leave synopses behind (synopsis.ts)
 *
 * The `FileCatalog` keeps what each step finds for as long as the file stays the same. A table stands for certain
 * versions of certain files, so a statement looks at them again before every run, and is bound again if they differ.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { Address } from '../../storage/memory/region.js';
import type { WorkerPool } from '../../storage/workers/worker-pool.js';
import { findCast } from '../types/casts.js';
import { typeName, withoutModifier } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import { divideFilesTask } from './divide-files.js';
import type { KnownFile } from './file-catalog.js';
import type { FileColumn, FileDescription, FileOptions, FilePart } from './file-format.js';
import type { FileFunction } from './file-support.js';
import { matchFiles } from './match-files.js';
import type { FileVersion } from './open-file.js';
import type { ServerFiles } from './server-files.js';
import type { Zones } from './synopsis.js';

const FILES_PER_TASK = 64;

/** A call such as `read_parquet('f')`. */
export interface FileCall {
  readonly format: FileFunction;
  readonly pattern: string;
  readonly options: FileOptions;
}

/** What the threads of one scan are told about a file. Plain data. The lists go by the scan's columns. */
export interface ScannedFile {
  readonly version: FileVersion;
  readonly description: FileDescription;
  readonly parts: readonly FilePart[];
  readonly zones: Zones;
  /** Among the file's own columns. */
  readonly places: readonly number[];
  readonly synopses: readonly (Address | undefined)[];
}

export interface ScannedFiles {
  readonly format: FileFunction;
  readonly files: readonly ScannedFile[];
  readonly prunes: boolean;
}

export function isSameType(a: SqlType, b: SqlType): boolean {
  return a.oid === b.oid && a.modifier === b.modifier;
}

/** Whether every value of one type is also one of the other. */
function fitsInto(from: SqlType, to: SqlType): boolean {
  const cast = findCast(from, to);
  return isSameType(from, to) || (to.modifier < 0 && cast?.context === 'implicit' && cast.immutable);
}

function placeIn({ version, description }: KnownFile, name: string): number {
  const place = description.columns.findIndex((column) => column.name === name);
  if (place < 0) throw new DatabaseError('42703', `file "${version.name}" has no column "${name}"`);
  return place;
}

function mismatch({ version }: KnownFile, { name, type }: FileColumn, expected: SqlType): DatabaseError {
  const message = `column "${name}" of file "${version.name}" is of type ${typeName(type)}`;
  return new DatabaseError('42804', `${message}, where ${typeName(expected)} was expected`);
}

/** Those of the first file, each with a type that holds the values of all files. */
function commonColumns(files: readonly KnownFile[]): FileColumn[] {
  return files[0].description.columns.map(({ name, type }, place) => {
    for (const file of files) {
      const { columns } = file.description;
      const own = columns[columns[place]?.name === name ? place : placeIn(file, name)];
      if (isSameType(own.type, type)) continue;
      const both = [type, own.type];
      const wider = both.map(withoutModifier).find((candidate) => both.every((each) => fitsInto(each, candidate)));
      if (!wider) throw mismatch(file, own, type);
      type = wider;
    }
    return { name, type };
  });
}

function findFiles({ area, catalog }: ServerFiles, { format, pattern, options }: FileCall): KnownFile[] {
  return matchFiles(area, pattern).map((path) => catalog.find(path, format, options));
}

export class FileTable {
  readonly files: readonly KnownFile[];
  readonly columns: readonly FileColumn[];
  private readonly described: readonly FileDescription[];

  /** A view gives the `columns` that it was made with. */
  constructor(
    readonly call: FileCall,
    private readonly server: ServerFiles,
    columns?: readonly FileColumn[],
  ) {
    this.files = findFiles(server, call);
    this.described = this.files.map((file) => file.description);
    this.columns = columns ?? commonColumns(this.files);
  }

  get rows(): number {
    return this.files.reduce((sum, { division, description }) => sum + (division?.zones ?? description).rows, 0);
  }

  /** Whether dividing a file has shown other columns than its start did. */
  get isRevised(): boolean {
    return this.files.some(({ description }, index) => {
      const before = this.described[index];
      return description !== before && JSON.stringify(description.columns) !== JSON.stringify(before.columns);
    });
  }

  isCurrent(server: ServerFiles): boolean {
    if (this.isRevised) return false;
    const now = findFiles(server, this.call);
    return now.length === this.files.length && now.every((file, index) => file === this.files[index]);
  }

  /** Due before `open`. */
  async prepare(workers: WorkerPool, signal: AbortSignal): Promise<void> {
    const { format } = this.call;
    const waiting = this.files.filter((file) => !file.division);
    const keepDividing = async (): Promise<void> => {
      while (waiting.length > 0) {
        signal.throwIfAborted();
        const taken = waiting.splice(0, Math.min(FILES_PER_TASK, Math.ceil(waiting.length / workers.threads)));
        const files = taken.map(({ version, description }) => ({ version, description }));
        const divided = await workers.run(divideFilesTask, { format, files }, signal);
        taken.forEach((file, index) => this.server.catalog.setParts(file, divided[index]));
      }
    };
    await Promise.all(Array.from({ length: workers.threads }, keepDividing));
  }

  /** For one execution of a scan, which is to end with `close`. `learns` picks the columns that get synopses. */
  open<Column extends FileColumn & { readonly slot: number }>(
    scanned: readonly Column[],
    learns: (column: Column) => boolean,
  ): ScannedFile[] {
    const columns = scanned.map(({ slot }) => this.columns[slot]);
    for (const file of this.files) file.holders++;
    try {
      return this.files.map((file): ScannedFile => {
        const { version, description } = file;
        const places = columns.map(({ name, type }) => {
          const place = placeIn(file, name);
          if (fitsInto(description.columns[place].type, type)) return place;
          throw mismatch(file, description.columns[place], type);
        });
        const synopses = columns.map((column, index) =>
          learns(scanned[index]) ? this.server.catalog.synopsisFor(file, column) : undefined,
        );
        return { version, description, ...file.division!, places, synopses };
      });
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    for (const file of this.files) file.release();
  }
}
