import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
import { binaryInUtf8 } from '../../types/convert-binary.js';
import { conversionFor, type Encoding } from '../../types/encodings.js';
import { numericPrecision } from '../../types/numeric.js';
import { applyModifier, definitionOf } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Environment } from '../../types/value.js';
import { plainDate, plainDouble, plainInteger, plainScaled, plainTimestamp } from './plain-forms.js';

/** Where a field goes. A column with a hidden canonical slot has two targets. */
export interface FieldTarget {
  readonly field: number;
  readonly slot: number;
  readonly type: SqlType;
  readonly canonical: boolean;
}

/** Appends the field if it is in its type's plain form and within the loader's limit, and says whether it did. */
type PlainLoad = (loader: FieldLoader, bytes: Buffer, start: number, end: number) => boolean;

const SPACE = 32;
/** What PostgreSQL adds to a declared length to make a modifier. */
const MODIFIER_BIAS = 4;

// Each is a function of its own, so that it is compiled with all that it calls and no number is boxed on the way.
const integer: PlainLoad = (loader, bytes, start, end) => appendWithin(loader, plainInteger(bytes, start, end));
const scaled: PlainLoad = (loader, bytes, start, end) =>
  appendWithin(loader, plainScaled(bytes, start, end, loader.decimals));
const date: PlainLoad = (loader, bytes, start, end) => appendWithin(loader, plainDate(bytes, start, end));
const timestamp: PlainLoad = (loader, bytes, start, end) =>
  appendWithin(loader, plainTimestamp(bytes, start, end, loader.decimals));
const double: PlainLoad = ({ column }, bytes, start, end) => {
  const value = plainDouble(bytes, start, end);
  if (Number.isNaN(value)) return false;
  column.append(value);
  return true;
};
const text: PlainLoad = ({ column, limit }, bytes, start, end) => {
  if (end - start > limit) return false;
  column.appendBytes(bytes, start, end);
  return true;
};
const padded: PlainLoad = (loader, bytes, start, end) => {
  while (end > start && bytes[end - 1] === SPACE) end--;
  return text(loader, bytes, start, end);
};

function appendWithin({ column, limit }: FieldLoader, value: number): boolean {
  if (!(Math.abs(value) <= limit)) return false;
  column.appendInteger(value);
  return true;
}

function plainForm(
  { oid, modifier }: SqlType,
  codec: ColumnCodec,
): { load?: PlainLoad; limit?: number; decimals?: number } {
  const declared = modifier < 0 ? undefined : modifier - MODIFIER_BIAS;
  switch (oid) {
    case types.SMALLINT.oid:
      return { load: integer, limit: 2 ** 15 - 1 };
    case types.INTEGER.oid:
      return { load: integer, limit: 2 ** 31 - 1 };
    case types.BIGINT.oid:
      return { load: integer };
    case types.NUMERIC.oid:
      if (codec.physical !== 'int') return {};
      return { load: scaled, limit: 10 ** numericPrecision(modifier) - 1, decimals: codec.scale };
    case types.DOUBLE.oid:
      return { load: double };
    case types.DATE.oid:
      return { load: date };
    case types.TIMESTAMP.oid:
      return { load: timestamp, decimals: modifier < 0 ? 6 : modifier };
    case types.TEXT.oid:
    case types.VARCHAR.oid:
      return { load: text, limit: declared };
    case types.CHAR.oid:
      return declared === undefined ? {} : { load: padded, limit: declared };
    default:
      return {};
  }
}

/** Appends one field of each row to its column. Plain forms make no string and no value on the way. */
export class FieldLoader {
  readonly field: number;
  /** The greatest magnitude, or length in bytes, that needs no closer look. */
  readonly limit: number;
  readonly decimals: number;
  private readonly encoding: Encoding | undefined;
  private readonly codec: ColumnCodec;
  private readonly loadPlain: PlainLoad | undefined;

  constructor(
    private readonly target: FieldTarget,
    readonly column: DeltaColumn,
    private readonly binary: boolean,
    private readonly environment: Environment,
    encoding?: string,
  ) {
    this.encoding = conversionFor(encoding);
    this.field = target.field;
    this.codec = codecOf(target.type);
    const form = binary || target.canonical ? {} : plainForm(target.type, this.codec);
    this.loadPlain = form.load;
    this.limit = form.limit ?? Infinity;
    this.decimals = form.decimals ?? 0;
  }

  /** A negative `start` is NULL. */
  load(bytes: Buffer, start: number, end: number): void {
    if (start < 0) this.column.append(null);
    else if (!this.loadPlain?.(this, bytes, start, end)) this.loadAnyForm(bytes, start, end);
  }

  private loadAnyForm(bytes: Buffer, start: number, end: number): void {
    const { type, canonical } = this.target;
    const definition = definitionOf(type);
    const read = this.binary
      ? definition.receive(binaryInUtf8(type, Buffer.from(bytes.subarray(start, end)), this.encoding))
      : definition.parse(bytes.toString('utf8', start, end), this.environment);
    const value = applyModifier(type, read, false);
    this.column.append(canonical ? this.codec.canonical(value) : this.codec.encode(value));
  }
}
