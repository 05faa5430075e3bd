import { Purpose } from '../../storage/memory/ledger.js';
import { Region, type Address } from '../../storage/memory/region.js';
import { bytesAt } from '../../storage/memory/views.js';
import { zeroed } from '../execute/vectors/allocator.js';
import type { Division, FileColumn, FileDescription, FileOptions, FilePart } from './file-format.js';
import { FILE_FORMATS } from './file-formats.js';
import type { FileFunction } from './file-support.js';
import { currentVersion, OpenFile, type FilePath, type FileVersion } from './open-file.js';
import { Synopsis, zonesOf, type Zones } from './synopsis.js';

const MOST_BYTES = 64 << 20;
/** About what the description of a column or a part takes. */
const ITEM_BYTES = 128;
/** After so many files that are in use, the search for room is given up. */
const MOST_SPARED = 8;

const nameOf = ({ name, type }: FileColumn): string => `${type.oid} ${type.modifier} ${name}`;

/** One version of a file, with all that is known about it. */
export class KnownFile {
  /** Set by the first statement that is to read it. */
  division: { readonly parts: readonly FilePart[]; readonly zones: Zones } | undefined;
  bytes = 0;
  /** The scans that may be writing to its synopses, and the catalog while it is listed there. */
  holders = 1;
  private region: Region | undefined;
  private readonly synopses = new Map<string, Address>();

  constructor(
    readonly key: string,
    readonly version: FileVersion,
    /** Final once there is a `division`. */
    public description: FileDescription,
  ) {}

  synopsisOf(column: FileColumn): Address | undefined {
    return this.synopses.get(nameOf(column));
  }

  addSynopsis(column: FileColumn, bytes: number): Address {
    const address = (this.region ??= Region.create({ purpose: Purpose.queries })).allocate(bytes);
    zeroed(bytesAt(address, bytes));
    this.synopses.set(nameOf(column), address);
    return address;
  }

  release(): void {
    if (--this.holders > 0) return;
    this.region?.free();
    this.region = undefined;
    this.synopses.clear();
  }
}

/** Remembers the files that were read lately. What it knows of one is dropped when that changes, or to make room. */
export class FileCatalog {
  /** The least recently used come first. */
  private readonly files = new Map<string, KnownFile>();
  private bytes = 0;

  constructor(private readonly mostBytes = MOST_BYTES) {}

  /** The file as it is now. */
  find(path: FilePath, format: FileFunction, options: FileOptions): KnownFile {
    const key = JSON.stringify([path.path, format, options]);
    const version = currentVersion(path);
    const old = this.files.get(key);
    if (old?.version.stamp === version.stamp) {
      this.touch(old);
      return old;
    }
    if (old) this.drop(old);
    const file = new OpenFile(version);
    const description = file.use(() => FILE_FORMATS[format].describe(file, options));
    const known = new KnownFile(key, version, description);
    this.files.set(key, known);
    this.charge(known, ITEM_BYTES * (4 + description.columns.length));
    return known;
  }

  setParts(file: KnownFile, { parts, description = file.description }: Division): void {
    if (file.division) return;
    file.description = description;
    file.division = { parts, zones: zonesOf(parts) };
    this.charge(file, ITEM_BYTES * parts.length);
  }

  /** Makes an empty one if there is room. The caller holds the file. */
  synopsisFor(file: KnownFile, column: FileColumn): Address | undefined {
    const known = file.synopsisOf(column);
    if (known !== undefined || this.files.get(file.key) !== file) return known;
    const bytes = Synopsis.bytesFor(file.division!.zones);
    if (this.charge(file, bytes)) return file.addSynopsis(column, bytes);
    this.charge(file, -bytes);
    return undefined;
  }

  close(): void {
    for (const file of this.files.values()) this.drop(file);
  }

  /** Drops idle files until the bytes fit, and returns whether they do. */
  private charge(file: KnownFile, bytes: number): boolean {
    if (this.files.get(file.key) !== file) return false;
    file.bytes += bytes;
    this.bytes += bytes;
    for (let spared = 0; this.bytes > this.mostBytes && spared < MOST_SPARED;) {
      const [oldest] = this.files.values();
      if (oldest !== file && oldest.holders === 1) this.drop(oldest);
      else {
        this.touch(oldest);
        spared++;
      }
    }
    return this.bytes <= this.mostBytes;
  }

  private touch(file: KnownFile): void {
    this.files.delete(file.key);
    this.files.set(file.key, file);
  }

  private drop(file: KnownFile): void {
    this.files.delete(file.key);
    this.bytes -= file.bytes;
    file.release();
  }
}
