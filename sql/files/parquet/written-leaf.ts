/** How a value goes from PostgreSQL's binary form into Parquet's. */
import type { SchemaElement } from 'hyparquet-writer';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { POWERS_OF_TEN } from '../../execute/vectors/vector.js';
import { isFiniteDate, isFiniteTimestamp, UNIX_EPOCH_DAYS } from '../../types/calendar.js';
import { rescale } from '../../types/decimal.js';
import { INT32_MAX, INT64_MAX } from '../../types/integer.js';
import { NUMERIC_TYPE } from '../../types/numeric.js';
import { definitionOf } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal } from '../../types/value.js';
import { UNIX_EPOCH } from './leaf-type.js';
import type { PlainValues } from './plain-values.js';

export interface WrittenLeaf {
  readonly element: Omit<SchemaElement, 'name'>;
  put(out: PlainValues, input: Buffer, start: number, end: number): void;
}

const NEGATIVE_NUMERIC = 0x4000;
const UNIX_EPOCH_NUMBER = Number(UNIX_EPOCH);
const STRING: WrittenLeaf['element'] = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };
const JSON_TEXT: WrittenLeaf['element'] = {
  type: 'BYTE_ARRAY',
  converted_type: 'JSON',
  logical_type: { type: 'JSON' },
};

const copied: WrittenLeaf['put'] = (out, input, start, end) => out.addBytes(input, start, end);
const reversed: WrittenLeaf['put'] = (out, input, start, end) => out.addReversed(input, start, end);
const array: WrittenLeaf['put'] = (out, input, start, end) => out.addArray(input, start, end);

const date: WrittenLeaf['put'] = (out, input, start) => {
  const days = input.readInt32BE(start);
  out.addInt32(isFiniteDate(days) ? days - UNIX_EPOCH_DAYS : Math.sign(days) * INT32_MAX);
};

const timestamp: WrittenLeaf['put'] = (out, input, start) => {
  const near = input.readInt32BE(start) * 2 ** 32 + input.readUInt32BE(start + 4);
  if (Math.abs(near) < 2 ** 52) return out.addInt64(near - UNIX_EPOCH_NUMBER);
  const value = input.readBigInt64BE(start);
  if (!isFiniteTimestamp(value)) return out.addInt64(value < 0n ? -INT64_MAX : INT64_MAX);
  if (value - UNIX_EPOCH >= INT64_MAX) throw new DatabaseError('22008', 'timestamp out of range for Parquet');
  out.addInt64(value - UNIX_EPOCH);
};

/** From microseconds, days and months, to months, days and milliseconds. */
const interval: WrittenLeaf['put'] = (out, input, start) => {
  const at = out.add(12);
  out.view.setInt32(at, input.readInt32BE(start + 12), true);
  out.view.setInt32(at + 4, input.readInt32BE(start + 8), true);
  out.view.setUint32(at + 8, Number(input.readBigInt64BE(start) / 1000n), true);
};

function leaf(element: WrittenLeaf['element'], put: WrittenLeaf['put']): WrittenLeaf {
  return { element, put };
}

function clock(type: 'TIME' | 'TIMESTAMP', isAdjustedToUTC: boolean): WrittenLeaf['element'] {
  return { type: 'INT64', logical_type: { type, isAdjustedToUTC, unit: 'MICROS' } };
}

/** By the oid of the types that have just one form. */
export const WRITTEN_LEAVES: ReadonlyMap<number, WrittenLeaf> = new Map([
  [types.BOOLEAN.oid, leaf({ type: 'BOOLEAN' }, copied)],
  [
    types.SMALLINT.oid,
    leaf({ type: 'INT32', converted_type: 'INT_16' }, (out, input, start) => out.addInt32(input.readInt16BE(start))),
  ],
  [types.INTEGER.oid, leaf({ type: 'INT32' }, reversed)],
  [types.BIGINT.oid, leaf({ type: 'INT64' }, reversed)],
  [types.OID.oid, leaf({ type: 'INT64' }, (out, input, start) => out.addInt64(input.readUInt32BE(start)))],
  [types.REAL.oid, leaf({ type: 'FLOAT' }, reversed)],
  [types.DOUBLE.oid, leaf({ type: 'DOUBLE' }, reversed)],
  [types.TEXT.oid, leaf(STRING, array)],
  [types.BYTEA.oid, leaf({ type: 'BYTE_ARRAY' }, array)],
  [types.JSON_TEXT.oid, leaf(JSON_TEXT, array)],
  // Its first byte is a version.
  [types.JSONB.oid, leaf(JSON_TEXT, (out, input, start, end) => out.addArray(input, start + 1, end))],
  [types.DATE.oid, leaf({ type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } }, date)],
  [types.TIME.oid, leaf(clock('TIME', false), reversed)],
  [types.TIMESTAMP.oid, leaf(clock('TIMESTAMP', false), timestamp)],
  [types.TIMESTAMPTZ.oid, leaf(clock('TIMESTAMP', true), timestamp)],
  [types.UUID.oid, leaf({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } }, copied)],
  [types.INTERVAL.oid, leaf({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' }, interval)],
]);

/** A numeric is a count of groups of four digits, the weight of the first, a sign, a scale, and the groups. */
function digitsOf(input: Buffer, start: number, end: number, scale: number): number | bigint {
  const sign = input.readUInt16BE(start + 4);
  if (sign > NEGATIVE_NUMERIC) {
    throw unsupported('NaN in a Parquet decimal', { hint: 'Cast the column to numeric without a precision.' });
  }
  let groups = 0;
  for (let at = start + 8; at < end; at += 2) groups = groups * 10_000 + input.readUInt16BE(at);
  const shift = 4 * (input.readInt16BE(start + 2) + 1 - input.readUInt16BE(start)) + scale;
  const digits = shift < 0 ? groups / POWERS_OF_TEN[-shift] : groups * POWERS_OF_TEN[shift];
  if (Number.isSafeInteger(groups) && Number.isSafeInteger(digits)) return sign === 0 ? digits : -digits;
  return rescale(NUMERIC_TYPE.receive(input.subarray(start, end)) as Decimal, scale).digits;
}

export function decimalLeaf(precision: number, scale: number): WrittenLeaf {
  const meaning = {
    converted_type: 'DECIMAL',
    precision,
    scale,
    logical_type: { type: 'DECIMAL', precision, scale },
  } as const;
  if (precision <= 9) {
    return leaf({ type: 'INT32', ...meaning }, (out, input, start, end) =>
      out.addInt32(Number(digitsOf(input, start, end, scale))),
    );
  }
  if (precision <= 18) {
    return leaf({ type: 'INT64', ...meaning }, (out, input, start, end) =>
      out.addInt64(digitsOf(input, start, end, scale)),
    );
  }
  return leaf({ type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, ...meaning }, (out, input, start, end) => {
    const [digits, at] = [BigInt(digitsOf(input, start, end, scale)), out.add(16)];
    out.view.setBigInt64(at, digits >> 64n);
    out.view.setBigInt64(at + 8, digits);
  });
}

export function textLeaf(type: SqlType): WrittenLeaf {
  const definition = definitionOf(type);
  return leaf(STRING, (out, input, start, end) => {
    const value = definition.receive(input.subarray(start, end));
    const text = Buffer.from(definition.format(value, IMMUTABLE_FRAME.environment));
    out.addArray(text, 0, text.length);
  });
}
