/** What a column of SQL becomes in a Parquet file. A value is written exactly, as text if no other type can hold it. */
import type { SchemaElement } from 'hyparquet-writer';
import { wholeDigits } from '../../types/decimal.js';
import { numericPrecision, numericScale } from '../../types/numeric.js';
import { arrayOf, elementOf } from '../../types/registry.js';
import * as types from '../../types/sql-type.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Interval, SqlArray, Value } from '../../types/value.js';
import type { FileColumn } from '../file-format.js';
import { decimalLeaf, textLeaf, WRITTEN_LEAVES, type WrittenLeaf } from './written-leaf.js';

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

export interface WrittenColumn {
  readonly type: SqlType;
  /** Its part of the schema, from the top down to the leaf. */
  readonly elements: readonly SchemaElement[];
  readonly leaf: WrittenLeaf;
  /** How many lists lie above the leaf. */
  readonly depth: number;
}

function declaredDecimal({ oid, modifier }: SqlType): WrittenLeaf | undefined {
  if (oid !== types.NUMERIC.oid || modifier < 0) return undefined;
  const [precision, scale] = [numericPrecision(modifier), numericScale(modifier)];
  return precision <= WIDEST_DECIMAL && scale >= 0 && scale <= precision ? decimalLeaf(precision, scale) : undefined;
}

/** The type in which a column's values are handed over: its own, or text where Parquet has nothing like it. */
export function handedType(type: SqlType): SqlType {
  const element = elementOf(type);
  const { oid } = element ?? type;
  if (WRITTEN_LEAVES.has(oid) || oid === types.NUMERIC.oid) return type;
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

function leafFor(type: SqlType, survey: Survey): WrittenLeaf {
  if (survey.needsText) return textLeaf(type);
  if (type.oid !== types.NUMERIC.oid) return WRITTEN_LEAVES.get(type.oid)!;
  const fits = survey.wholeDigits + survey.scale <= WIDEST_DECIMAL;
  return declaredDecimal(type) ?? (fits ? decimalLeaf(WIDEST_DECIMAL, survey.scale) : textLeaf(type));
}

export function writtenColumn({ name, type }: FileColumn, survey: Survey): WrittenColumn {
  const element = elementOf(type);
  const isMixed = survey.fewestDimensions < survey.mostDimensions;
  const leaf = isMixed ? textLeaf(type) : leafFor(element ?? type, survey);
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
  return { type, elements, leaf, depth };
}
