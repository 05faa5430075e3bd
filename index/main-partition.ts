import { DatabaseError } from '../storage/database-error.js';
import { MainColumn, type ColumnDescription } from '../storage/main/main-column.js';
import { withoutPlainValues, withPlainValues } from '../storage/main/plain-values.js';
import {
  allocateSegment,
  segmentBytes,
  segmentFloat64s,
  totalBytes,
  type Segment,
  type Stored,
} from '../storage/main/segment.js';
import { Region, type Address, type RegionHandle } from '../storage/memory/region.js';
import { PageChain, PageFile, type PageDirectory, type PageFileAccess } from '../storage/pages/page-file.js';
import { openIndex, type IndexDescription } from './main-indices.js';
import { PagedIndex } from './paged-index.js';
import type { MainIndex } from './partition-index.js';

/** JSON. A handle goes to every worker with every query, and a string is far cheaper to copy than objects are. */
type Encoded<Value> = string & { readonly decoded?: Value };
const encode = <Value>(value: Value): Encoded<Value> => JSON.stringify(value);
const decode = <Value>(text: Encoded<Value>): Value => JSON.parse(text) as Value;

/** Plain data from which another thread opens the same partition. */
export interface MainHandle {
  readonly kind: 'main';
  readonly region: RegionHandle;
  readonly rowCount: number;
  readonly columns: readonly Encoded<Stored<ColumnDescription>>[];
  readonly indices: readonly { readonly id: number; readonly stored: Encoded<StoredIndex> }[];
  readonly pages?: MainPages;
}

/** What a main with page-loadable columns knows of its page file. */
export interface MainPages extends PageDirectory {
  readonly number: number;
  /** The columns and the ids of the indices that lie in it. */
  readonly slots: readonly number[];
  readonly indices: readonly number[];
  /** Once it is open. */
  readonly access?: PageFileAccess;
}

interface StoredIndex extends Stored<IndexDescription> {
  /** By slot: constant columns that stand in for those of the key which the main lacks. */
  readonly standIns?: Readonly<Record<number, Stored<ColumnDescription>>>;
}

export interface BuiltIndex {
  readonly id: number;
  readonly stored: Encoded<StoredIndex>;
}

/** In a file, a structure gives the lengths of its segments in place of their addresses. */
type Filed<Description> = Description & { readonly segments: readonly number[] };

interface ImageDescription {
  readonly format: number;
  readonly rowCount: number;
  readonly columns: readonly Filed<ColumnDescription>[];
  readonly indices: readonly (Filed<IndexDescription> & { standIns?: Record<number, Filed<ColumnDescription>> })[];
  readonly pages?: Filed<Pick<MainPages, 'number' | 'slots' | 'indices'>>;
}

/** See docs/main-format.md. */
const FORMAT = 1;

export function builtIndex(index: StoredIndex): BuiltIndex {
  return { id: index.description.id, stored: encode(index) };
}

export function mainHandle(
  region: Region,
  rowCount: number,
  columns: readonly Stored<ColumnDescription>[],
  indices: readonly StoredIndex[],
): MainHandle {
  return {
    kind: 'main',
    region: region.handle,
    rowCount,
    columns: columns.map(encode),
    indices: indices.map(builtIndex),
  };
}

export function storedParts({ columns, indices }: MainHandle): {
  columns: Stored<ColumnDescription>[];
  indices: StoredIndex[];
} {
  return { columns: columns.map(decode), indices: indices.map(({ stored }) => decode(stored)) };
}

function mapValues<From, To>(
  record: Readonly<Record<number, From>> | undefined,
  convert: (value: From) => To,
): Record<number, To> | undefined {
  return record && Object.fromEntries(Object.entries(record).map(([slot, value]) => [slot, convert(value)]));
}

/** Immutable columns and their indices. */
export class MainPartition {
  /** Allocates a main, lets `fill` read the segments into it in order, and frees it if that fails. */
  static async restore(description: string, fill: (segments: Uint8Array[]) => Promise<void>): Promise<MainPartition> {
    const image = JSON.parse(description) as ImageDescription;
    if (image.format !== FORMAT) {
      const message = `a main has format ${image.format}, but this version of Alluvium reads format ${FORMAT}`;
      throw new DatabaseError('55000', message);
    }
    const region = Region.create({ oneArena: true });
    try {
      const views: Uint8Array[] = [];
      const allocate = <Description>({ segments: lengths, ...rest }: Filed<Description>): Stored<Description> => {
        const segments = lengths.map((bytes) => allocateSegment(region, bytes));
        views.push(...segments.map(segmentBytes));
        return { description: rest as Description, segments };
      };
      const columns = image.columns.map(allocate<ColumnDescription>);
      const indices = image.indices.map(({ standIns, ...index }) => ({
        ...allocate<IndexDescription>(index),
        standIns: mapValues(standIns, allocate<ColumnDescription>),
      }));
      const filed = image.pages && allocate(image.pages);
      const pages = filed && { ...filed.description, starts: filed.segments[0], checksums: filed.segments[1] };
      await fill(views);
      const whole = columns.map((column) => withPlainValues(region, column, image.rowCount));
      return new MainPartition({ ...mainHandle(region, image.rowCount, whole, indices), pages });
    } catch (error) {
      region.free();
      throw error;
    }
  }

