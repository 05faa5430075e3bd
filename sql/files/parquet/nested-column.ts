/** Puts lists, maps and structs together again from the levels of their leaves. See schema.ts. */
import { unsupported } from '../../../storage/database-error.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { gather, type Vector } from '../../execute/vectors/vector.js';
import { toJson } from '../../functions/json/construction.js';
import { listOf } from '../../types/array.js';
import { toJsonb } from '../../types/json-tree.js';
import type { Value } from '../../types/value.js';
import type { OpenFile } from '../open-file.js';
import { ChunkPages, type Page } from './chunk-pages.js';
import type { Chunk } from './footer.js';
import { PageRoom } from './page-room.js';
import type { Leaf, Shape } from './schema.js';

type ListShape = Shape & { kind: 'list' | 'map' };

/** Walks through one leaf's entries. */
class LeafCursor {
  private readonly pages: ChunkPages;
  private readonly room = new PageRoom();
  private page: Page | undefined;
  private entry = 0;
  /** Among the page's values. */
  private index = 0;

  constructor(
    file: OpenFile,
    chunk: Chunk,
    private readonly leaf: Leaf,
  ) {
    this.pages = new ChunkPages(file, chunk, leaf);
  }

  private get current(): Page {
    if (!this.page || this.entry === this.page.first + this.page.count) {
      this.page = this.pages.pageAt(this.entry, this.room);
      this.index = 0;
    }
    return this.page;
  }

  get definition(): number {
    const { definitions, first } = this.current;
    return definitions ? definitions[this.entry - first] : this.leaf.definition;
  }

  /** 0 at the end, as at the start of a row. */
  get repetition(): number {
    if (this.leaf.repetition === 0 || this.entry === this.pages.chunk.values) return 0;
    const { repetitions, first } = this.current;
    return repetitions![this.entry - first];
  }

  pass(): void {
    if (this.definition === this.leaf.definition) this.index++;
    this.entry++;
  }

  take(): Value {
    const { values, codes } = this.current;
    const isThere = this.definition === this.leaf.definition;
    const value = isThere ? this.leaf.valueAt(values, codes ? codes[this.index] : this.index) : null;
    this.pass();
    return value;
  }

  passRow(): void {
    do this.pass();
    while (this.repetition > 0);
  }
}

/** A list becomes an array, and all else `jsonb`. Rows can only be found by walking, so it reads forward. */
export class NestedColumn {
  private chunks: readonly Chunk[] | undefined;
  private cursors = new Map<Leaf, LeafCursor>();
  private nextRow = 0;
  private window: { readonly first: number; readonly values: readonly Value[] } | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly shape: Shape,
  ) {}

  /** As in `FlatColumn`. */
  read(chunks: readonly Chunk[], first: number, length: number, rows: Int32Array, count: number): Vector {
    const isAtHand = chunks === this.chunks && this.window?.first === first && this.window.values.length === length;
    if (!isAtHand) {
      const goesOn = chunks === this.chunks && first >= this.nextRow;
      // After an error, the cursors may be anywhere.
      this.chunks = undefined;
      if (!goesOn) this.restart(chunks);
      for (; this.nextRow < first; this.nextRow++) for (const cursor of this.cursors.values()) cursor.passRow();
      this.window = { first, values: Array.from({ length }, () => this.readRow()) };
      this.chunks = chunks;
    }
    return gather({ kind: 'boxed', values: this.window!.values }, rows, count);
  }

  private restart(chunks: readonly Chunk[]): void {
    const { file, shape } = this;
    this.cursors = new Map(shape.leaves.map((leaf) => [leaf, new LeafCursor(file, chunks[leaf.index], leaf)]));
    this.nextRow = 0;
  }

  private readRow(): Value {
    const { shape } = this;
    let value: Value;
    if (shape.kind !== 'list') value = this.readScalar(shape);
    else value = this.isMissing(shape, shape.definition) ? null : listOf(this.items(shape, this.readScalar));
    for (const cursor of this.cursors.values()) {
      if (cursor.repetition > 0) throw new Error('the parts of a nested value do not fit together');
    }
    this.nextRow++;
    return value;
  }

  private cursorOf(shape: Shape): LeafCursor {
    return this.cursors.get(shape.leaves[0])!;
  }

  /** If the level is not reached, each leaf has just one entry that says so, which is passed. */
  private isMissing(shape: Shape, level: number): boolean {
    if (this.cursorOf(shape).definition >= level) return false;
    for (const leaf of shape.leaves) this.cursors.get(leaf)!.pass();
    return true;
  }

  private items<Item>(list: ListShape, read: (item: Shape) => Item): Item[] {
    const items: Item[] = [];
    if (this.isMissing(list, list.definition + 1)) return items;
    do items.push(read(list.item));
    while (this.cursorOf(list).repetition === list.repetition);
    return items;
  }

  private readonly readScalar = (shape: Shape): Value => {
    if (shape.kind === 'leaf') return this.cursorOf(shape).take();
    return this.isMissing(shape, shape.definition) ? null : toJsonb(this.readJson(shape));
  };

  private readonly readJson = (shape: Shape): string => {
    if (this.isMissing(shape, shape.definition)) return 'null';
    switch (shape.kind) {
      case 'leaf':
        return toJson(this.cursorOf(shape).take(), shape.leaves[0].type, IMMUTABLE_FRAME.environment);
      case 'struct':
        return `{${shape.fields.map((field) => `${JSON.stringify(field.name)}:${this.readJson(field.shape)}`).join()}}`;
      case 'list':
        return `[${this.items(shape, this.readJson).join()}]`;
      case 'map':
        return `{${this.items(shape, this.readMember).join()}}`;
      case 'variant':
        throw unsupported('the Parquet type VARIANT');
    }
  };

  private readonly readMember = (pair: Shape): string => {
    const [key, value] = (pair as Shape & { kind: 'struct' }).fields.map(({ shape }) => this.readJson(shape));
    return `${key.startsWith('"') ? key : JSON.stringify(key)}:${value}`;
  };
}
