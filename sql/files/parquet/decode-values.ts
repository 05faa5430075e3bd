import type { Encoding } from 'hyparquet';
import { unsupported } from '../../../storage/database-error.js';
import { copyBytes } from '../../../storage/cell.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import type { LeafType } from './leaf-type.js';
import { decodeDeltas, decodeRuns } from './packed-integers.js';
import { StoredValues } from './stored-values.js';
import { cursorOver, type ByteCursor } from './thrift.js';

export const LARGEST_PAGE = 1 << 30;

function impossibleLength(): Error {
  return new Error('a value has an impossible length');
}

/** Each value follows its length. */
function plainArrays(bytes: Buffer, count: number): StoredValues {
  if (4 * count > bytes.length) throw impossibleLength();
  const values = new StoredValues(count, bytes, 0, new Int32Array(2 * count));
  findEdges(values.view, values.edges!);
  return values;
}

function findEdges(view: DataView, edges: Int32Array): void {
  const size = view.byteLength;
  for (let edge = 0, at = 0; edge < edges.length; edge += 2) {
    const length = view.getInt32(at, true);
    edges[edge] = at += 4;
    if (length < 0 || length > size - at) throw impossibleLength();
    edges[edge + 1] = at += length;
  }
}

function booleans(cursor: ByteCursor, count: number, encoding: Encoding): StoredValues {
  const bits = new Int32Array(count);
  if (encoding === 'RLE') decodeRuns({ view: cursor.view, offset: 4 }, 1, bits, count);
  else for (let index = 0; index < count; index++) bits[index] = (cursor.view.getUint8(index >> 3) >> (index & 7)) & 1;
  return new StoredValues(count, Buffer.from(Uint8Array.from(bits).buffer), 1);
}

function deltaIntegers(cursor: ByteCursor, count: number, width: number): StoredValues {
  const words = decodeDeltas(cursor, count);
  for (let index = 0; width === 4 && index < count; index++) words[index] = words[2 * index];
  return new StoredValues(count, Buffer.from(words.buffer), width);
}

/** All lengths, then all values. */
function deltaLengths(bytes: Buffer, cursor: ByteCursor, count: number): StoredValues {
  const edges = decodeDeltas(cursor, count);
  for (let edge = 0, at = cursor.offset; edge < 2 * count; edge += 2) {
    const length = edges[edge];
    if (length < 0 || at + length > bytes.length) throw impossibleLength();
    edges[edge] = at;
    edges[edge + 1] = at += length;
  }
  return new StoredValues(count, bytes, 0, edges);
}

/** Each value is a prefix of the one before it, and a rest of its own. */
function prefixed(bytes: Buffer, cursor: ByteCursor, count: number, width: number): StoredValues {
  const prefixes = decodeDeltas(cursor, count);
  const rests = deltaLengths(bytes, cursor, count);
  const edges = new Int32Array(2 * count);
  let size = 0;
  for (let index = 0, previous = 0; index < count; index++) {
    const prefix = prefixes[2 * index];
    if (prefix < 0 || prefix > previous) throw impossibleLength();
    previous = prefix + rests.endOf(index) - rests.startOf(index);
    if ((width > 0 && previous !== width) || size + previous > LARGEST_PAGE) throw impossibleLength();
    edges[2 * index] = size;
    edges[2 * index + 1] = size += previous;
  }
  claimMemory(size);
  const whole = Buffer.allocUnsafe(size);
  for (let index = 0; index < count; index++) {
    const [start, prefix, rest] = [edges[2 * index], prefixes[2 * index], rests.startOf(index)];
    if (prefix > 0) copyBytes(whole, edges[2 * index - 2], prefix, whole, start);
    copyBytes(bytes, rest, rests.endOf(index) - rest, whole, start + prefix);
  }
  return new StoredValues(count, whole, width, width > 0 ? undefined : edges);
}

/** The first bytes of all values, then the second ones, and so on. */
function splitStreams(bytes: Buffer, count: number, width: number): StoredValues {
  if (count * width !== bytes.length) throw impossibleLength();
  const whole = Buffer.allocUnsafe(bytes.length);
  for (let stream = 0, from = 0; stream < width; stream++) {
    for (let to = stream; to < whole.length; to += width) whole[to] = bytes[from++];
  }
  return new StoredValues(count, whole, width);
}

/** For all encodings but the dictionary's codes. */
export function decodeValues(
  bytes: Buffer,
  count: number,
  encoding: Encoding | undefined,
  { physical, width }: LeafType,
): StoredValues {
  if (count === 0) return new StoredValues(0, bytes, width);
  const cursor = cursorOver(bytes);
  const isArray = physical.endsWith('BYTE_ARRAY');
  if (physical === 'BOOLEAN' && (encoding === 'PLAIN' || encoding === 'RLE')) return booleans(cursor, count, encoding);
  if (encoding === 'PLAIN') return width > 0 ? new StoredValues(count, bytes, width) : plainArrays(bytes, count);
  if (encoding === 'DELTA_BINARY_PACKED' && /^INT(32|64)$/.test(physical)) return deltaIntegers(cursor, count, width);
  if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && width === 0) return deltaLengths(bytes, cursor, count);
  if (encoding === 'DELTA_BYTE_ARRAY' && isArray) return prefixed(bytes, cursor, count, width);
  if (encoding === 'BYTE_STREAM_SPLIT' && width > 0) return splitStreams(bytes, count, width);
  if (encoding === 'ALP') throw unsupported(`Parquet encoding ${encoding}`);
  throw new Error('a page has an encoding that does not suit its column');
}
