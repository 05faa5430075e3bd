/** Parquet's metadata as it is stored. The library's own view of it turns decimals into doubles and times into dates. */
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { DatabaseError } from '../../../storage/database-error.js';
import { dataViewOf } from '../../../storage/memory/views.js';
import type { OpenFile } from '../open-file.js';

export interface ByteCursor {
  readonly view: DataView;
  offset: number;
}

export function cursorOver(bytes: Uint8Array): ByteCursor {
  return { view: dataViewOf(bytes), offset: 0 };
}

/** Fields go by their numbers in parquet.thrift. One of another type than is asked for counts as missing. */
export class Struct {
  static read(cursor: ByteCursor): Struct {
    return new Struct(deserializeTCompactProtocol(cursor));
  }

  constructor(private readonly fields: Readonly<Record<string, unknown>>) {}

  private field(id: number): unknown {
    return this.fields[FIELD_NAMES[id]];
  }

  number(id: number): number | undefined {
    const value = this.field(id);
    return typeof value === 'number' || typeof value === 'bigint' ? Number(value) : undefined;
  }

  /** A count, a length or an offset, which must be there. */
  size(id: number): number {
    const value = this.number(id) ?? -1;
    if (value < 0 || !Number.isSafeInteger(value)) throw new Error('a size or offset is missing or out of range');
    return value;
  }

  flag(id: number): boolean | undefined {
    const value = this.field(id);
    return typeof value === 'boolean' ? value : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.field(id);
    return value instanceof Uint8Array ? value : undefined;
  }

  struct(id: number): Struct | undefined {
    const value = this.field(id);
    return typeof value === 'object' ? new Struct(value as Struct['fields']) : undefined;
  }

  list(id: number): readonly unknown[] {
    const value = this.field(id);
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): Struct[] {
    return this.list(id).map((item) => new Struct(item as Struct['fields']));
  }
}

const FIELD_NAMES = Array.from({ length: 20 }, (_value, id) => `field_${id}`);

/** Whatever goes wrong in decoding a file's bytes, here or in a library, means that the file is damaged. */
export function decoding<T>({ version: { name } }: OpenFile, work: () => T, column?: string): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error) || error.message.includes('allocation failed')) throw error;
    const context = `Parquet file "${name}"${column === undefined ? '' : `, column ${column}`}`;
    if (error instanceof DatabaseError)
      throw new DatabaseError(error.code, error.message, { context, ...error.fields });
    const isOverrun = error instanceof RangeError || error instanceof TypeError;
    const reason = isOverrun ? 'its data is cut short or malformed' : error.message;
    throw new DatabaseError('22P04', `Parquet file "${name}" is damaged: ${reason}`, column ? { context } : {});
  }
}
