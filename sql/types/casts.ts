import { DatabaseError } from '../../storage/database-error.js';
import { mapElements } from './array.js';
import { checkTimestamp, isFiniteTimestamp, splitTimestamp } from './calendar.js';
import { dateToTimestamp } from './datetime.js';
import { decimalFromInteger, rescale } from './decimal.js';
import { invalidParameter, outOfRange } from './errors.js';
import { DOUBLE_DIGITS, floatRangeError, REAL_DIGITS, roundHalfEven } from './float.js';
import { inetToText, networkOf } from './inet.js';
import {
  checkBigint,
  checkInteger,
  checkSmallint,
  INT32_MAX,
  INT32_MIN,
  type Int64,
  integerFromDouble,
  normalizeInteger,
} from './integer.js';
import { jsonKind } from './json-text.js';
import { toJsonb } from './json-tree.js';
import { decimalFromDouble, decimalToDouble, formatDecimal, parseDecimal } from './numeric.js';
import { namesObjects, REFERENCE_TYPES } from './object-reference.js';
import { definitionOf, elementOf, typeName } from './registry.js';
import {
  BIGINT,
  BOOLEAN,
  BYTE_CHAR,
  CHAR,
  CIDR,
  DATE,
  DOUBLE,
  INET,
  INTEGER,
  INTERVAL,
  JSON_TEXT,
  JSONB,
  NAME,
  NODE_TREE,
  NUMERIC,
  OID,
  REAL,
  REGCLASS,
  REGPROC,
  REGPROCEDURE,
  SMALLINT,
  type SqlType,
  TEXT,
  TIME,
  TIMESTAMP,
  TIMESTAMPTZ,
  TIMETZ,
  UNKNOWN,
  VARCHAR,
} from './sql-type.js';
import { byteCharOf, byteOfChar, trimPadding, truncateName } from './text.js';
import { fromLocal, sessionZone, toLocal } from './time-zone.js';
import type { Decimal, Environment, Interval, SqlArray, Value } from './value.js';
import { withZone, type ZonedTime, zonedTimeAt } from './zoned-time.js';

export type CastContext = 'implicit' | 'assignment' | 'explicit';

export interface Cast {
  /** The weakest context in which it applies. */
  readonly context: CastContext;
  /** False if it reads the environment. */
  readonly immutable: boolean;
  /** Never called with NULL. Leaves the modifier to `applyModifier`. */
  readonly convert: (value: Value, environment: Environment) => Value;
}

const casts = new Map<string, Cast>();
const same = (value: Value): Value => value;
const IDENTITY: Cast = { context: 'implicit', immutable: true, convert: same };

/** A conversion that takes the environment is not immutable. */
function register(
  from: SqlType,
  to: SqlType,
  context: CastContext,
  convert: (value: never, environment: Environment) => Value,
): void {
  casts.set(`${from.oid}>${to.oid}`, { context, immutable: convert.length < 2, convert: convert as Cast['convert'] });
}

function floatToInteger(value: number, type: SqlType): Int64 {
  if (!Number.isFinite(value)) throw outOfRange(typeName(type));
  return integerFromDouble(roundHalfEven(value));
}

function decimalToInteger(value: Decimal, type: SqlType): Int64 {
  if (value.special) {
    throw new DatabaseError(
      '0A000',
      `cannot convert ${value.special === 'NaN' ? 'NaN' : 'infinity'} to ${typeName(type)}`,
    );
  }
  return normalizeInteger(rescale(value, 0).digits);
}

function decimalToFloat(value: Decimal, type: SqlType): number {
  const result = type === REAL ? Math.fround(decimalToDouble(value)) : decimalToDouble(value);
  if (value.special || value.digits === 0n || (Number.isFinite(result) && result !== 0)) return result;
  throw new DatabaseError('22003', `"${formatDecimal(value)}" is out of range for type ${typeName(type)}`);
}

function doubleToReal(value: number): number {
  const result = Math.fround(value);
  if (Number.isFinite(value) && !Number.isFinite(result)) throw floatRangeError('overflow');
  if (result === 0 && value !== 0) throw floatRangeError('underflow');
  return result;
}

/** Narrowest first, each with its range check. */
export const INTEGER_RANGES: readonly (readonly [SqlType, (value: Int64) => Int64])[] = [
  [SMALLINT, checkSmallint],
  [INTEGER, checkInteger],
  [BIGINT, checkBigint],
];

const IDENTIFIERS: readonly SqlType[] = [OID, ...REFERENCE_TYPES.map(({ oid }) => ({ oid, modifier: -1 }))];

