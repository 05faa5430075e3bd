import { numericPrecision, numericScale } from './numeric.js';
import {
  BIGINT,
  CHAR,
  DATE,
  DOUBLE,
  INTEGER,
  INTERVAL,
  NUMERIC,
  REAL,
  SMALLINT,
  type SqlType,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TIMETZ,
  VARCHAR,
} from './sql-type.js';

const BINARY_PRECISIONS = new Map([
  [SMALLINT.oid, 16],
  [INTEGER.oid, 32],
  [BIGINT.oid, 64],
  [REAL.oid, 24],
  [DOUBLE.oid, 53],
]);
const LONGEST_TEXT_BYTES = 2 ** 30;
const FULL_PRECISION = 6;

function isOneOf({ oid }: SqlType, ...types: SqlType[]): boolean {
  return types.some((type) => type.oid === oid);
}

function isBoundedNumeric(type: SqlType): boolean {
  return isOneOf(type, NUMERIC) && type.modifier >= 0;
}

/** What `information_schema` says about a type, under the names of its functions. NULL where one does not apply. */
export const typeFacts = {
  char_max_length: (type) => (isOneOf(type, CHAR, VARCHAR) && type.modifier >= 0 ? type.modifier - 4 : null),
  char_octet_length: (type) =>
    isOneOf(type, TEXT, CHAR, VARCHAR) ? (type.modifier < 0 ? LONGEST_TEXT_BYTES : 4 * (type.modifier - 4)) : null,
  numeric_precision: (type) =>
    isBoundedNumeric(type) ? numericPrecision(type.modifier) : (BINARY_PRECISIONS.get(type.oid) ?? null),
  numeric_precision_radix: (type) => (isOneOf(type, NUMERIC) ? 10 : BINARY_PRECISIONS.has(type.oid) ? 2 : null),
  numeric_scale: (type) =>
    isBoundedNumeric(type) ? numericScale(type.modifier) : isOneOf(type, SMALLINT, INTEGER, BIGINT) ? 0 : null,
  datetime_precision(type) {
    if (!isOneOf(type, TIME, TIMETZ, TIMESTAMP, TIMESTAMPTZ, INTERVAL)) return isOneOf(type, DATE) ? 0 : null;
    return Math.min(type.modifier & 0xffff, FULL_PRECISION);
  },
} satisfies Record<string, (type: SqlType) => number | null>;
