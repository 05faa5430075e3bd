/**
 * This thread's memory for batches. It is a WebAssembly memory of its own, so that SIMD kernels can work on vectors,
 * and JavaScript on the same arrays.
 *
 *   | copies of small tables | slot | slot | …        Pages that are never touched cost nothing.
 */
import { BLOCK_ROWS } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';

const PAGES = 4096;
const TABLES_BYTES = 8 * 2 ** 20;
const LARGEST_TABLE_BYTES = TABLES_BYTES / 4;
/** The spare bytes keep the slots' starts in different sets of the processor's cache. */
const SLOT_BYTES = BLOCK_ROWS * Float64Array.BYTES_PER_ELEMENT + 320;

export const vectorMemory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
export const { buffer: vectorBuffer } = vectorMemory;

export function slotOffset(slot: number): number {
  const offset = TABLES_BYTES + slot * SLOT_BYTES;
  if (offset + SLOT_BYTES > vectorBuffer.byteLength) throw new DatabaseError('54001', 'statement is too complex');
  return offset;
}

const bytes = new Uint8Array(vectorBuffer, 0, TABLES_BYTES);
let tables = new WeakMap<ArrayBufferView, number>();
let tablesEnd = 0;

/** Where kernels find a copy of an array that never changes, until the next call. Undefined if it is too large. */
export function tableOffset(table: Float64Array | Int32Array): number | undefined {
  let offset = tables.get(table);
  if (offset !== undefined || table.byteLength > LARGEST_TABLE_BYTES) return offset;
  if (tablesEnd + table.byteLength > TABLES_BYTES) [tables, tablesEnd] = [new WeakMap(), 0];
  tables.set(table, (offset = tablesEnd));
  bytes.set(new Uint8Array(table.buffer, table.byteOffset, table.byteLength), offset);
  tablesEnd += 16 * Math.ceil(table.byteLength / 16);
  return offset;
}
