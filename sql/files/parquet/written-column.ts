/** What a column of SQL becomes in a Parquet file. A value is written exactly, as text if no other type can hold it. */
import type { SchemaElement } from 'hyparquet-writer';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { nestItems } from '../../types/array-text.js';
import { isFiniteDate, isFiniteTimestamp, UNIX_EPOCH_DAYS } from '../../types/calendar.js';
import { rescale, wholeDigits } from '../../types/decimal.js';
import { INT32_MAX, INT64_MAX, type Int64 } from '../../types/integer.js';
import { numericPrecision, numericScale } from '../../types/numeric.js';
import { arrayOf, definitionOf, elementOf } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Interval, SqlArray, Value } from '../../types/value.js';
import type { FileColumn } from '../file-format.js';
import { UNIX_EPOCH } from './leaf-type.js';

/** Other programs read a wider decimal as a double, or not at all. */
const WIDEST_DECIMAL = 38;

/** What the values of a column need, where its type does not tell. Plain data. */
export interface Survey {
  wholeDigits: number;
  scale: number;
  needsText: boolean;
  /** Of the arrays that are not empty: the fewest and the most dimensions. */
  fewestDimensions: number;
  mostDimensions: number;
}

interface WrittenLeaf {
  readonly element: Omit<SchemaElement, 'name'>;
  /** The value as hyparquet-writer takes it. */
  stored(value: Value): unknown;
}

export interface WrittenColumn {
  readonly elements: readonly SchemaElement[];
  stored(value: Value): unknown;
}

const same = (value: Value): Value => value;
const toBigInt = (value: Value): bigint => BigInt(value as Int64);
const STRING: WrittenLeaf['element'] = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } };

const JSON_LEAF: WrittenLeaf = {
  element: { type: 'BYTE_ARRAY', converted_type: 'JSON', logical_type: { type: 'JSON' } },
  stored: same,
};

function timestamp(isAdjustedToUTC: boolean): WrittenLeaf {
  return {
    element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC, unit: 'MICROS' } },
    stored(value) {
      if (!isFiniteTimestamp(value as Int64)) return (value as bigint) < 0n ? -INT64_MAX : INT64_MAX;
      const stored = toBigInt(value) - UNIX_EPOCH;
      if (stored >= INT64_MAX) throw new DatabaseError('22008', 'timestamp out of range for Parquet');
      return stored;
    },
  };
}

const LEAVES = new Map<number, WrittenLeaf>([
  [types.BOOLEAN.oid, { element: { type: 'BOOLEAN' }, stored: same }],
  [types.SMALLINT.oid, { element: { type: 'INT32', converted_type: 'INT_16' }, stored: same }],
  [types.INTEGER.oid, { element: { type: 'INT32' }, stored: same }],
  [types.BIGINT.oid, { element: { type: 'INT64' }, stored: toBigInt }],
  [types.OID.oid, { element: { type: 'INT64' }, stored: toBigInt }],
  [types.REAL.oid, { element: { type: 'FLOAT' }, stored: same }],
  [types.DOUBLE.oid, { element: { type: 'DOUBLE' }, stored: same }],
  [types.BYTEA.oid, { element: { type: 'BYTE_ARRAY' }, stored: (value) => new Uint8Array(value as Uint8Array) }],
  [types.JSON_TEXT.oid, JSON_LEAF],
  [types.JSONB.oid, JSON_LEAF],
  [types.TIMESTAMP.oid, timestamp(false)],
  [types.TIMESTAMPTZ.oid, timestamp(true)],
  [
    types.DATE.oid,
    {
      element: { type: 'INT32', converted_type: 'DATE', logical_type: { type: 'DATE' } },
      stored: (days) =>
        isFiniteDate(days as number) ? (days as number) - UNIX_EPOCH_DAYS : Math.sign(days as number) * INT32_MAX,
    },
  ],
  [
    types.TIME.oid,
    {
      element: { type: 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit: 'MICROS' } },
      stored: toBigInt,
    },
  ],
  [
    types.UUID.oid,
    { element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } }, stored: same },
  ],
  [
    types.INTERVAL.oid,
    {
      element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
      stored(value) {
        const { months, days, microseconds } = value as Interval;
        return new Uint8Array(Uint32Array.of(months, days, Number(microseconds) / 1000).buffer);
      },
    },
  ],
]);