  readonly kind = 'main';
  readonly rowCount: number;
  private current: MainHandle;
  private readonly columns: (MainColumn | undefined)[];
  private readonly indices = new Map<number, MainIndex | PagedIndex>();
  private knownBytes: number | undefined = undefined;
  private pageFile: PageFile | undefined = undefined;
  private closePages: (() => void) | undefined = undefined;

  constructor(handle: MainHandle) {
    this.current = handle;
    this.rowCount = handle.rowCount;
    this.columns = handle.columns.map(() => undefined);
  }

  get handle(): MainHandle {
    return this.current;
  }

  /** In memory and in pages. */
  get bytes(): number {
    if (this.knownBytes !== undefined) return this.knownBytes;
    const { columns, indices } = storedParts(this.current);
    return (this.knownBytes = this.pagedBytes + totalBytes([...columns, ...indices].flatMap((part) => part.segments)));
  }

  get pagedBytes(): number {
    const starts = this.current.pages && segmentFloat64s(this.current.pages.starts);
    return starts ? starts.at(-1)! - starts[0] : 0;
  }

  /** Gives a main that has pages its open file. `close` is called when the main is freed. */
  attachPages(file: Omit<PageFileAccess, 'hints'>, close: () => void): void {
    this.closePages = close;
    const pages = this.current.pages!;
    const hints = allocateSegment(Region.open(this.current.region), pages.checksums.bytes);
    segmentBytes(hints).fill(0);
    this.current = { ...this.current, pages: { ...pages, access: { ...file, hints } } };
  }

  /** Undefined for a column that was added later: its rows have the layout's `fill`. */
  column(slot: number): MainColumn | undefined {
    if (slot >= this.columns.length) return undefined;
    return (this.columns[slot] ??= this.openColumn(slot));
  }

  /** An index that finds rows. A Paged index only finds pages. */
  index(id: number): MainIndex | undefined {
    const index = this.indices.get(id) ?? this.openIndex(id);
    return index instanceof PagedIndex ? undefined : index;
  }

  pagedIndex(id: number): PagedIndex | undefined {
    const index = this.indices.get(id) ?? this.openIndex(id);
    return index instanceof PagedIndex ? index : undefined;
  }

  /** Takes over an index that `buildIndexTask` made, or lets one go. Its memory is freed with the partition. */
  attachIndex(built: BuiltIndex): void {
    this.detachIndex(built.id);
    this.current = { ...this.current, indices: [...this.current.indices, built] };
  }

  detachIndex(id: number): void {
    this.current = { ...this.current, indices: this.current.indices.filter((index) => index.id !== id) };
    this.indices.delete(id);
    this.knownBytes = undefined;
  }

  /** What a file must hold: a JSON description without addresses, and views of the memory that it describes. */
  image(): { description: string; segments: Uint8Array[] } {
    const views: Uint8Array[] = [];
    const file = <Description>({ description, segments }: Stored<Description>): Filed<Description> => {
      views.push(...segments.map(segmentBytes));
      return { ...description, segments: segments.map((segment) => segment.bytes) };
    };
    const { pages } = this.current;
    const image: ImageDescription = {
      format: FORMAT,
      rowCount: this.rowCount,
      columns: this.current.columns.map((column) => file(withoutPlainValues(decode(column)))),
      indices: this.current.indices
        .map(({ stored }) => decode(stored))
        .map((index) => ({ ...file(index), standIns: mapValues(index.standIns, file) })),
      pages:
        pages &&
        file({
          description: { number: pages.number, slots: pages.slots, indices: pages.indices },
          segments: [pages.starts, pages.checksums],
        }),
    };
    return { description: JSON.stringify(image), segments: views };
  }

  free(): void {
    this.closePages?.();
    this.closePages = undefined;
    Region.open(this.current.region).free();
  }

  private get file(): PageFile | undefined {
    const { pages } = this.current;
    return (this.pageFile ??= pages && new PageFile(pages, pages.access!));
  }

  private openColumn(slot: number): MainColumn {
    const { file } = this;
    return new MainColumn(decode(this.current.columns[slot]), this.rowCount, file && { file, slot });
  }

  private openIndex(id: number): MainIndex | PagedIndex | undefined {
    const built = this.current.indices.find((index) => index.id === id);
    if (!built) return undefined;
    const stored = decode(built.stored);
    const columns = stored.description.columns.map(
      (slot) => this.column(slot) ?? new MainColumn(stored.standIns![slot], this.rowCount),
    );
    const { description, segments } = stored;
    const paged = (description.chains ?? []).map((chain): Segment => {
      const slot = description.columns[0];
      return { address: 0 as Address, bytes: chain.bytes, chain: new PageChain(this.file!, chain, 'index', slot) };
    });
    const index = openIndex({ description, segments: [...paged, ...segments] }, columns);
    this.indices.set(id, index);
    return index;
  }
}
