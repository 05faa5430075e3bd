/**
 * Encodes whole batches as DataRow messages. Each column is first encoded in a loop of its own, then the sizes give
 * each row its place, and the fields are copied there. Any column without a loop for its form goes through its type.
 */
import { dataViewOf } from '../../../storage/memory/views.js';
import { definitionOf } from '../../types/registry.js';
import {
  BIGINT,
  DATE,
  DOUBLE,
  INTEGER,
  NUMERIC,
  SMALLINT,
  TEXT,
  TIMESTAMP,
  TIMESTAMPTZ,
  VARCHAR,
  type SqlType,
} from '../../types/sql-type.js';
import { sessionZone } from '../../types/time-zone.js';
import type { Environment, Value } from '../../types/value.js';
import { DATA_ROW } from '../data-rows.js';
import { pool } from '../vectors/pool.js';
import { nullsOf, valuesOf, type NumberVector, type Vector } from '../vectors/vector.js';
import { FieldBuffer, type Fields } from './fields.js';
import { MOST_DECIMALS, writeBinary, writeDecimals, writeDoubles } from './number-fields.js';
import { writeDates, writeTimestamps } from './time-fields.js';

type ColumnWriter<Form = Vector> = (vector: Form, count: number) => void;

/** The type, the length and the number of fields. */
const HEADER_BYTES = 7;
const LONG_FIELD = 256;
const EXACT_TYPES = [SMALLINT, INTEGER, BIGINT, NUMERIC].map((type) => type.oid);
const PLAIN_BINARY_TYPES = [SMALLINT, INTEGER, BIGINT, DOUBLE, DATE, TIMESTAMP, TIMESTAMPTZ].map((type) => type.oid);

const out = new FieldBuffer();

function numbersWriter(
  type: SqlType,
  binary: boolean,
  environment: Environment,
): ColumnWriter<NumberVector> | undefined {
  const { oid } = type;
  const definition = definitionOf(type);
  if (binary) {
    if (!PLAIN_BINARY_TYPES.includes(oid)) return undefined;
    return (vector, count) => writeBinary(out, vector, count, definition.length);
  }
  const format = (value: number): string => definition.format(value, environment);
  if (EXACT_TYPES.includes(oid)) return (vector, count) => writeDecimals(out, vector, count);
  if (oid === DOUBLE.oid && environment.extraFloatDigits > 0) {
    return (vector, count) => writeDoubles(out, vector, count, format);
  }
  if (!environment.dateStyle.startsWith('ISO')) return undefined;
  if (oid === DATE.oid) return (vector, count) => writeDates(out, vector, count, format);
  if (oid !== TIMESTAMP.oid && oid !== TIMESTAMPTZ.oid) return undefined;
  const zone = oid === TIMESTAMPTZ.oid ? sessionZone(environment) : undefined;
  return (vector, count) => writeTimestamps(out, vector, count, format, zone);
}

function columnWriter(type: SqlType, binary: boolean, environment: Environment): ColumnWriter {
  const definition = definitionOf(type);
  const numbers = numbersWriter(type, binary, environment);
  const isText = type.oid === TEXT.oid || type.oid === VARCHAR.oid;
  const textOf = (value: Value): string =>
    value === null ? '' : isText ? (value as string) : definition.format(value, environment);
  return (vector, count) => {
    if (numbers && vector.kind === 'number' && !vector.shown && vector.scale <= MOST_DECIMALS) {
      return numbers(vector, count);
    }
    if (isText && vector.kind === 'coded' && vector.dictionary.copyTexts?.(vector.codes, count, out)) return;
    const values = valuesOf(vector, count).slice(0, count);
    if (isText || !binary) out.setTexts(values.map(textOf));
    else for (const value of values) out.add(value === null ? null : definition.send(value));
  };
}

/** `allocate` gives the room for a batch's messages, which may hold anything. */
export function dataBatchWriter(
  types: readonly SqlType[],
  binary: readonly boolean[],
  environment: Environment,
  allocate: (length: number) => Uint8Array,
): (vectors: readonly Vector[], count: number) => Uint8Array {
  const writers = types.map((type, column) => columnWriter(type, binary[column] === true, environment));
  return (vectors, count) => {
    const mark = pool.mark();
    const lengths = pool.int32s().fill(HEADER_BYTES + 4 * types.length, 0, count);
    out.clear();
    const columns = writers.map((write, column) => {
      const fields = out.startColumn();
      write(vectors[column], count);
      addSizes(fields.sizes, nullsOf(vectors[column], count), count, lengths);
      return fields;
    });
    const cursors = pool.int32s();
    const total = placeRows(lengths, count, cursors);
    // A word's copy may reach past its field, into what is written later, or past the last one.
    const messages = allocate(total + 4);
    const view = dataViewOf(messages);
    for (const fields of columns) copyFields(fields, count, messages, view, cursors);
    putHeaders(lengths, count, types.length, view);
    pool.release(mark);
    return messages.subarray(0, total);
  };
}

function addSizes(sizes: Int32Array, nulls: Uint8Array | undefined, count: number, lengths: Int32Array): void {
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) sizes[row] = -1;
    else lengths[row] += sizes[row];
  }
}

function placeRows(lengths: Int32Array, count: number, cursors: Int32Array): number {
  let total = 0;
  for (let row = 0; row < count; total += lengths[row++]) cursors[row] = total + HEADER_BYTES;
  return total;
}

function copyFields(
  { starts, sizes }: Fields,
  count: number,
  messages: Uint8Array,
  target: DataView,
  cursors: Int32Array,
): void {
  const source = out.view;
  for (let row = 0; row < count; row++) {
    const start = starts[row];
    const size = sizes[row];
    const at = cursors[row] + 4;
    target.setInt32(at - 4, size);
    if (size > LONG_FIELD) messages.set(out.bytes.subarray(start, start + size), at);
    else
      for (let done = 0; done < size; done += 4) target.setInt32(at + done, source.getInt32(start + done, true), true);
    cursors[row] = size > 0 ? at + size : at;
  }
}

function putHeaders(lengths: Int32Array, count: number, fields: number, view: DataView): void {
  for (let row = 0, at = 0; row < count; at += lengths[row++]) {
    view.setUint8(at, DATA_ROW);
    view.setInt32(at + 1, lengths[row] - 1);
    view.setInt16(at + 5, fields);
  }
}
