/** Turns what a scan's conditions and joins say about its columns into the keys to look up in an index. */
import type { KeyRange } from '../../../index/layout.js';
import { compareCells, type Cell, type CellRange, type PhysicalType } from '../../../storage/cell.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import type { ColumnCodec } from '../../types/column-codec.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { valueAt, type Vector } from '../vectors/vector.js';
import type { CellSet } from './cell-set.js';

const MOST_KEYS = 1 << 14;

/** What is known about the columns of a scan, by slot. */
export interface Restrictions {
  codecOf(slot: number): ColumnCodec;
  cellsOf(slot: number): CellSet | undefined;
}

/** The rows of a hash table. Only rows that equal one of them in all of these columns, by slot, will be joined. */
export interface JoinKeys {
  readonly count: number;
  readonly columns: ReadonlyMap<number, Vector>;
}

export function isPoint(type: PhysicalType, { low, high }: CellRange): boolean {
  return low !== null && high !== null && (Object.is(low, high) || compareCells(type, low, high) === 0);
}

/** One way to use an index. Its keys are made only once some partition is large enough to be worth them. */
export class IndexSearch {
  /** For each index, the search by conditions alone and that by the keys of each join, where they fix its first column. */
  static all(indices: readonly IndexDefinition[], known: Restrictions, joins: readonly JoinKeys[]): IndexSearch[] {
    const searches: IndexSearch[] = [];
    for (const index of indices) {
      for (const join of [undefined, ...joins]) {
        const search = new IndexSearch(index, known, join);
        if (join ? search.parts.some((part) => 'kind' in part) : search.parts.length > 0) searches.push(search);
      }
    }
    // The likely best comes first, as its matches bound the work on the others.
    return searches.sort(
      (a, b) =>
        a.mostKeys - b.mostKeys || b.parts.length - a.parts.length || a.index.slots.length - b.index.slots.length,
    );
  }

  readonly mostKeys: number;
  /** For each leading column of the index: its cells, or its value in each row of the join. */
  private readonly parts: (CellSet | Vector)[] = [];
  private made: KeyRange[] | undefined;

  private constructor(
    readonly index: IndexDefinition,
    private readonly known: Restrictions,
    readonly join: JoinKeys | undefined,
  ) {
    let keys = join?.count ?? 1;
    for (const slot of index.slots) {
      const part = join?.columns.get(slot) ?? known.cellsOf(slot);
      if (!part) break;
      const choices = 'kind' in part ? 1 : part.ranges.length + Number(part.hasNull);
      if (keys * choices > MOST_KEYS) break;
      keys *= choices;
      this.parts.push(part);
      if (!('kind' in part) && !part.ranges.every((range) => isPoint(known.codecOf(slot).physical, range))) break;
    }
    this.mostKeys = keys;
  }

  get keys(): readonly KeyRange[] {
    if (this.made) return this.made;
    const keys: KeyRange[] = (this.made = []);
    const codecs = this.parts.map((_part, place) => this.known.codecOf(this.index.slots[place]));
    const extend = (prefix: readonly Cell[], row: number): void => {
      if (prefix.length === this.parts.length) return void keys.push({ prefix });
      const part = this.parts[prefix.length];
      const codec = codecs[prefix.length];
      if ('kind' in part) {
        const value = valueAt(part, row);
        if (value === null) return;
        const { low, high } = codec.equalCells(value);
        const order = Object.is(low, high) ? 0 : compareCells(codec.physical, low, high);
        if (order === 0) extend([...prefix, low], row);
        else if (order < 0) keys.push({ prefix, range: { low, lowInclusive: true, high, highInclusive: true } });
        return;
      }
      for (const range of part.ranges) {
        if (isPoint(codec.physical, range)) extend([...prefix, range.low], row);
        else keys.push({ prefix, range });
      }
      if (part.hasNull) extend([...prefix, null], row);
    };
    for (let row = 0; row < (this.join?.count ?? 1); row++) extend([], row);
    return (this.made = this.join ? withoutRepeats(keys) : keys);
  }

  /** Whether at most one visible row has this key. */
  isUnique({ prefix }: KeyRange): boolean {
    return this.index.unique && prefix.length === this.index.slots.length && !prefix.includes(null);
  }
}

/** Rows of a join often share their key, whose matches would otherwise count against the index many times. */
function withoutRepeats(keys: readonly KeyRange[]): KeyRange[] {
  const seen = new Set<unknown>();
  const nameOf = (cell: Cell): string => (cell instanceof Uint8Array ? asBuffer(cell).toString('hex') : String(cell));
  return keys.filter(({ prefix, range }) => {
    if (range) return true;
    let name = typeof prefix[0] === 'number' ? prefix[0] : nameOf(prefix[0]);
    for (let place = 1; place < prefix.length; place++) name = `${name},${nameOf(prefix[place])}`;
    return seen.size < seen.add(name).size;
  });
}
