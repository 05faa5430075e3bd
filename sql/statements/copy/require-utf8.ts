import { isUtf8 } from 'node:buffer';
import { DatabaseError } from '../../../storage/database-error.js';

/** Throws 22021 unless `bytes[start, end)` is UTF-8 without NUL. The message may show bytes up to `limit`. */
export function requireUtf8(bytes: Buffer, start: number, end: number, limit = end): void {
  for (let place = start; place < end;) {
    const byte = bytes[place];
    const size = byte < 0xc0 || byte >= 0xf8 ? 1 : byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4;
    if (byte === 0 || (byte >= 0x80 && !isUtf8(bytes.subarray(place, Math.min(place + size, end))))) {
      const shown = [...bytes.subarray(place, Math.min(place + size, limit))];
      const hex = shown.map((value) => `0x${value.toString(16).padStart(2, '0')}`);
      throw new DatabaseError('22021', `invalid byte sequence for encoding "UTF8": ${hex.join(' ')}`);
    }
    place += size;
  }
}
