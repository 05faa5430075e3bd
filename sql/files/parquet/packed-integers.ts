/** Parquet's two ways to pack integers, decoded into typed arrays. Every length in the data is checked before use. */
import { readVarInt, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import type { ByteCursor } from './thrift.js';

/** A value of up to so many bits lies within four bytes, wherever it starts. */
const WIDEST_IN_WORD = 25;
const LONGEST_BLOCK = 1 << 20;

function cutShort(): Error {
  return new Error('a page has fewer values than it claims');
}

/** At most 32 bits, the lowest first. */
function bitsAt(view: DataView, offset: number, bit: number, width: number): number {
  let value = 0;
  for (let have = -(bit % 8), at = offset + Math.floor(bit / 8); have < width; have += 8, at++) {
    value |= have < 0 ? view.getUint8(at) >> -have : view.getUint8(at) << have;
  }
  return width < 32 ? value & ~(-1 << width) : value;
}

function unpackWords(view: DataView, offset: number, width: number, out: Int32Array, at: number, end: number): void {
  const mask = ~(-1 << width);
  for (let bit = 0; at < end; at++, bit += width) {
    out[at] = (view.getInt32(offset + (bit >>> 3), true) >> (bit & 7)) & mask;
  }
}

function unpack(view: DataView, offset: number, width: number, out: Int32Array, at: number, count: number): void {
  if (width === 0) return void out.fill(0, at, at + count);
  if (offset + Math.ceil((count * width) / 8) > view.byteLength) throw cutShort();
  const room = Math.floor((8 * (view.byteLength - offset - 4)) / width);
  const quick = width > WIDEST_IN_WORD ? 0 : Math.max(0, Math.min(count, room));
  unpackWords(view, offset, width, out, at, at + quick);
  for (let index = quick; index < count; index++) out[at + index] = bitsAt(view, offset, index * width, width);
}

/** Runs of one value, and runs of bit-packed ones: levels, dictionary codes and booleans. */
export function decodeRuns(cursor: ByteCursor, width: number, out: Int32Array, count: number): void {
  if (width > 32) throw new Error('a page has values of an impossible width');
  const { view } = cursor;
  for (let at = 0; at < count;) {
    const header = readVarInt(cursor) >>> 0;
    const isPacked = (header & 1) === 1;
    const length = Math.min(count - at, (header >>> 1) * (isPacked ? 8 : 1));
    if (isPacked) unpack(view, cursor.offset, width, out, at, length);
    else out.fill(bitsAt(view, cursor.offset, 0, width), at, at + length);
    cursor.offset += isPacked ? (header >>> 1) * width : Math.ceil(width / 8);
    at += length;
  }
}

/** Whether the data starts with one run of `count` times this value, as the levels of a page without NULLs do. */
export function isOneRun({ view, offset }: ByteCursor, value: number, count: number): boolean {
  const cursor = { view, offset };
  const header = readVarInt(cursor) >>> 0;
  return (header & 1) === 0 && header >>> 1 >= count && view.getUint8(cursor.offset) === value;
}

/** Makes each pair of words, the low one first, the sum of the pair before, a step, and its own `lows` and `highs`. */
function addUp(
  out: Int32Array,
  at: number,
  count: number,
  lows: Int32Array,
  highs: Int32Array,
  step: Int32Array,
): void {
  const [stepLow, stepHigh] = [step[0] >>> 0, step[1]];
  for (let index = 0, word = 2 * at; index < count; index++, word += 2) {
    const low = (out[word - 2] >>> 0) + stepLow + (lows[index] >>> 0);
    out[word] = low;
    out[word + 1] = out[word - 1] + stepHigh + highs[index] + Math.floor(low / 2 ** 32);
  }
}

function readWords(cursor: ByteCursor): Int32Array {
  return new Int32Array(BigInt64Array.of(readZigZagBigInt(cursor)).buffer);
}

/** DELTA_BINARY_PACKED, as two words for each value. For 32-bit values, only the low words mean anything. */
export function decodeDeltas(cursor: ByteCursor, count: number): Int32Array {
  const [blockLength, miniblocks, total] = [readVarInt(cursor), readVarInt(cursor), readVarInt(cursor)];
  const length = blockLength / miniblocks;
  if (!(miniblocks > 0 && length > 0 && length % 8 === 0 && blockLength <= LONGEST_BLOCK) || total < count) {
    throw new Error('a page has a malformed header of deltas');
  }
  if (total - count > LONGEST_BLOCK) throw new Error('a page has more values than it claims');
  const { view } = cursor;
  const out = new Int32Array(2 * total + 2);
  out.set(readWords(cursor));
  const [lows, highs] = [new Int32Array(length), new Int32Array(length)];
  for (let at = 1; at < total;) {
    const step = readWords(cursor);
    const widths = cursor.offset;
    cursor.offset += miniblocks;
    for (let miniblock = 0; miniblock < miniblocks && at < total; miniblock++) {
      const [width, taken] = [view.getUint8(widths + miniblock), Math.min(length, total - at)];
      if (width > 64) throw new Error('a page has values of an impossible width');
      if (width <= 32) unpack(view, cursor.offset, width, lows, 0, taken);
      for (let index = 0; width > 32 && index < taken; index++) {
        lows[index] = bitsAt(view, cursor.offset, index * width, 32);
        highs[index] = bitsAt(view, cursor.offset, index * width + 32, width - 32);
      }
      addUp(out, at, taken, lows, highs, step);
      if (width > 32) highs.fill(0);
      cursor.offset += (length * width) / 8;
      at += taken;
    }
  }
  return out;
}
