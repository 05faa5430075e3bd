import { isAscii } from 'node:buffer';
import { copyBytes, type Cell } from '../../../storage/cell.js';
import type { Value } from '../../types/value.js';

const buffer = Buffer.allocUnsafeSlow(1 << 15);

/**
 * Decodes many cells of UTF-8. A call into the engine costs more than a short string's bytes, so cells are collected,
 * decoded as one string and cut apart. `width` is the length to which char(n) is padded, or 0.
 */
export function decodeTexts(count: number, cellAt: (index: number) => Cell, width: number, decodeOne: (cell: Cell) => Value): Value[] {
  const values = new Array<Value>(count).fill(null);
  const waiting: number[] = [];
  const ends: number[] = [];
  let used = 0;
  const flush = (): void => {
    const text = isAscii(buffer.subarray(0, used)) ? buffer.toString('latin1', 0, used) : undefined;
    for (let item = 0, start = 0; item < waiting.length; start = ends[item++]) {
      const end = ends[item];
      if (text === undefined || end - start < width) values[waiting[item]] = decodeOne(buffer.subarray(start, end));
      else values[waiting[item]] = text.substring(start, end);
    }
    waiting.length = ends.length = used = 0;
  };
  for (let index = 0; index < count; index++) {
    const cell = cellAt(index) as Uint8Array | null;
    if (cell === null) continue;
    if (used + cell.length > buffer.length) flush();
    if (cell.length > buffer.length) values[index] = decodeOne(cell);
    else {
      copyBytes(cell, 0, cell.length, buffer, used);
      waiting.push(index);
      ends.push((used += cell.length));
    }
  }
  flush();
  return values;
}
