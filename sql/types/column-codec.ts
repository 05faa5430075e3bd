import type { Cell, PhysicalType } from '../../storage/cell.js';
import { compareDecimals, NOT_A_NUMBER, truncateDecimal } from './decimal.js';
import type { Packing } from './definition.js';
import { type Int64, INT64_MAX, normalizeInteger } from './integer.js';
import { numericPrecision, numericScale } from './numeric.js';
import { asBuffer, CellReader, CellWriter } from './ordered-bytes.js';
import { definitionOf } from './registry.js';
import { BYTEA, CHAR, JSON_TEXT, type SqlType } from './sql-type.js';
import { padCharacters, trimPadding } from './text.js';
import type { Decimal, Value } from './value.js';

/**
 * How a type's values are stored. The order of cells refines the order of values, so values that are equal but
 * distinct (0 and -0, 1.5 and 1.50) are neighbours. Types with a `numberForm` store that number as an `int` or `float`:
 * booleans as 0 and 1, numeric(p <= 18, s >= 0) as its digits with NaN as the greatest int64. Other numerics are bytes.
 * Text is UTF-8, char(n) without trailing spaces. No method is called with NULL.
 */
export interface ColumnCodec {
  readonly physical: PhysicalType;
  /** Of a numeric that is stored as an `int`; else 0. */
  readonly scale: number;
  /** Equal values always have the same cell. */
  readonly exact: boolean;
  /** The cell's bytes are the value's UTF-8, less the padding of char(n). */
  readonly utf8: boolean;
  /** The value has had the type's modifier applied. */
  encode(value: Value): Cell;
  decode(cell: Cell): Value;
  /**
   * For any value of the type, whatever its modifier or magnitude: cells below `low` are less, cells above `high`
   * are greater, those between are equal. So `low > high` if no cell can be equal. An `int` bound may exceed int64.
   */
  equalCells(value: Value): { low: Cell; high: Cell };
  /** One cell for all equal values, as a unique index over a codec that is not `exact` needs. Not for `decode`. */
  canonical(value: Value): Cell;
}

const MAX_INT64_PRECISION = 18;

function exactCodec(
  physical: PhysicalType,
  encode: ColumnCodec['encode'],
  decode: ColumnCodec['decode'],
  utf8 = false,
): ColumnCodec {
  const equalCells = (value: Value): { low: Cell; high: Cell } => {
    const cell = encode(value);
    return { low: cell, high: cell };
  };
  return { physical, scale: 0, exact: true, utf8, encode, decode, equalCells, canonical: encode };
}

const decodeText = (cell: Cell): string => asBuffer(cell as Uint8Array).toString();

const INTEGER_CODEC = exactCodec(
  'int',
  (value) => value as Int64,
  (cell) => cell,
);
const BOOLEAN_CODEC = exactCodec(
  'int',
  (value) => (value ? 1 : 0),
  (cell) => cell === 1,
);
const TEXT_CODEC = exactCodec('bytes', (value) => Buffer.from(value as string), decodeText, true);
const BYTEA_CODEC = exactCodec(
  'bytes',
  (value) => value as Uint8Array,
  (cell) => new Uint8Array(cell as Uint8Array),
);

const FLOAT_CODEC: ColumnCodec = {
  ...exactCodec(
    'float',
    (value) => value as number,
    (cell) => cell,
  ),
  exact: false,
  equalCells: (value) => (value === 0 ? { low: -0, high: 0 } : { low: value as number, high: value as number }),
  canonical: (value) => (value as number) + 0,
};

function paddedCodec(length: number): ColumnCodec {
  return exactCodec(
    'bytes',
    (value) => Buffer.from(trimPadding(value as string)),
    (cell) => padCharacters(decodeText(cell), length),
    true,
  );
}

function scaledCodec(scale: number): ColumnCodec {
  const encode = (value: Value): Cell =>
    (value as Decimal).special ? INT64_MAX : normalizeInteger((value as Decimal).digits);
  const decode = (cell: Cell): Decimal =>
    typeof cell === 'bigint' && cell === INT64_MAX ? NOT_A_NUMBER : { digits: BigInt(cell as Int64), scale };
  const equalCells = (value: Value): { low: Cell; high: Cell } => {
    const decimal = value as Decimal;
    if (decimal.special === 'NaN') return { low: INT64_MAX, high: INT64_MAX };
    const whole = truncateDecimal(decimal, scale);
    if (decimal.special === 'Infinity' || whole.digits >= INT64_MAX - 1n)
      return { low: INT64_MAX, high: INT64_MAX - 1n };
    if (decimal.special || whole.digits <= -INT64_MAX) return { low: -INT64_MAX, high: -INT64_MAX - 1n };
    const order = compareDecimals(decimal, whole);
    return {
      low: normalizeInteger(order > 0 ? whole.digits + 1n : whole.digits),
      high: normalizeInteger(order < 0 ? whole.digits - 1n : whole.digits),
    };
  };
  return { ...exactCodec('int', encode, decode), scale, equalCells };
}

const writer = new CellWriter();

function packedCodec(packing: Packing): ColumnCodec {
  const written = (value: Value): CellWriter => {
    writer.reset();
    packing.write(value, writer);
    return writer;
  };
  const codec = exactCodec(
    'bytes',
    (value) => written(value).cell(),
    (cell) => packing.read(new CellReader(cell as Uint8Array)),
  );
  if (packing.exact) return codec;
  return {
    ...codec,
    exact: false,
    equalCells: (value) => ({ low: written(value).key(), high: writer.afterKey() }),
    canonical: (value) => written(value).key(),
  };
}

function createCodec(type: SqlType): ColumnCodec {
  const { numberForm, category, packing } = definitionOf(type);
  if (numberForm === 'integer') return INTEGER_CODEC;
  if (numberForm === 'boolean') return BOOLEAN_CODEC;
  if (numberForm === 'float') return FLOAT_CODEC;
  if (numberForm === 'decimal' && type.modifier >= 0) {
    const scale = numericScale(type.modifier);
    if (numericPrecision(type.modifier) <= MAX_INT64_PRECISION && scale >= 0) return scaledCodec(scale);
  }
  if (type.oid === CHAR.oid) return type.modifier < 0 ? packedCodec(packing) : paddedCodec(type.modifier - 4);
  if (category === 'S' || type.oid === JSON_TEXT.oid) return TEXT_CODEC;
  return type.oid === BYTEA.oid ? BYTEA_CODEC : packedCodec(packing);
}

const codecs = new WeakMap<SqlType, ColumnCodec>();

export function codecOf(type: SqlType): ColumnCodec {
  let codec = codecs.get(type);
  if (!codec) codecs.set(type, (codec = createCodec(type)));
  return codec;
}
