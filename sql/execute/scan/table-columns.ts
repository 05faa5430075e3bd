/** Reads stored columns into vectors: numbers as doubles, and everything else as codes that are decoded last. */
import type { DeltaPartition } from '../../../index/partition.js';
import { BLOCK_ROWS, BLOCK_SHIFT, type Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import { MANY_ROWS, type MainColumn } from '../../../storage/main/main-column.js';
import type { TableView } from '../../../txn/table.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
import { definitionOf } from '../../types/registry.js';
import { CHAR, type SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { IDENTITY, pick, pickNumbers, pool } from '../vectors/pool.js';
import {
  codedVector,
  numberVector,
  type CodeDictionary,
  type CodedVector,
  type NumberForm,
  type TextSink,
  type Vector,
} from '../vectors/vector.js';
import { decodeIds, decodeNumbers } from './block-decoder.js';
import { BulkDecoder } from './bulk-decoder.js';
import { DeltaCodes } from './delta-codes.js';
import { cached, identityOf } from './partition-cache.js';
import { rankingOf, type CodedMain, type Ranking } from './ranking.js';

export type OpenTable = Pick<TableView, 'layout' | 'partitions'>;

/** In place of a block's number: the rows are positions in the partition, from any blocks. */
export const ANY_BLOCK = -1;
/** Up to this size, a dictionary keeps the values that it has decoded. */
const REMEMBERED_VALUES = 1 << 12;
/** The modifier of char(n) is n plus this. */
const MODIFIER_HEADER = 4;

export interface ColumnReader {
  read(block: number, rows: Int32Array, count: number): Vector;
  /** Of a value-id in a main, or of a position in a delta. */
  cellAt(code: number): Cell;
  valueAt(code: number): Value;
  readonly codes: number;
}

/**
 * One column over all partitions of a table. Its codes are those of each partition laid end to end, so a code means
 * the same in every thread and strings pass through joins and groupings as integers.
 */
export class TableColumn implements CodeDictionary {
  readonly size: number;
  readonly codec: ColumnCodec;
  /** Set if cells are the doubles of a number vector. */
  readonly form: NumberForm | undefined;
  readonly readers: ColumnReader[] = [];
  private readonly starts: number[] = [];
  private readonly codedMains: CodedMain[] = [];
  /** Whether values are better decoded in bulk than remembered. */
  private readonly isDiverseText: boolean;

  constructor(
    { layout, partitions }: OpenTable,
    readonly origin: { readonly table: number; readonly slot: number; readonly type: SqlType },
  ) {
    const { slot, type } = origin;
    this.codec = codecOf(type);
    this.form = this.codec.physical === 'bytes' ? undefined : definitionOf(type).numberForm;
    let size = 0;
    for (const { data, rowCount } of partitions) {
      let reader: ColumnReader;
      if (!data.column(slot)) reader = fillReader(this, layout.columns[slot].fill);
      else if (data.kind === 'main') reader = new MainReader(this, data.column(slot)!, size);
      else reader = new DeltaReader(this, data, size, rowCount);
      if (reader instanceof MainReader && reader.codes > 0) {
        this.codedMains.push({ identity: identityOf(data), dictionary: reader.column.dictionary, start: size });
      }
      this.readers.push(reader);
      this.starts.push(size);
      size += reader.codes;
    }
    if (size >= 2 ** 31) throw new DatabaseError('54000', 'a column has too many distinct values');
    this.size = size;
    this.isDiverseText =
      this.codec.utf8 && this.codedMains.some(({ dictionary }) => dictionary.size > REMEMBERED_VALUES);
  }

  decode(cell: Cell): Value {
    return cell === null ? null : this.codec.decode(cell);
  }

  private partitionOf(code: number): number {
    let partition = this.starts.length - 1;
    while (this.starts[partition] > code) partition--;
    return partition;
  }

  cellAt(code: number): Cell {
    const partition = this.partitionOf(code);
    return this.readers[partition].cellAt(code - this.starts[partition]);
  }

  valueAt(code: number): Value {
    const partition = this.partitionOf(code);
    return this.readers[partition].valueAt(code - this.starts[partition]);
  }

  valuesAt(codes: Int32Array, count: number): Value[] {
    if (this.isDiverseText && count > 8) return this.decodeTexts(codes, count);
    const values = new Array<Value>(count);
    for (let index = 0; index < count; index++) values[index] = this.valueAt(codes[index]);
    return values;
  }

  private decodeTexts(codes: Int32Array, count: number): Value[] {
    const { oid, modifier } = this.origin.type;
    const decoder = new BulkDecoder(count, oid === CHAR.oid ? Math.max(0, modifier - MODIFIER_HEADER) : 0, (cell) =>
      this.decode(cell),
    );
    this.copyRuns(codes, count, decoder);
    decoder.flush();
    return decoder.values;
  }

  copyTexts(codes: Int32Array, count: number, sink: TextSink): boolean {
    // A cast may have relabelled char(n), whose cells lack their padding.
    const pays = this.isDiverseText && this.origin.type.oid !== CHAR.oid;
    if (pays) this.copyRuns(codes, count, sink);
    return pays;
  }

  private copyRuns(codes: Int32Array, count: number, sink: TextSink): void {
    const partition = this.partitionOf(codes[0]);
    const [reader, start] = [this.readers[partition], this.starts[partition]];
    const dictionary = reader instanceof MainReader ? reader.column.dictionary : undefined;
    for (let index = 0; index < count;) {
      const run = dictionary?.copyValues?.(codes, index, count, start);
      if (run) sink.addRun(run.bytes, run.ends, run.count);
      else sink.add(this.cellAt(codes[index]) as Uint8Array | null);
      index += run?.count ?? 1;
    }
  }

  ranking(checkpoint: () => void): Ranking | undefined {
    const { codedMains, codec, origin } = this;
    return codec.exact && codedMains.length > 0 ? rankingOf(codedMains, origin.slot, codec, checkpoint) : undefined;
  }
}

function fillReader(owner: TableColumn, cell: Cell): ColumnReader {
  const value = owner.decode(cell);
  return { read: () => ({ kind: 'constant', value }), cellAt: () => cell, valueAt: () => value, codes: 0 };
}

export class MainReader implements ColumnReader {
  readonly codes: number;
  private readonly form: NumberForm | undefined;
  private readonly min: number = -Infinity;
  private readonly max: number = Infinity;
  private readonly span: CodedVector['span'];
  private remembered: (Value | undefined)[] | undefined;

  constructor(
    private readonly owner: TableColumn,
    readonly column: MainColumn,
    private readonly start: number,
  ) {
    const { dictionary } = column;
    this.form = dictionary.fitsDoubles ? owner.form : undefined;
    this.codes = this.form ? 0 : dictionary.size + 1;
    this.span = { start, size: dictionary.size + 1 };
    if (this.form && this.form !== 'float') {
      this.min = dictionary.size === 0 ? 0 : Number(dictionary.cellAt(0));
      this.max = dictionary.size === 0 ? 0 : Number(dictionary.cellAt(dictionary.size - 1));
    }
  }

  read(block: number, rows: Int32Array, count: number): Vector {
    const { column, form } = this;
    const hasNulls = column.nullCount > 0 && (block === ANY_BLOCK || column.blockMax[block] === column.dictionary.size);
    if (form && column.plainValues) return this.readPlain(column.plainValues, block, rows, count, hasNulls);
    if (form || hasNulls) return this.fromIds(this.idsOf(block, rows, count, 0), count, hasNulls);
    return codedVector(this.idsOf(block, rows, count, this.start), undefined, this.owner, this.span);
  }

  /** Each plus `add`. */
  private idsOf(block: number, rows: Int32Array, count: number, add: number): Int32Array {
    if (block !== ANY_BLOCK && count >= MANY_ROWS) return decodeIds(this.column, block, rows, count, add);
    const ids = pool.int32s();
    this.column.pickIds(Math.max(block, 0) << BLOCK_SHIFT, rows, count, add, ids);
    return ids;
  }

  private readPlain(all: Float64Array, block: number, rows: Int32Array, count: number, hasNulls: boolean): Vector {
    const [values, first] = [pool.float64s(), Math.max(block, 0) << BLOCK_SHIFT];
    if (rows === IDENTITY) values.set(all.subarray(first, first + count));
    else pickNumbers(all.subarray(first), rows, count, values);
    const nulls = hasNulls
      ? flagsFor(this.idsOf(block, rows, count, 0), this.column.dictionary.size, count)
      : undefined;
    return numberVector(this.form!, values, nulls, this.min, this.max, this.owner.codec.scale);
  }

  /** May overwrite `ids`. */
  fromIds(ids: Int32Array, count: number, hasNulls: boolean): Vector {
    const { dictionary } = this.column;
    const { start, form } = this;
    const nulls = hasNulls ? flagsFor(ids, dictionary.size, count) : undefined;
    if (form) {
      const values = pool.float64s();
      decodeNumbers(this.column, ids, count, values);
      return numberVector(form, values, nulls, this.min, this.max, this.owner.codec.scale);
    }
    return codedVector(start > 0 ? shifted(ids, start, count, ids) : ids, nulls, this.owner, this.span);
  }

  cellAt(id: number): Cell {
    return this.column.dictionary.cellAt(id);
  }

  valueAt(id: number): Value {
    const { dictionary } = this.column;
    if (id === dictionary.size) return null;
    if (dictionary.size > REMEMBERED_VALUES) return this.owner.decode(dictionary.cellAt(id));
    this.remembered ??= new Array<Value | undefined>(dictionary.size).fill(undefined);
    return (this.remembered[id] ??= this.owner.decode(dictionary.cellAt(id)));
  }
}

class DeltaReader implements ColumnReader {
  private readonly column: DeltaColumn;
  private firsts: Int32Array | undefined;

  constructor(
    private readonly owner: TableColumn,
    private readonly delta: DeltaPartition,
    private readonly start: number,
    readonly codes: number,
  ) {
    this.column = delta.column(owner.origin.slot)!;
  }

  read(block: number, rows: Int32Array, count: number): Vector {
    const { column, owner } = this;
    const nulls = column.hasNulls ? pool.bytes() : undefined;
    if (nulls && block !== ANY_BLOCK) column.gatherNulls(block, rows, count, nulls);
    else if (nulls) for (let index = 0; index < count; index++) nulls[index] = +(column.cellAt(rows[index]) === null);
    if (owner.form && column.fitsDoubles) {
      const values = pool.float64s();
      if (block !== ANY_BLOCK) column.gatherNumbers(block, rows, count, values);
      else for (let index = 0; index < count; index++) values[index] = Number(column.cellAt(rows[index]));
      if (owner.form === 'float') return numberVector('float', values, nulls, -Infinity, Infinity);
      const [min, max] = column.min <= column.max ? [column.min, column.max] : [0, 0];
      return numberVector(owner.form, values, nulls, min, max, owner.codec.scale);
    }
    const codes = shifted(rows, Math.max(block, 0) << BLOCK_SHIFT, count, pool.int32s());
    if (block !== ANY_BLOCK && column.type === 'bytes' && this.codes >= BLOCK_ROWS) {
      const name = `codes ${owner.origin.slot} ${identityOf(this.delta)}`;
      this.firsts ??= cached(name, 8 * this.codes, () => new DeltaCodes()).upTo(column, this.codes);
      pick(this.firsts, codes, count, codes);
    }
    return codedVector(shifted(codes, this.start, count, codes), nulls, owner);
  }

  cellAt(position: number): Cell {
    return this.column.cellAt(position);
  }

  valueAt(position: number): Value {
    return this.owner.decode(this.column.cellAt(position));
  }
}

/** No id is greater than `wanted`. A comparison would become a branch. */
function flagsFor(ids: Int32Array, wanted: number, count: number): Uint8Array {
  const flags = pool.bytes();
  for (let index = 0; index < count; index++) flags[index] = (wanted - 1 - ids[index]) >>> 31;
  return flags;
}

function shifted(numbers: Int32Array, by: number, count: number, out: Int32Array): Int32Array {
  for (let index = 0; index < count; index++) out[index] = numbers[index] + by;
  return out;
}
