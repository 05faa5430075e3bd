import { readVarInt } from 'hyparquet/src/thrift.js';
import { dataViewOf } from '../../../storage/memory/views.js';
import { cursorOver } from './thrift.js';

const [LITERAL, NEAR_COPY, COPY] = [0, 1, 2];
/** Up to so many bytes, a loop is quicker than a call. */
const SHORT = 64;

/**
 * Decompresses Snappy into a given buffer, which the libraries' fast decoder cannot. It is a list of literals and of
 * copies from earlier output. Short ones move by whole words, whose excess the next one overwrites.
 */
export function unsnap(input: Uint8Array, output: Uint8Array): boolean {
  const cursor = cursorOver(input);
  return readVarInt(cursor) === output.length && fill(input, cursor.view, cursor.offset, output, dataViewOf(output));
}

function fill(input: Uint8Array, source: DataView, from: number, output: Uint8Array, target: DataView): boolean {
  const [inputEnd, end] = [input.length, output.length];
  let to = 0;
  while (from < inputEnd) {
    const tag = input[from++];
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === LITERAL) {
      if (length > 60) {
        const size = length - 60;
        length = 1;
        for (let byte = 0; byte < size; byte++) length = (length + (source.getUint8(from++) << (8 * byte))) | 0;
      }
      if (length <= 0 || length > inputEnd - from || length > end - to) return false;
      if (length > SHORT || from + length + 3 > inputEnd || to + length + 3 > end) {
        output.set(input.subarray(from, from + length), to);
      } else for (let at = 0; at < length; at += 4) target.setInt32(to + at, source.getInt32(from + at, true), true);
      from += length;
    } else {
      let back;
      if (kind === NEAR_COPY) {
        length = ((tag >> 2) & 7) + 4;
        back = ((tag >> 5) << 8) | source.getUint8(from++);
      } else {
        back = kind === COPY ? source.getUint16(from, true) : source.getInt32(from, true);
        from += kind === COPY ? 2 : 4;
      }
      if (back <= 0 || back > to || length > end - to) return false;
      if (back < 4 || to + length + 3 > end) for (let at = to; at < to + length; at++) output[at] = output[at - back];
      else for (let at = to; at < to + length; at += 4) target.setInt32(at, target.getInt32(at - back, true), true);
    }
    to += length;
  }
  return to === end;
}