INTEGER_RANGES.forEach(([type, check], rank) => {
  for (const [wider] of INTEGER_RANGES.slice(rank + 1)) {
    register(type, wider, 'implicit', same);
    register(wider, type, 'assignment', check);
  }
  register(type, NUMERIC, 'implicit', decimalFromInteger);
  register(type, DOUBLE, 'implicit', (value: Int64) => Number(value));
  register(type, REAL, 'implicit', (value: Int64) => Math.fround(Number(value)));
  register(NUMERIC, type, 'assignment', (value: Decimal) => check(decimalToInteger(value, type)));
  for (const float of [REAL, DOUBLE])
    register(float, type, 'assignment', (value: number) => check(floatToInteger(value, type)));
  for (const identifier of IDENTIFIERS) {
    register(type, identifier, 'implicit', (value: Int64) => {
      if (type === BIGINT && (value < 0 || value >= 2 ** 32)) throw outOfRange('OID');
      return (value as number) >>> 0;
    });
  }
});
for (const identifier of IDENTIFIERS) {
  register(identifier, INTEGER, 'assignment', (value: number) => value | 0);
  register(identifier, BIGINT, 'assignment', same);
  if (identifier === OID) continue;
  register(identifier, OID, 'implicit', same);
  register(OID, identifier, 'implicit', same);
}
register(REGPROC, REGPROCEDURE, 'implicit', same);
register(REGPROCEDURE, REGPROC, 'implicit', same);
for (const type of [TEXT, VARCHAR]) {
  register(type, REGCLASS, 'implicit', (text: string, environment) => definitionOf(REGCLASS).parse(text, environment));
  register(INET, type, 'assignment', inetToText);
}
register(CIDR, INET, 'implicit', same);
register(INET, CIDR, 'assignment', networkOf);
register(NODE_TREE, TEXT, 'implicit', same);
register(REAL, DOUBLE, 'implicit', same);
register(DOUBLE, REAL, 'assignment', doubleToReal);
register(REAL, NUMERIC, 'assignment', (value: number) => decimalFromDouble(value, REAL_DIGITS));
register(DOUBLE, NUMERIC, 'assignment', (value: number) => decimalFromDouble(value, DOUBLE_DIGITS));
register(NUMERIC, REAL, 'implicit', (value: Decimal) => decimalToFloat(value, REAL));
register(NUMERIC, DOUBLE, 'implicit', (value: Decimal) => decimalToFloat(value, DOUBLE));
register(BOOLEAN, INTEGER, 'explicit', (value: boolean) => Number(value));
register(INTEGER, BOOLEAN, 'explicit', (value: number) => value !== 0);

for (const type of [TEXT, VARCHAR, CHAR]) {
  const unpadded = type === CHAR ? trimPadding : (value: string) => value;
  for (const other of [TEXT, VARCHAR, CHAR]) register(type, other, 'implicit', unpadded);
  register(type, NAME, 'implicit', (value: string) => truncateName(unpadded(value)));
  register(type, BYTE_CHAR, 'assignment', (value: string) => byteCharOf(byteOfChar(value)));
  for (const other of [NAME, BYTE_CHAR]) register(other, type, type === TEXT ? 'implicit' : 'assignment', same);
  register(BOOLEAN, type, 'assignment', (value: boolean) => `${value}`);
}
register(BYTE_CHAR, INTEGER, 'explicit', (value: string) => (byteOfChar(value) << 24) >> 24);
register(INTEGER, BYTE_CHAR, 'explicit', (value: number) => {
  if (value < -128 || value > 127) throw outOfRange('"char"');
  return byteCharOf(value & 0xff);
});

function timestampToDate(value: Int64): number {
  return isFiniteTimestamp(value) ? splitTimestamp(value).days : value < 0 ? INT32_MIN : INT32_MAX;
}

function timestampToTime(value: Int64): number | null {
  return isFiniteTimestamp(value) ? splitTimestamp(value).time : null;
}

function localTimestamp(value: Int64, environment: Environment): Int64 {
  return isFiniteTimestamp(value) ? checkTimestamp(toLocal(value, sessionZone(environment))) : value;
}

