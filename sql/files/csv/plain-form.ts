/**
 * Tells from its bytes that a value is already spelled as SQL spells it. Such a value is judged and copied without
 * becoming a string, which is what makes a clean file cheap. A form up to `MOST_DECIMALS` is a number with so many.
 */
import { daysInMonth } from '../../types/calendar.js';

export const MOST_DECIMALS = 24;
export const PLAIN_DATE = 25;
export const PLAIN_TIMESTAMP = 26;
export const PLAIN_ZONED = 27;
/** `true` or `false`. */
export const PLAIN_BOOLEAN = 28;
/** `t` or `f`. */
export const PLAIN_LETTER = 29;
const PLAIN_UUID = 30;
export const NOT_PLAIN = 31;

const [ZERO, MINUS, PLUS, POINT, COLON, SPACE, CAPITAL_T, CAPITAL_Z] = Buffer.from('0-+.: TZ');
const [TRUE, FALSE] = [Buffer.from('true'), Buffer.from('false')];
const IS_HEX = Uint8Array.from({ length: 256 }, (_, byte) => Number(/[\da-f]/.test(String.fromCharCode(byte))));

export function plainForm(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  const point = digitsEnd(bytes, first, end);
  if (point > first && (bytes[first] !== ZERO || point === first + 1)) {
    if (point === end) return 0;
    const decimals = end - point - 1;
    if (bytes[point] === POINT && decimals > 0 && decimals <= MOST_DECIMALS) {
      return digitsEnd(bytes, point + 1, end) === end ? decimals : NOT_PLAIN;
    }
    if (point === start + 4 && first === start && end - start >= 10) return dateForm(bytes, start, end);
  }
  if (end - start === 36) return uuidForm(bytes, start);
  const word = bytes[start] === TRUE[0] ? TRUE : FALSE;
  let same = 0;
  while (start + same < end && bytes[start + same] === word[same]) same++;
  if (start + same !== end) return NOT_PLAIN;
  return same === word.length ? PLAIN_BOOLEAN : same === 1 ? PLAIN_LETTER : NOT_PLAIN;
}

function digitsEnd(bytes: Buffer, place: number, end: number): number {
  while (place < end && (bytes[place] - ZERO) >>> 0 <= 9) place++;
  return place;
}

/** The two digits after a separator, or 100 if they or it are something else. */
function pairAfter(bytes: Buffer, place: number, separator: number): number {
  const tens = bytes[place + 1] - ZERO;
  const ones = bytes[place + 2] - ZERO;
  return bytes[place] === separator && tens >>> 0 <= 9 && ones >>> 0 <= 9 ? 10 * tens + ones : 100;
}

function dateForm(bytes: Buffer, start: number, end: number): number {
  const month = pairAfter(bytes, start + 4, MINUS);
  const day = pairAfter(bytes, start + 7, MINUS);
  if (month < 1 || month > 12 || day < 1) return end - start === 36 ? uuidForm(bytes, start) : NOT_PLAIN;
  if (day > 28 && day > daysInMonth(Number(bytes.toString('latin1', start, start + 4)), month)) return NOT_PLAIN;
  if (end === start + 10) return PLAIN_DATE;
  if (end < start + 19 || pairAfter(bytes, start + 10, bytes[start + 10] === SPACE ? SPACE : CAPITAL_T) > 23) {
    return NOT_PLAIN;
  }
  if (pairAfter(bytes, start + 13, COLON) > 59 || pairAfter(bytes, start + 16, COLON) > 59) return NOT_PLAIN;
  let place = start + 19;
  if (place < end && bytes[place] === POINT) {
    place = digitsEnd(bytes, place + 1, end);
    if (place === start + 20 || place > start + 26) return NOT_PLAIN;
  }
  if (place === end) return PLAIN_TIMESTAMP;
  if (end === place + 1) return bytes[place] === CAPITAL_Z ? PLAIN_ZONED : NOT_PLAIN;
  if (pairAfter(bytes, place, bytes[place] === PLUS ? PLUS : MINUS) > 15) return NOT_PLAIN;
  return end === place + 3 || (end === place + 6 && pairAfter(bytes, place + 3, COLON) < 60) ? PLAIN_ZONED : NOT_PLAIN;
}

function uuidForm(bytes: Buffer, start: number): number {
  for (let place = 0; place < 36; place++) {
    const isDash = place === 8 || place === 13 || place === 18 || place === 23;
    if (isDash ? bytes[start + place] !== MINUS : IS_HEX[bytes[start + place]] === 0) return NOT_PLAIN;
  }
  return PLAIN_UUID;
}
