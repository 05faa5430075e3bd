/** Writes results as CSV, TSV and JSON Lines, in a way that `alluvium import` reads back unchanged. */
import type pg from 'pg';
import { nestItems, parseArray } from '../../sql/types/array-text.js';
import { BUILT_IN_TYPES } from '../../sql/types/registry.js';
import * as types from '../../sql/types/sql-type.js';
import type { ResultBatch } from './query-rows.js';

const oids = (...list: types.SqlType[]): number[] => list.map((type) => type.oid);
const NUMBERS = oids(types.SMALLINT, types.INTEGER, types.BIGINT, types.NUMERIC, types.REAL, types.DOUBLE, types.OID);
const JSON_TYPES = oids(types.JSON_TEXT, types.JSONB);
const TIMESTAMPS = oids(types.TIMESTAMP, types.TIMESTAMPTZ);
/** Any of the usual delimiters is quoted, so that no reader's guess, and no spreadsheet's, splits a value. */
const NEEDS_QUOTES = /^$|^\s|\s$|["\r\n,;\t|]|^\\\.$/;
const FORMULA = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

type Spelling = (text: string) => string;

interface DelimitedFormat {
  readonly delimiter: string;
  readonly hasHeader: boolean;
  readonly escapesFormulas: boolean;
  readonly hasByteOrderMark: boolean;
}

export async function* delimitedText(
  batches: AsyncIterable<ResultBatch>,
  { delimiter, hasHeader, escapesFormulas, hasByteOrderMark }: DelimitedFormat,
): AsyncGenerator<Buffer> {
  const quoted: Spelling = (text) =>
    NEEDS_QUOTES.test(text) || text.includes(delimiter) ? `"${text.replaceAll('"', '""')}"` : text;
  const guarded: Spelling = (text) => quoted(escapesFormulas && FORMULA.test(text) ? `'${text}` : text);
  const spellingOf = ({ dataTypeID: oid }: pg.FieldDef): Spelling => {
    if (oid === types.BOOLEAN.oid) return booleanWord;
    return NUMBERS.includes(oid) ? (text) => (text === '-Infinity' ? guarded(text) : quoted(text)) : guarded;
  };
  let spellings: Spelling[] | undefined;
  for await (const { fields, rows } of batches) {
    let text = '';
    if (!spellings && hasByteOrderMark) text += '\ufeff';
    if (!spellings && hasHeader) text += `${fields.map(({ name }) => guarded(name)).join(delimiter)}\n`;
    const own = (spellings ??= fields.map(spellingOf));
    for (const row of rows) {
      text += `${row.map((value, field) => (value === null ? '' : own[field](value))).join(delimiter)}\n`;
    }
    yield Buffer.from(text);
  }
}

export async function* jsonLines(batches: AsyncIterable<ResultBatch>): AsyncGenerator<Buffer> {
  for await (const { fields, rows } of batches) {
    const keys = fields.map(({ name }) => `${JSON.stringify(name)}:`);
    const spellings = fields.map(({ dataTypeID }) => jsonSpelling(dataTypeID));
    let text = '';
    for (const row of rows) {
      text += `{${row.map((value, field) => keys[field] + (value === null ? 'null' : spellings[field](value))).join()}}\n`;
    }
    yield Buffer.from(text);
  }
}

function booleanWord(text: string): string {
  return text === 't' ? 'true' : 'false';
}

/** As `to_json` spells values. A number keeps all its digits. */
function jsonSpelling(oid: number): Spelling {
  if (oid === types.BOOLEAN.oid) return booleanWord;
  if (NUMBERS.includes(oid)) return (text) => (/\d$/.test(text) ? text : `"${text}"`);
  if (JSON_TYPES.includes(oid)) return (text) => text.replace(/[\r\n]/g, ' ');
  if (TIMESTAMPS.includes(oid)) {
    return (text) =>
      `"${/^\d{4}-.*\d$/.test(text) ? text.replace(' ', 'T').replace(/:\d\d[.\d]*[-+]\d\d$/, '$&:00') : text}"`;
  }
  const element = BUILT_IN_TYPES.find((type) => type.oid === oid)?.element;
  if (!element) return (text) => JSON.stringify(text);
  const spellElement = jsonSpelling(element.oid);
  return (text) => {
    // JSON has no way to say that an array does not start at 1.
    if (!text.startsWith('{')) return JSON.stringify(text);
    const { elements, dimensions } = parseArray(text, spellElement);
    const items = elements.map((item) => (item === null ? 'null' : String(item)));
    return nestItems(items, dimensions, (group) => `[${group.join()}]`);
  };
}
