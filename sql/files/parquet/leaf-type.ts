/** What a Parquet type is in SQL, and how its stored values become SQL's. */
import type { ParquetType } from 'hyparquet';
import { ConvertedTypes, ParquetTypes } from 'hyparquet/src/constants.js';
import { parseFloat16 } from 'hyparquet/src/convert.js';
import { DatabaseError } from '../../../storage/database-error.js';
import { checkTimestamp, DAY, isDateInRange, JULIAN_EPOCH, UNIX_EPOCH_DAYS } from '../../types/calendar.js';
import { checkDate } from '../../types/datetime.js';
import { checkSmallint, INT32_MAX, INT32_MIN, INT64_MAX, INT64_MIN, normalizeInteger } from '../../types/integer.js';
import { checkJson } from '../../types/json-text.js';
import { toJsonb } from '../../types/json-tree.js';
import { applyModifier, definitionOf, typeNamed } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { receiveText } from '../../types/text.js';
import type { Decimal, Value } from '../../types/value.js';
import * as loaders from './number-loaders.js';
import type { StoredValues } from './stored-values.js';
import type { Struct } from './thrift.js';

/** A shortcut to `valueAt`: a value is `loaded * factor + shift`, if that is within the bounds. */
interface NumberRule {
  readonly load: loaders.NumberLoader;
  readonly factor: number;
  readonly shift: number;
  readonly min: number;
  readonly max: number;
  readonly scale: number;
}

interface Meaning {
  readonly type: SqlType;
  valueAt(values: StoredValues, index: number): Value;
  readonly numbers?: NumberRule;
  /** Set if statistics are in the SQL type's order: only the newer kind, or also the one that compared signed values. */
  readonly statistics?: 'newer' | 'all';
  /** The only stored form of a value, for Bloom filters: an integer, or bytes. Undefined if that is not sure. */
  stored?(value: Value): bigint | Uint8Array | undefined;
}

export interface LeafType extends Meaning {
  readonly physical: ParquetType;
  /** In bytes; 0 where each value has its own. */
  readonly width: number;
}

/** 1970 as a timestamp. */
export const UNIX_EPOCH = BigInt(UNIX_EPOCH_DAYS * DAY);
/** Leaves room for `shift`, so that the number was exact before it too. */
const EXACT = 2 ** 53 - 2 ** 50;
const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };
const WIDEST_NUMERIC = 1000;

type Unit = 'MILLIS' | 'MICROS' | 'NANOS';

function rule(load: NumberRule['load'], limit: number, rest?: Partial<NumberRule>): NumberRule {
  return { load, factor: 1, shift: 0, min: -limit, max: limit, scale: 0, ...rest };
}

function signedAt(values: StoredValues, index: number): bigint {
  const { view, width } = values;
  return width === 4 ? BigInt(view.getInt32(4 * index, true)) : view.getBigInt64(8 * index, true);
}

