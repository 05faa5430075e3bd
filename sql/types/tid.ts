/**
 * PostgreSQL's address of a row version, `(block,offset)`. A value is the number `block * 65536 + offset`.
 *
 * Alluvium has no such blocks. A `ctid` is a row id, written so that the offset is never 0, which PostgreSQL takes for
 * no address: row id 1 is (0,1), 32768 is (0,32768), and 32769 is (1,1).
 */
import { defineType } from './definition.js';
import { exactly, invalidSyntax } from './errors.js';
import { INTEGER_FORM, type Int64 } from './integer.js';

const OFFSETS = 2 ** 16;
const BLOCKS = 2 ** 32;
const ROWS_PER_BLOCK = 2 ** 15;
const TID_BYTES = 6;

/** Null for a number that is no row id. */
export function tidOfRow(rowId: number): number | null {
  if (rowId < 1 || rowId > BLOCKS * ROWS_PER_BLOCK) return null;
  return Math.floor((rowId - 1) / ROWS_PER_BLOCK) * OFFSETS + ((rowId - 1) % ROWS_PER_BLOCK) + 1;
}

/** Undefined for an address that no row can have. */
export function rowOfTid(tid: number): number | undefined {
  const offset = tid % OFFSETS;
  return offset >= 1 && offset <= ROWS_PER_BLOCK ? Math.floor(tid / OFFSETS) * ROWS_PER_BLOCK + offset : undefined;
}

function parse(text: string): number {
  const [, block, offset] = (/^\s*\(\s*([+-]?\d+),\s*\+?(\d+)\)\s*$/.exec(text) ?? []).map(Number);
  if (!(block >= -BLOCKS / 2 && block < BLOCKS && offset < OFFSETS)) throw invalidSyntax('tid', text);
  return (block >>> 0) * OFFSETS + offset;
}

export const TID_TYPE = defineType<Int64>({
  ...INTEGER_FORM,
  oid: 27,
  name: 'tid',
  arrayOid: 1010,
  category: 'U',
  preferred: false,
  length: TID_BYTES,
  parse,
  format: (value) => `(${Math.floor(Number(value) / OFFSETS)},${Number(value) % OFFSETS})`,
  receive: (bytes) => exactly(TID_BYTES, bytes).readUIntBE(0, TID_BYTES),
  send(value) {
    const bytes = Buffer.allocUnsafe(TID_BYTES);
    bytes.writeUIntBE(Number(value), 0, TID_BYTES);
    return bytes;
  },
});
