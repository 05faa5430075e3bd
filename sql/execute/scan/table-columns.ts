/** Reads stored columns into vectors: numbers as doubles, and everything else as codes that are decoded last. */
import { BLOCK_SHIFT, type Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import type { MainColumn } from '../../../storage/main/main-column.js';
import type { TableView } from '../../../txn/table.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { pool } from '../vectors/pool.js';
import { codedVector, numberVector, type CodeDictionary, type NumberForm, type Vector } from '../vectors/vector.js';

export type OpenTable = Pick<TableView, 'layout' | 'partitions'>;

/** In place of a block's number: the rows are positions in the partition, from any blocks. */
export const ANY_BLOCK = -1;
/** Up to this size, a dictionary keeps the values that it has decoded. */
const REMEMBERED_VALUES = 1 << 12;

export interface ColumnReader {
  read(block: number, rows: Int32Array, count: number): Vector;
  /** The value of a value-id in a main, or of a position in a delta. */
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
      if (!data.column(slot)) reader = fillReader(this.decode(layout.columns[slot].fill));
      else if (data.kind === 'main') reader = new MainReader(this, data.column(slot)!, size);
      else reader = new DeltaReader(this, data.column(slot)!, size, rowCount);
      this.readers.push(reader);
      this.starts.push(size);
      size += reader.codes;
    }
    if (size >= 2 ** 31) throw new DatabaseError('54000', 'a column has too many distinct values');
    this.size = size;
  }

  decode(cell: Cell): Value {
    return cell === null ? null : this.codec.decode(cell);
  }

  valueAt(code: number): Value {
    let partition = this.starts.length - 1;
    while (this.starts[partition] > code) partition--;
    return this.readers[partition].valueAt(code - this.starts[partition]);
  }
}

function fillReader(value: Value): ColumnReader {
  return { read: () => ({ kind: 'constant', value }), valueAt: () => value, codes: 0 };
}

export class MainReader implements ColumnReader {
  readonly codes: number;
  private readonly form: NumberForm | undefined;
  private readonly min: number = -Infinity;
  private readonly max: number = Infinity;
  private remembered: (Value | undefined)[] | undefined;

  constructor(
    private readonly owner: TableColumn,
    readonly column: MainColumn,
    private readonly start: number,
  ) {
    const { dictionary } = column;
    this.form = dictionary.fitsDoubles ? owner.form : undefined;
    this.codes = this.form ? 0 : dictionary.size + 1;
    if (this.form && this.form !== 'float') {
      this.min = dictionary.size === 0 ? 0 : Number(dictionary.cellAt(0));
      this.max = dictionary.size === 0 ? 0 : Number(dictionary.cellAt(dictionary.size - 1));
    }
  }

  read(block: number, rows: Int32Array, count: number): Vector {
    const { column, form } = this;
    if (form && block !== ANY_BLOCK && column.nullCount === 0) {
      const values = pool.float64s();
      column.gatherNumbers(block, rows, count, values);
      return numberVector(form, values, undefined, this.min, this.max, this.owner.codec.scale);
    }
    const ids = pool.int32s();
    if (block === ANY_BLOCK) for (let index = 0; index < count; index++) ids[index] = column.idAt(rows[index]);
    else column.gatherIds(block, rows, count, ids);
    return this.fromIds(ids, count, column.nullCount > 0);
  }

  /** May overwrite `ids`. */
  fromIds(ids: Int32Array, count: number, hasNulls: boolean): Vector {
    const { dictionary } = this.column;
    const { start, form } = this;
    let nulls: Uint8Array | undefined;
    if (hasNulls) {
      const nullId = dictionary.size;
      nulls = pool.bytes();
      for (let index = 0; index < count; index++) nulls[index] = +(ids[index] === nullId);
    }
    if (form) {
      const values = pool.float64s();
      dictionary.gatherNumbers(ids, count, values);
      return numberVector(form, values, nulls, this.min, this.max, this.owner.codec.scale);
    }
    for (let index = 0; start > 0 && index < count; index++) ids[index] += start;
    return codedVector(ids, nulls, this.owner);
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
  constructor(
    private readonly owner: TableColumn,
    private readonly column: DeltaColumn,
    private readonly start: number,
    readonly codes: number,
  ) {}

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
    const codes = pool.int32s();
    const first = this.start + (Math.max(block, 0) << BLOCK_SHIFT);
    for (let index = 0; index < count; index++) codes[index] = first + rows[index];
    return codedVector(codes, nulls, owner);
  }

  valueAt(position: number): Value {
    return this.owner.decode(this.column.cellAt(position));
  }
}