register(DATE, TIMESTAMP, 'implicit', dateToTimestamp);
register(DATE, TIMESTAMPTZ, 'implicit', (value: number, environment) =>
  fromLocal(dateToTimestamp(value), sessionZone(environment)),
);
register(TIMESTAMP, TIMESTAMPTZ, 'implicit', (value: Int64, environment) => fromLocal(value, sessionZone(environment)));
register(TIMESTAMP, DATE, 'assignment', timestampToDate);
register(TIMESTAMP, TIME, 'assignment', timestampToTime);
register(TIMESTAMPTZ, TIMESTAMP, 'assignment', localTimestamp);
register(TIMESTAMPTZ, DATE, 'assignment', (value: Int64, environment) =>
  timestampToDate(localTimestamp(value, environment)),
);
register(TIMESTAMPTZ, TIME, 'assignment', (value: Int64, environment) =>
  timestampToTime(localTimestamp(value, environment)),
);
register(TIME, TIMETZ, 'implicit', (value: number, environment) =>
  withZone(value, sessionZone(environment), environment),
);
register(TIMETZ, TIME, 'assignment', ([time]: ZonedTime) => time);
register(TIMESTAMPTZ, TIMETZ, 'assignment', (value: Int64, environment) =>
  isFiniteTimestamp(value) ? zonedTimeAt(value, sessionZone(environment)) : null,
);
register(TIME, INTERVAL, 'implicit', (value: number) => ({ months: 0, days: 0, microseconds: value }));
register(INTERVAL, TIME, 'assignment', (value: Interval) => splitTimestamp(value.microseconds).time);

register(JSON_TEXT, JSONB, 'assignment', toJsonb);
register(JSONB, JSON_TEXT, 'assignment', same);
for (const type of [BOOLEAN, SMALLINT, INTEGER, BIGINT, REAL, DOUBLE, NUMERIC]) {
  const { convert } = casts.get(`${NUMERIC.oid}>${type.oid}`) ?? IDENTITY;
  register(JSONB, type, 'explicit', (value: string) => {
    const kind = jsonKind(value);
    if (kind !== (type === BOOLEAN ? 'boolean' : 'number')) {
      throw invalidParameter(`cannot cast jsonb ${kind === 'number' ? 'numeric' : kind} to type ${typeName(type)}`);
    }
    return type === BOOLEAN ? value === 'true' : (convert as (value: Decimal) => Value)(parseDecimal(value));
  });
}

/** Whether the text form of a type's values is free of the session's styles, time zone and catalog. */
function hasFixedText(type: SqlType): boolean {
  const { category, element } = definitionOf(type);
  return element ? hasFixedText(element) : !'DETP'.includes(category) && !namesObjects(type);
}

/** Casts field by field between records, or element by element between arrays. */
function findPartwiseCast(from: SqlType, to: SqlType): Cast | undefined {
  const fromElement = elementOf(from);
  const toElement = elementOf(to);
  if (fromElement && toElement) {
    const cast = findCast(fromElement, toElement);
    if (!cast || cast === IDENTITY) return cast;
    return {
      ...cast,
      convert: (array, environment) => mapElements(array as SqlArray, (value) => cast.convert(value, environment)),
    };
  }
  const targets = to.fields;
  if (from.oid !== to.oid || !from.fields || from.fields.length !== targets?.length) return undefined;
  const parts = from.fields.map((field, i) => findCast(field.type, targets[i].type));
  if (parts.every((part) => part === IDENTITY)) return IDENTITY;
  if (!parts.every((part): part is Cast => part?.context === 'implicit')) return undefined;
  return {
    context: 'implicit',
    immutable: parts.every((part) => part.immutable),
    convert: (record, environment) =>
      (record as Value[]).map((value, i) => (value === null ? null : parts[i].convert(value, environment))),
  };
}

/** Includes a type to itself, casts through text, from `unknown`, and between arrays. */
export function findCast(from: SqlType, to: SqlType): Cast | undefined {
  if (from.oid === to.oid && !(from.fields && to.fields)) return IDENTITY;
  const direct = casts.get(`${from.oid}>${to.oid}`) ?? findPartwiseCast(from, to);
  if (direct) return direct;
  const source = definitionOf(from);
  const target = definitionOf(to);
  if (from.oid === UNKNOWN.oid || source.category === 'S') {
    return {
      context: from.oid === UNKNOWN.oid ? 'implicit' : 'explicit',
      immutable: hasFixedText(to),
      convert: (text, environment) => target.parse(text as string, environment),
    };
  }
  if (target.category !== 'S') return undefined;
  return {
    context: 'assignment',
    immutable: hasFixedText(from),
    convert: (value, environment) => target.parse(source.format(value, environment), environment),
  };
}

/** The casts between two particular types, as `pg_cast` lists them. */
export function registeredCasts(): { from: number; to: number; context: CastContext; keepsValue: boolean }[] {
  return [...casts].map(([key, { context, convert }]) => {
    const [from, to] = key.split('>').map(Number);
    return { from, to, context, keepsValue: convert === same };
  });
}