function bigEndianAt(values: StoredValues, index: number): bigint {
  const bytes = values.bytesOf(index);
  return bytes.length === 0 ? 0n : BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`));
}

function textAt(values: StoredValues, index: number): string {
  const text = values.bytes.toString('utf8', values.startOf(index), values.endOf(index));
  return text.includes('\ufffd') || text.includes('\0') ? receiveText(values.bytesOf(index)) : text;
}

export const TEXT: Meaning = {
  type: types.TEXT,
  valueAt: textAt,
  statistics: 'newer',
  stored: (value) => Buffer.from(value as string),
};

const BYTES: Meaning = {
  type: types.BYTEA,
  valueAt: (values, index) => new Uint8Array(values.bytesOf(index)),
  statistics: 'newer',
  stored: (value) => value as Uint8Array,
};

const JSON_VALUE: Meaning = {
  type: types.JSONB,
  valueAt: (values, index) => toJsonb(checkJson(textAt(values, index))),
};

const UUID: Meaning = {
  type: types.UUID,
  valueAt: (values, index) => definitionOf(types.UUID).receive(values.bytesOf(index)),
  statistics: 'newer',
  stored: (value) => definitionOf(types.UUID).send(value),
};

const INTERVAL: Meaning = {
  type: types.INTERVAL,
  valueAt: ({ view }, index) => ({
    months: view.getInt32(12 * index, true),
    days: view.getInt32(12 * index + 4, true),
    microseconds: 1000 * view.getUint32(12 * index + 8, true),
  }),
};

/** Nanoseconds of the day, then the Julian day. */
const INT96: Meaning = {
  type: types.TIMESTAMP,
  valueAt({ view }, index) {
    const days = BigInt(view.getInt32(12 * index + 8, true) - JULIAN_EPOCH);
    return checkTimestamp(normalizeInteger(days * BigInt(DAY) + view.getBigInt64(12 * index, true) / 1000n));
  },
  numbers: rule(loaders.loadInt96s, EXACT),
};

/** The ends of the stored range stand for the infinities, as in DuckDB. */
const DATE: Meaning = {
  type: types.DATE,
  valueAt({ view }, index) {
    const days = view.getInt32(4 * index, true);
    if (Math.abs(days) >= INT32_MAX) return days < 0 ? INT32_MIN : INT32_MAX;
    return checkDate(days + UNIX_EPOCH_DAYS);
  },
  numbers: rule(loaders.loadInt32s, JULIAN_EPOCH, { shift: UNIX_EPOCH_DAYS }),
  statistics: 'all',
  stored: (days) => (isDateInRange(days as number) ? BigInt((days as number) - UNIX_EPOCH_DAYS) : undefined),
};

function inMicroseconds(stored: bigint, unit: Unit): bigint {
  return unit === 'MILLIS' ? stored * 1000n : unit === 'NANOS' ? stored / 1000n : stored;
}

function clockRule(unit: Unit, width: number, rest: Partial<NumberRule>): NumberRule {
  const load = unit === 'NANOS' ? loaders.loadNanoseconds : width === 4 ? loaders.loadInt32s : loaders.loadInt64s;
  return rule(load, EXACT, { factor: unit === 'MILLIS' ? 1000 : 1, ...rest });
}

function timestamp(unit: Unit, isZoned: boolean): Meaning {
  return {
    type: isZoned ? types.TIMESTAMPTZ : types.TIMESTAMP,
    valueAt(values, index) {
      const stored = signedAt(values, index);
      if (stored === INT64_MAX || stored <= -INT64_MAX) return stored < 0n ? INT64_MIN : INT64_MAX;
      return checkTimestamp(normalizeInteger(inMicroseconds(stored, unit) + UNIX_EPOCH));
    },
    numbers: clockRule(unit, 8, { shift: Number(UNIX_EPOCH) }),
    statistics: 'all',
    stored: (value) =>
      typeof value === 'number' && unit !== 'NANOS'
        ? (BigInt(value) - UNIX_EPOCH) / inMicroseconds(1n, unit)
        : undefined,
  };
}

function time(unit: Unit, width: number, isZoned: boolean): Meaning {
  const timeAt = (values: StoredValues, index: number): number => {
    const value = Number(inMicroseconds(signedAt(values, index), unit));
    if (value < 0 || value > DAY) throw new DatabaseError('22008', 'time out of range');
    return value;
  };
  if (isZoned) return { type: types.TIMETZ, valueAt: (values, index) => [timeAt(values, index), 0] };
  return {
    type: types.TIME,
    valueAt: timeAt,
    numbers: clockRule(unit, width, { min: 0, max: DAY }),
    statistics: 'all',
  };
}

function decimal(precision: number, scale: number, physical: ParquetType, width: number): Meaning {
  if (!(scale >= 0 && precision >= Math.max(1, scale) && precision <= WIDEST_NUMERIC)) {
    throw new Error(`its schema has a decimal of precision ${precision} and scale ${scale}`);
  }
  const type = typeNamed('numeric', [precision, scale])!;
  const isInteger = physical === 'INT32' || physical === 'INT64';
  const digitsAt = isInteger ? signedAt : bigEndianAt;
  const load = !isInteger ? loaders.loadBigEndian : width === 4 ? loaders.loadInt32s : loaders.loadInt64s;
  return {
    type,
    valueAt: (values, index) => applyModifier(type, { digits: digitsAt(values, index), scale }, false),
    numbers: scale <= 22 ? rule(load, Math.min(EXACT, 10 ** precision - 1), { scale }) : undefined,
    statistics: isInteger ? 'all' : 'newer',
    stored: (value) => (isInteger && !(value as Decimal).special ? (value as Decimal).digits : undefined),
  };
}

function integer(bits: number, isSigned: boolean, width: number): Meaning {
  const stored = (value: Value): bigint => BigInt(value as number | bigint);
  const statistics = isSigned ? 'all' : 'newer';
  if (width === 8 && !isSigned) {
    return {
      type: typeNamed('numeric', [20, 0])!,
      valueAt: ({ view }, index) => ({ digits: view.getBigUint64(8 * index, true), scale: 0 }),
      numbers: rule(loaders.loadInt64s, EXACT, { min: 0 }),
      statistics,
    };
  }
  const meaning = (type: SqlType, numbers: NumberRule, valueAt: Meaning['valueAt']): Meaning => ({
    type,
    numbers,
    valueAt,
    statistics,
    stored,
  });
  if (width === 8) {
    return meaning(types.BIGINT, rule(loaders.loadInt64s, EXACT), (values, at) =>
      normalizeInteger(signedAt(values, at)),
    );
  }
  if (!isSigned && bits >= 32) {
    return meaning(types.BIGINT, rule(loaders.loadUint32s, EXACT), ({ view }, at) => view.getUint32(4 * at, true));
  }
  if (bits > (isSigned ? 16 : 8)) {
    return meaning(types.INTEGER, rule(loaders.loadInt32s, EXACT), ({ view }, at) => view.getInt32(4 * at, true));
  }
  const numbers = rule(loaders.loadInt32s, 2 ** 15 - 1);
  return meaning(types.SMALLINT, numbers, ({ view }, at) => checkSmallint(view.getInt32(4 * at, true)));
}

const UNANNOTATED: Partial<Record<ParquetType, Meaning>> = {
  BOOLEAN: {
    type: types.BOOLEAN,
    valueAt: ({ bytes }, index) => bytes[index] === 1,
    numbers: rule(loaders.loadBooleans, 1),
    statistics: 'all',
  },
  FLOAT: {
    type: types.REAL,
    valueAt: ({ view }, index) => view.getFloat32(4 * index, true),
    numbers: rule(loaders.loadFloats, Infinity),
    statistics: 'all',
    stored: (value) => new Uint8Array(Float32Array.of(value as number).buffer),
  },
  DOUBLE: {
    type: types.DOUBLE,
    valueAt: ({ view }, index) => view.getFloat64(8 * index, true),
    numbers: rule(loaders.loadDoubles, Infinity),
    statistics: 'all',
    stored: (value) => new Uint8Array(Float64Array.of(value as number).buffer),
  },
  INT96,
};

/** A logical type has the say. Older writers give only a converted one, and some give neither. */
function meaningOf(element: Struct, physical: ParquetType, width: number): Meaning {
  const plain = UNANNOTATED[physical];
  if (plain) return plain;
  const logical = element.struct(10);
  const converted = ConvertedTypes[element.number(6) ?? -1] ?? '';
  const declared = logical?.struct(5);
  if (declared) return decimal(declared.size(2), declared.number(1) ?? 0, physical, width);
  if (converted === 'DECIMAL') return decimal(element.size(8), element.number(7) ?? 0, physical, width);
  if (physical === 'INT32' || physical === 'INT64') {
    const clock = logical?.struct(7) ?? logical?.struct(8);
    const isMillis = clock ? clock.struct(2)?.struct(1) : converted.endsWith('MILLIS');
    const unit = isMillis ? 'MILLIS' : clock?.struct(2)?.struct(3) ? 'NANOS' : 'MICROS';
    const isZoned = clock?.flag(1) ?? false;
    if (width === 8 && (logical?.struct(8) || converted.startsWith('TIMESTAMP'))) return timestamp(unit, isZoned);
    if (logical?.struct(7) || converted.startsWith('TIME_')) return time(unit, width, isZoned);
    if (width === 4 && (logical?.struct(6) || converted === 'DATE')) return DATE;
    const bits = logical?.struct(10)?.number(1) ?? Number(/INT_(\d+)/.exec(converted)?.[1] ?? 8 * width);
    return integer(bits, logical?.struct(10)?.flag(2) ?? !converted.startsWith('UINT'), width);
  }
  if (logical?.struct(1) || logical?.struct(4) || converted === 'UTF8' || converted === 'ENUM') return TEXT;
  if (logical?.struct(12) || converted === 'JSON') return JSON_VALUE;
  if (width === 16 && logical?.struct(14)) return UUID;
  if (width === 12 && converted === 'INTERVAL') return INTERVAL;
  if (width === 2 && logical?.struct(15)) {
    return { type: types.REAL, valueAt: (values, index) => parseFloat16(values.bytesOf(index))! };
  }
  // Bytes with a meaning that is not known here, such as a geometry, may have statistics in another order.
  return logical || converted ? { ...BYTES, statistics: undefined } : BYTES;
}

export function leafTypeOf(element: Struct): LeafType {
  const physical = ParquetTypes[element.size(1)];
  const width = physical === 'FIXED_LEN_BYTE_ARRAY' ? element.size(2) : WIDTHS[physical];
  if (physical === 'FIXED_LEN_BYTE_ARRAY' && width === 0) throw new Error('its schema has values without a length');
  return { ...meaningOf(element, physical, width), physical, width };
}
