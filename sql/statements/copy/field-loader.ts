import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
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

const enum Form {
  Other,
  Integer,
  Scaled,
  Double,
  Date,
  Timestamp,
  Text,
  Padded,
}

const SPACE = 32;
/** What PostgreSQL adds to a declared length to make a modifier. */
const MODIFIER_BIAS = 4;

/** A type's plain form, and the greatest magnitude, length in bytes or number of decimals that needs no closer look. */
function plainForm({ oid, modifier }: SqlType, codec: ColumnCodec): [Form, number] {
  switch (oid) {
    case types.SMALLINT.oid:
      return [Form.Integer, 2 ** 15 - 1];
    case types.INTEGER.oid:
      return [Form.Integer, 2 ** 31 - 1];
    case types.BIGINT.oid:
      return [Form.Integer, Infinity];
    case types.NUMERIC.oid:
      return [codec.physical === 'int' ? Form.Scaled : Form.Other, 10 ** numericPrecision(modifier) - 1];
    case types.DOUBLE.oid:
      return [Form.Double, Infinity];
    case types.DATE.oid:
      return [Form.Date, Infinity];
    case types.TIMESTAMP.oid:
      return [Form.Timestamp, modifier < 0 ? 6 : modifier];
    case types.TEXT.oid:
    case types.VARCHAR.oid:
      return [Form.Text, modifier < 0 ? Infinity : modifier - MODIFIER_BIAS];
    case types.CHAR.oid:
      return [modifier < 0 ? Form.Other : Form.Padded, modifier - MODIFIER_BIAS];
    default:
      return [Form.Other, 0];
  }
}

/** Appends one field of each row to its column. Plain forms make no string and no value on the way. */
export class FieldLoader {
  readonly field: number;
  private readonly codec: ColumnCodec;
  private readonly form: Form;
  private readonly limit: number;
  private readonly scale: number;

  constructor(
    private readonly target: FieldTarget,
    private readonly column: DeltaColumn,
    private readonly binary: boolean,
    private readonly environment: Environment,
  ) {
    this.field = target.field;
    this.codec = codecOf(target.type);
    this.scale = this.codec.scale;
    [this.form, this.limit] = binary || target.canonical ? [Form.Other, 0] : plainForm(target.type, this.codec);
  }

  /** A negative `start` is NULL. */
  load(bytes: Buffer, start: number, end: number): void {
    if (start < 0) return this.column.append(null);
    const { form, limit } = this;
    let number = NaN;
    if (form === Form.Text || form === Form.Padded) {
      let last = end;
      if (form === Form.Padded) while (last > start && bytes[last - 1] === SPACE) last--;
      if (last - start <= limit) return this.column.appendBytes(bytes, start, last);
    } else if (form === Form.Integer) number = plainInteger(bytes, start, end);
    else if (form === Form.Scaled) number = plainScaled(bytes, start, end, this.scale);
    else if (form === Form.Date) number = plainDate(bytes, start, end);
    else if (form === Form.Double) number = plainDouble(bytes, start, end);
    else if (form === Form.Timestamp) number = plainTimestamp(bytes, start, end, limit);
    const fits = Math.abs(number) <= (form === Form.Timestamp ? Infinity : limit);
    if (fits) this.column.append(number);
    else this.loadAnyForm(bytes, start, end);
  }

  private loadAnyForm(bytes: Buffer, start: number, end: number): void {
    const { type, canonical } = this.target;
    const definition = definitionOf(type);
    const read = this.binary
      ? definition.receive(Buffer.from(bytes.subarray(start, end)))
      : definition.parse(bytes.toString('utf8', start, end), this.environment);
    const value = applyModifier(type, read, false);
    this.column.append(canonical ? this.codec.canonical(value) : this.codec.encode(value));
  }
}