function decimal(precision: number, scale: number): WrittenLeaf {
  const type = precision <= 9 ? 'INT32' : precision <= 18 ? 'INT64' : 'FIXED_LEN_BYTE_ARRAY';
  return {
    element: {
      type,
      type_length: precision > 18 ? 16 : undefined,
      converted_type: 'DECIMAL',
      precision,
      scale,
      logical_type: { type: 'DECIMAL', precision, scale },
    },
    stored(value) {
      if (!(value as Decimal).special) return rescale(value as Decimal, scale).digits;
      throw unsupported('NaN in a Parquet decimal', { hint: 'Cast the column to numeric without a precision.' });
    },
  };
}

function declaredDecimal({ oid, modifier }: SqlType): WrittenLeaf | undefined {
  if (oid !== types.NUMERIC.oid || modifier < 0) return undefined;
  const [precision, scale] = [numericPrecision(modifier), numericScale(modifier)];
  return precision <= WIDEST_DECIMAL && scale >= 0 && scale <= precision ? decimal(precision, scale) : undefined;
}

/** The type in which a column's values are handed over: its own, or text where Parquet has nothing like it. */
export function handedType(type: SqlType): SqlType {
  const element = elementOf(type);
  const { oid } = element ?? type;
  if (LEAVES.has(oid) || oid === types.NUMERIC.oid) return type;
  // The vectors of the catalog have elements, but not the text of an array.
  return element && arrayOf(element).oid === type.oid ? arrayOf(types.TEXT) : types.TEXT;
}

/** These and the following take a handed type. */
export function needsSurvey(type: SqlType): boolean {
  if (type.oid === types.NUMERIC.oid) return !declaredDecimal(type);
  return type.oid === types.INTERVAL.oid || elementOf(type) !== undefined;
}

export function emptySurvey(): Survey {
  return { wholeDigits: 0, scale: 0, needsText: false, fewestDimensions: Infinity, mostDimensions: 0 };
}

export function addToSurvey(survey: Survey, type: SqlType, value: Value): void {
  if (value === null) return;
  const element = elementOf(type);
  if (element) {
    const { elements, dimensions } = value as SqlArray;
    if (dimensions.length > 0) survey.fewestDimensions = Math.min(survey.fewestDimensions, dimensions.length);
    survey.mostDimensions = Math.max(survey.mostDimensions, dimensions.length);
    for (const item of elements) addToSurvey(survey, element, item);
  } else if (type.oid === types.INTERVAL.oid) {
    // Parquet's interval is three unsigned words, the last of milliseconds.
    const { months, days, microseconds } = value as Interval;
    const parts = [months, days, Number(microseconds) / 1000];
    survey.needsText ||= parts.some((part) => part >>> 0 !== part);
  } else if (type.oid === types.NUMERIC.oid) {
    survey.needsText ||= (value as Decimal).special !== undefined;
    survey.wholeDigits = Math.max(survey.wholeDigits, wholeDigits(value as Decimal));
    survey.scale = Math.max(survey.scale, (value as Decimal).scale);
  }
}

function asText(type: SqlType): WrittenLeaf {
  const definition = definitionOf(type);
  return { element: STRING, stored: (value) => definition.format(value, IMMUTABLE_FRAME.environment) };
}

function leafFor(type: SqlType, survey: Survey): WrittenLeaf {
  if (survey.needsText) return asText(type);
  if (type.oid !== types.NUMERIC.oid) return LEAVES.get(type.oid) ?? asText(type);
  const fits = survey.wholeDigits + survey.scale <= WIDEST_DECIMAL;
  return declaredDecimal(type) ?? (fits ? decimal(WIDEST_DECIMAL, survey.scale) : asText(type));
}

export function writtenColumn({ name, type }: FileColumn, survey: Survey): WrittenColumn {
  const element = elementOf(type);
  const isMixed = survey.fewestDimensions < survey.mostDimensions;
  const leaf = isMixed ? asText(type) : leafFor(element ?? type, survey);
  const depth = element && !isMixed ? Math.max(1, survey.mostDimensions) : 0;
  const elements: SchemaElement[] = [];
  for (let level = 0; level <= depth; level++) {
    const own = { name: level === 0 ? name : 'element', repetition_type: 'OPTIONAL' } as const;
    if (level === depth) elements.push({ ...own, ...leaf.element });
    else {
      elements.push({ ...own, num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } });
      elements.push({ name: 'list', repetition_type: 'REPEATED', num_children: 1 });
    }
  }
  const storedLeaf = (value: Value): unknown => (value === null ? null : leaf.stored(value));
  const storedList = (value: Value): unknown => {
    if (value === null) return null;
    const { elements: items, dimensions } = value as SqlArray;
    return items.length === 0 ? [] : nestItems(items.map(storedLeaf), dimensions, (group) => group);
  };
  return { elements, stored: depth > 0 ? storedList : storedLeaf };
}
