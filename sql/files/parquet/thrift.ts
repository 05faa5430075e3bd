/**
 * Parquet's metadata as it is stored, in Thrift's compact form. The library's own view of it turns decimals into doubles
 * and times into dates, and its reader makes room for a list of any length that a damaged file claims.
 */
import { readVarInt, readZigZag } from 'hyparquet/src/thrift.js';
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

const [STOP, TRUE, FALSE, BYTE, I16, I32, I64, DOUBLE, BINARY, LIST, SET, STRUCT] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12,
];
/** Fields with higher numbers are passed over. */
const LAST_FIELD = 31;

function checkedLength(length: number, { view, offset }: ByteCursor): number {
  if (length < 0 || length > view.byteLength - offset) throw new Error('its metadata has an impossible length');
  return length;
}

export function readList(cursor: ByteCursor): unknown[] {
  const head = cursor.view.getUint8(cursor.offset++);
  const [type, length] = [head & 15, checkedLength(head >> 4 === 15 ? readVarInt(cursor) : head >> 4, cursor)];
  const items: unknown[] = [];
  while (items.length < length) {
    items.push(type === TRUE || type === FALSE ? readValue(cursor, BYTE) === 1 : readValue(cursor, type));
  }
  return items;
}

function readValue(cursor: ByteCursor, type: number): unknown {
  const { view } = cursor;
  if (type === TRUE || type === FALSE) return type === TRUE;
  if (type === BYTE) return view.getInt8(cursor.offset++);
  if (type === I16 || type === I32) return readZigZag(cursor);
  if (type === I64) return readInt64(cursor);
  if (type === DOUBLE) return view.getFloat64((cursor.offset += 8) - 8, true);
  if (type === LIST || type === SET) return readList(cursor);
  if (type === STRUCT) return Struct.read(cursor);
  if (type !== BINARY) throw new Error('its metadata is malformed');
  const length = checkedLength(readVarInt(cursor), cursor);
  return new Uint8Array(view.buffer, view.byteOffset + (cursor.offset += length) - length, length);
}

/** Rounded beyond 2^52, which no size or count reaches. */
export function readInt64(cursor: ByteCursor): number {
  let zigzag = 0;
  for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) {
    byte = cursor.view.getUint8(cursor.offset++);
    zigzag += (byte & 0x7f) * weight;
  }
  return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
}

export function asStructs(items: readonly unknown[]): Struct[] {
  if (items.every((item) => item instanceof Struct)) return items as Struct[];
  throw new Error('its metadata is malformed');
}

/** Fields go by their numbers in parquet.thrift. One of another type than is asked for counts as missing. */
export class Struct {
  static read(cursor: ByteCursor): Struct {
    const fields: unknown[] = [];
    for (let id = 0, head; ((head = cursor.view.getUint8(cursor.offset++)) & 15) !== STOP;) {
      id = head >> 4 === 0 ? readZigZag(cursor) : id + (head >> 4);
      const value = readValue(cursor, head & 15);
      if (id >= 0 && id <= LAST_FIELD) fields[id] = value;
    }
    return new Struct(fields);
  }

  private constructor(private readonly fields: readonly unknown[]) {}

  number(id: number): number | undefined {
    const value = this.fields[id];
    return typeof value === 'number' ? value : undefined;
  }

  /** A count, a length or an offset, which must be there. */
  size(id: number): number {
    const value = this.number(id) ?? -1;
    if (value < 0 || !Number.isSafeInteger(value)) throw new Error('a size or offset is missing or out of range');
    return value;
  }

  flag(id: number): boolean | undefined {
    const value = this.fields[id];
    return typeof value === 'boolean' ? value : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.fields[id];
    return value instanceof Uint8Array ? value : undefined;
  }

  struct(id: number): Struct | undefined {
    const value = this.fields[id];
    return value instanceof Struct ? value : undefined;
  }

  list(id: number): readonly unknown[] {
    const value = this.fields[id];
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): Struct[] {
    return asStructs(this.list(id));
  }
}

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
