import { DatabaseError } from '../../../storage/database-error.js';
import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import {
  magnitude,
  MAX_EXACT,
  valueAt,
  type CodedVector,
  type NumberVector,
  type Vector,
} from '../../execute/vectors/vector.js';
import type { FileColumn } from '../../files/file-format.js';
import { StoredDictionary } from '../../files/parquet/stored-vectors.js';
import { toJson } from '../../functions/json/construction.js';
import { mapElements } from '../../types/array.js';
import { findCast } from '../../types/casts.js';
import { codecOf, type ColumnCodec } from '../../types/column-codec.js';
import { jsonKind, jsonParts } from '../../types/json-text.js';
import { numericPrecision } from '../../types/numeric.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { applyModifier, definitionOf, elementOf, typeName } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import { receiveText } from '../../types/text.js';
import type { Environment, SqlArray, Value } from '../../types/value.js';
import { FieldLoader, type FieldTarget } from './field-loader.js';

type Convert = (value: Value, environment: Environment) => Value;

const INTEGER_LIMITS = new Map([
  [types.SMALLINT.oid, 2 ** 15 - 1],
  [types.INTEGER.oid, 2 ** 31 - 1],
  [types.BIGINT.oid, MAX_EXACT],
]);

const isJson = ({ oid }: SqlType): boolean => oid === types.JSONB.oid || oid === types.JSON_TEXT.oid;

/** JSON's lists within lists, in the text form of an array. */
function arrayText(json: string): string {
  const kind = jsonKind(json);
  if (kind === 'array') return `{${jsonParts(json).map(arrayText).join()}}`;
  if (kind === 'null') return 'NULL';
  return `"${(kind === 'string' ? (JSON.parse(json) as string) : json).replace(/["\\]/g, '\\$&')}"`;
}

function findConversion(from: SqlType, to: SqlType): Convert | undefined {
  const { parse } = definitionOf(to);
  if (from.oid === to.oid) return (value) => value;
  if (from.oid === types.TEXT.oid || from.oid === types.JSONB.oid) return (text, own) => parse(text as string, own);
  if (from.oid === types.BYTEA.oid) return (bytes, own) => parse(receiveText(asBuffer(bytes as Uint8Array)), own);
  if (isJson(to)) return (value, own) => parse(toJson(value, from, own), own);
  const [element, target] = [elementOf(from), elementOf(to)];
  if (element && target) {
    if (isJson(element) && !isJson(target)) return (value, own) => parse(arrayText(toJson(value, from, own)), own);
    const convert = findConversion(element, target);
    return convert && ((array, own) => mapElements(array as SqlArray, (item) => convert(item, own)));
  }
  const cast = findCast(from, to);
  // Parquet has no type of its own for an oid.
  return cast && (cast.context !== 'explicit' || to.oid === types.OID.oid) ? cast.convert : undefined;
}

/** Text is read by the type's input function, as in any COPY, and other values are cast as by an INSERT. */
export function conversionOf({ name, type: from }: FileColumn, to: SqlType): Convert {
  const convert = findConversion(from, to);
  if (convert) return convert;
  const message = `column "${name}" of the file is of type ${typeName(from)}, which cannot be loaded as ${typeName(to)}`;
  throw new DatabaseError('42804', message, { hint: 'Use INSERT … SELECT from read_parquet, with a cast.' });
}

function isPlainAscii(bytes: Buffer, start: number, end: number): boolean {
  let flaws = 0;
  for (let at = start; at < end; at++) flaws |= bytes[at] | (bytes[at] - 1);
  return (flaws & 0x80) === 0;
}

/** Appends a file's vectors to a column. Numbers and text make no value on the way. */
export class VectorLoader {
  private readonly codec: ColumnCodec;
  private readonly convert: Convert;
  private readonly fields: FieldLoader;
  private checked: { readonly dictionary: StoredDictionary; readonly codes: Uint8Array } | undefined;

  constructor(
    private readonly source: FileColumn,
    readonly target: FieldTarget,
    readonly column: DeltaColumn,
    private readonly environment: Environment,
  ) {
    this.codec = codecOf(target.type);
    this.convert = conversionOf(source, target.type);
    this.fields = new FieldLoader(target, column, false, environment);
  }

  load(vector: Vector, count: number): void {
    const factor = vector.kind === 'number' ? this.factorFor(vector) : undefined;
    const isText = vector.kind === 'coded' && this.source.type.oid === types.TEXT.oid;
    if (factor !== undefined) this.loadNumbers(vector as NumberVector, count, factor);
    else if (isText && vector.dictionary instanceof StoredDictionary) this.loadTexts(vector, vector.dictionary, count);
    else for (let row = 0; row < count; row++) this.loadValue(valueAt(vector, row));
  }

  /** What turns the numbers into cells, if that is all there is to do. */
  private factorFor(vector: NumberVector): number | undefined {
    const { codec } = this;
    const [from, to] = [this.source.type, this.target.type];
    if (this.target.canonical || codec.physical === 'bytes' || vector.shown) return undefined;
    const isInteger = INTEGER_LIMITS.has(from.oid);
    if (isInteger && INTEGER_LIMITS.has(to.oid))
      return magnitude(vector) <= INTEGER_LIMITS.get(to.oid)! ? 1 : undefined;
    if (to.oid !== types.NUMERIC.oid)
      return from.oid === to.oid && (to.modifier < 0 || to.modifier === 6) ? 1 : undefined;
    if ((!isInteger && from.oid !== to.oid) || vector.scale > codec.scale) return undefined;
    const factor = 10 ** (codec.scale - vector.scale);
    return magnitude(vector) * factor < Math.min(MAX_EXACT, 10 ** numericPrecision(to.modifier)) ? factor : undefined;
  }

  private loadNumbers({ values, nulls, form }: NumberVector, count: number, factor: number): void {
    const { column } = this;
    const isFloat = form === 'float';
    for (let row = 0; row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) column.append(null);
      else if (isFloat) column.append(values[row]);
      else column.appendInteger(values[row] * factor);
    }
  }

  private loadTexts({ codes, nulls }: CodedVector, dictionary: StoredDictionary, count: number): void {
    if (this.checked?.dictionary !== dictionary) this.checked = { dictionary, codes: new Uint8Array(dictionary.size) };
    const [{ values }, checked] = [dictionary, this.checked.codes];
    for (let row = 0; row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) {
        this.column.append(null);
        continue;
      }
      const code = codes[row];
      const start = values.startOf(code);
      const end = values.endOf(code);
      if (checked[code] === 0 && !isPlainAscii(values.bytes, start, end)) receiveText(values.bytesOf(code));
      checked[code] = 1;
      this.fields.load(values.bytes, start, end);
    }
  }

  private loadValue(stored: Value): void {
    const { type, canonical } = this.target;
    const value = stored === null ? null : applyModifier(type, this.convert(stored, this.environment), false);
    this.column.append(value === null ? null : canonical ? this.codec.canonical(value) : this.codec.encode(value));
  }
}
