/** Writes vectors as the column batches of the WebSocket protocol. It runs wherever the vectors are. */
import { Packr } from 'msgpackr';
import type { Batch, EncodedColumn } from '../../client/protocol.js';
import { claimMemory } from '../../storage/memory/budget.js';
import { definitionOf } from '../types/registry.js';
import { BIGINT, BOOLEAN, DATE, DOUBLE, INTEGER, OID, REAL, SMALLINT, type SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import type { Row } from './query-context.js';
import { type CodedVector, nullsOf, valuesOf, type Vector } from './vectors/vector.js';

const packr = new Packr({ useRecords: false, variableMapSize: true, skipValues: [undefined] } as object);
const WORD = 2 ** 32;
const DAYS_FROM_1970_TO_2000 = 10_957;
/** 0001-01-01 and 9999-12-31. */
const [FIRST_PLAIN_DAY, LAST_PLAIN_DAY] = [-730_119, 2_921_939];

export function encodeBatch(
  types: readonly SqlType[],
  vectors: readonly Vector[],
  count: number,
  environment: Environment,
): Uint8Array {
  const columns = types.map((type, place) => encodeColumn(type, vectors[place], count, environment));
  // A copy, because the packer's buffer is much larger, and would travel between threads as a whole.
  return new Uint8Array(packr.pack({ count, columns } satisfies Batch));
}

export function encodeRows(types: readonly SqlType[], rows: readonly Row[], environment: Environment): Uint8Array {
  const vectors = types.map((_type, place): Vector => ({ kind: 'boxed', values: rows.map((row) => row[place]) }));
  return encodeBatch(types, vectors, rows.length, environment);
}

function encodeColumn(type: SqlType, vector: Vector, count: number, environment: Environment): EncodedColumn {
  const nulls = nullFlags(vector, count);
  const definition = definitionOf(type);
  const format = (value: Value): string => (value === null ? '' : definition.format(value, environment));
  switch (type.oid) {
    case BOOLEAN.oid:
      return { encoding: 'boolean', values: new Uint8Array(numbersOf(vector, count)), nulls };
    case SMALLINT.oid:
    case INTEGER.oid:
      return { encoding: 'int32', values: bytesOf(new Int32Array(numbersOf(vector, count))), nulls };
    case BIGINT.oid:
      return { encoding: 'int64', values: int64sOf(vector, count), nulls };
    case OID.oid:
    case DOUBLE.oid:
      return { encoding: 'float64', values: bytesOf(numbersOf(vector, count)), nulls };
    case REAL.oid: {
      // The double that prints as the real does: 0.1, and not 0.10000000149.
      const values = numbersOf(vector, count).map((value) => Number(format(value)));
      return { encoding: 'float64', values: bytesOf(values), nulls };
    }
  }
  if (vector.kind === 'number' && vector.form === 'decimal' && vector.shown === undefined) {
    return { encoding: 'decimal', values: bytesOf(numbersOf(vector, count)), scale: vector.scale, nulls };
  }
  if (type.oid === DATE.oid && vector.kind === 'number' && environment.dateStyle.startsWith('ISO')) {
    const days = new Int32Array(numbersOf(vector, count));
    if (days.every((day) => day >= FIRST_PLAIN_DAY && day <= LAST_PLAIN_DAY)) {
      return { encoding: 'date', values: bytesOf(days.map((day) => day + DAYS_FROM_1970_TO_2000)), nulls };
    }
  }
  const repeating = vector.kind === 'coded' && vector.dictionary.size < count ? distinct(vector, count) : undefined;
  const texts = (repeating?.values ?? valuesOf(vector, count).slice(0, count)).map(format);
  const ends = new Uint32Array(texts.length);
  for (let index = 0, end = 0; index < texts.length; index++) ends[index] = end += texts[index].length;
  // Joined, encoded, packed and copied.
  claimMemory(4 * texts.reduce((sum, text) => sum + text.length, 0));
  const codes = repeating && bytesOf(repeating.codes);
  return { encoding: 'text', values: Buffer.from(texts.join('')), ends: bytesOf(ends), codes, nulls };
}

function nullFlags(vector: Vector, count: number): Uint8Array | undefined {
  if (vector.kind === 'number' || vector.kind === 'coded') return nullsOf(vector, count)?.subarray(0, count);
  const values = valuesOf(vector, count);
  return values.includes(null) ? new Uint8Array(count).map((_flag, row) => Number(values[row] === null)) : undefined;
}

/** With zero for NULL. */
function numbersOf(vector: Vector, count: number): Float64Array {
  if (vector.kind === 'number') {
    const { values, nulls } = vector;
    return nulls ? values.subarray(0, count).map((value, row) => (nulls[row] ? 0 : value)) : values.subarray(0, count);
  }
  const values = valuesOf(vector, count);
  return new Float64Array(count).map((_zero, row) => Number(values[row]));
}

function int64sOf(vector: Vector, count: number): Uint8Array {
  if (vector.kind !== 'number') {
    const values = valuesOf(vector, count) as readonly (number | bigint | null)[];
    return bytesOf(new BigInt64Array(count).map((_zero, row) => BigInt(values[row] ?? 0)));
  }
  const numbers = numbersOf(vector, count);
  const words = new Int32Array(2 * count);
  for (let row = 0; row < count; row++) {
    const high = Math.floor(numbers[row] / WORD);
    words[2 * row] = numbers[row] - high * WORD;
    words[2 * row + 1] = high;
  }
  return bytesOf(words);
}

/** The values that occur, and each row's place among them. */
function distinct(vector: CodedVector, count: number): { values: Value[]; codes: Int32Array } {
  const { codes: keys, nulls, dictionary } = vector;
  const places = new Int32Array(dictionary.size).fill(-1);
  const values: Value[] = [];
  const codes = new Int32Array(count);
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    const key = keys[row];
    if (places[key] < 0) places[key] = values.push(dictionary.valueAt(key)) - 1;
    codes[row] = places[key];
  }
  return { values, codes };
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}
