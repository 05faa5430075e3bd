/** 64-bit integers as two words, the low one first, so that the common ones never become a `bigint`. */

const WORD = 2 ** 32;

export function writeInt64(words: Int32Array, at: number, value: number | bigint): void {
  if (typeof value === 'number') {
    words[at] = value;
    words[at + 1] = Math.floor(value / WORD);
  } else {
    words[at] = Number(BigInt.asIntN(32, value));
    words[at + 1] = Number(value >> 32n);
  }
}

/** Rounded, unless it is a safe integer. */
export function int64AsDouble(words: Int32Array, at: number): number {
  return words[at + 1] * WORD + (words[at] >>> 0);
}

export function readInt64(words: Int32Array, at: number): number | bigint {
  const value = int64AsDouble(words, at);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  return (BigInt(words[at + 1]) << 32n) | BigInt(words[at] >>> 0);
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** Writes the integer that stands among integers where `value` stands among float cells. */
export function writeFloatKey(words: Int32Array, at: number, value: number): void {
  double[0] = value;
  const isNumber = !Number.isNaN(value);
  const high = isNumber ? doubleWords[1] : 0x7ff80000;
  const negative = high >> 31;
  words[at] = isNumber ? doubleWords[0] ^ negative : 0;
  words[at + 1] = high ^ (negative >>> 1);
}

export function readFloatKey(words: Int32Array, at: number): number {
  const negative = words[at + 1] >> 31;
  doubleWords[0] = words[at] ^ negative;
  doubleWords[1] = words[at + 1] ^ (negative >>> 1);
  return double[0];
}
