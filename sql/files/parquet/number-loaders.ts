/** Loops that turn stored values into doubles. A result beyond 2^53 is rounded, which the caller sees by its size. */
import { DAY, JULIAN_EPOCH } from '../../types/calendar.js';
import type { StoredValues } from './stored-values.js';

export type NumberLoader = (values: StoredValues, indexes: Int32Array, count: number, out: Float64Array) => void;

const WORD = 2 ** 32;

export const loadBooleans: NumberLoader = ({ bytes }, indexes, count, out) => {
  for (let row = 0; row < count; row++) out[row] = bytes[indexes[row]] & 1;
};

export const loadInt32s: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) out[row] = view.getInt32(4 * indexes[row], true);
};

export const loadUint32s: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) out[row] = view.getUint32(4 * indexes[row], true);
};

export const loadInt64s: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) {
    const at = 8 * indexes[row];
    out[row] = view.getInt32(at + 4, true) * WORD + view.getUint32(at, true);
  }
};

/** In whole microseconds, toward zero. Dividing word by word keeps every step exact. */
export const loadNanoseconds: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) {
    const high = view.getInt32(8 * indexes[row] + 4, true);
    const thousands = Math.floor(high / 1000);
    const rest = (high - thousands * 1000) * WORD + view.getUint32(8 * indexes[row], true);
    out[row] = thousands * WORD + Math.floor((high < 0 ? rest + 999 : rest) / 1000);
  }
};

/** Nanoseconds of the day and a Julian day, as a timestamp. */
export const loadInt96s: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) {
    const at = 12 * indexes[row];
    const nanoseconds = view.getUint32(at + 4, true) * WORD + view.getUint32(at, true);
    const days = view.getInt32(at + 8, true) - JULIAN_EPOCH;
    out[row] = nanoseconds < 1000 * DAY ? days * DAY + Math.floor(nanoseconds / 1000) : Infinity;
  }
};

export const loadFloats: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) out[row] = view.getFloat32(4 * indexes[row], true);
};

export const loadDoubles: NumberLoader = ({ view }, indexes, count, out) => {
  for (let row = 0; row < count; row++) out[row] = view.getFloat64(8 * indexes[row], true);
};

/** Two's complement of any length, the highest byte first. */
export const loadBigEndian: NumberLoader = (values, indexes, count, out) => {
  const { bytes } = values;
  for (let row = 0; row < count; row++) {
    const [start, end] = [values.startOf(indexes[row]), values.endOf(indexes[row])];
    let value = start < end && bytes[start] > 127 ? -1 : 0;
    for (let at = start; at < end; at++) value = value * 256 + bytes[at];
    out[row] = value;
  }
};
