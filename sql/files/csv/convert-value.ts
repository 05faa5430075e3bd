/** Respells a value that is not plain for its column's type. What the type would silently cut off is refused. */
import type { FieldPlan } from './plan-columns.js';
import { spell, type ReadingOptions } from './reading-options.js';
import { ESCAPED, LITERAL, NESTED, STRING, type RowReader } from './row-reader.js';
import { decimalsOf, familyOf, type Family } from './type-family.js';
import { readDate } from './written-date.js';
import { numberText, readNumber, significantDecimals, specialNumber } from './written-number.js';

interface Refusal {
  readonly reason: string;
}

/** Gives the text for SQL, or NULL. */
export type Conversion = (row: RowReader, field: number) => string | null | Refusal;

/** Dates that only the server reads, and that cannot be taken for another. */
const FAR_DATE = /^(-?infinity|\d{8}|\d{5,}-\d\d-\d\d( [\d:.+-]+)?|\d{4}-\d\d-\d\d( [\d:.+-]+)? BC)$/i;
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},:]|[^\s[\]{},:"]+/g;

export function conversionFor(plan: FieldPlan, options: ReadingOptions): Conversion {
  const family = familyOf(plan.type);
  if (family === 'text') return (row, field) => row.text(field);
  const convert =
    family === 'number'
      ? numberConversion(plan, options)
      : family === 'date' || family === 'timestamp' || family === 'timestamptz'
        ? dateConversion(plan, family, options)
        : undefined;
  return (row, field) => {
    const kind = row.kinds[field] & ~ESCAPED;
    const written = row.text(field);
    if (family === 'json' && kind >= STRING) {
      return kind === NESTED || (kind === LITERAL && !specialNumber(written)) ? written : JSON.stringify(written);
    }
    if (family === 'array' && kind === NESTED) return arrayLiteral(written, /^json/i.test(plan.type));
    const text = written.trim();
    if (text === '') return null;
    return convert ? convert(text, kind) : family === 'json' ? written : text;
  };
}

type TextConversion = (text: string, kind: number) => string | Refusal;

function numberConversion({ name, type, mark = '.' }: FieldPlan, options: ReadingOptions): TextConversion {
  const most = decimalsOf(type) ?? Infinity;
  let currency: string | undefined;
  return (text, kind) => {
    const number = readNumber(text, kind === LITERAL ? '.' : mark);
    if (!number) {
      const isOtherMark = readNumber(text, mark === '.' ? ',' : '.') !== undefined;
      const reason = isOtherMark
        ? `is not a number with a decimal ${mark === '.' ? 'point' : 'comma'}`
        : 'is not a number';
      return specialNumber(text) ?? { reason };
    }
    if (number.currency && (currency ??= number.currency) !== number.currency) {
      return { reason: `is not in ${currency}, as earlier values are` };
    }
    if (number.fraction.length <= most) return numberText(number);
    if (significantDecimals(number).length <= most) return numberText(number, number.fraction.slice(0, most));
    if (!type.includes('(')) return { reason: 'is not a whole number' };
    return { reason: `has more decimals than ${type} holds (${spell(options, 'types', `${name}=numeric`)} rounds it)` };
  };
}

function dateConversion({ order = 'ymd' }: FieldPlan, family: Family, options: ReadingOptions): TextConversion {
  const defaultZone = options['time-zone'];
  return (text) => {
    const written = readDate(text, options['first-year']);
    if (!written) {
      const hasZoneName = family === 'timestamptz' && /^\d{4}-\d\d-\d\d[ T][\d:.]+ [A-Z][\w/+-]+$/.test(text);
      return hasZoneName || FAR_DATE.test(text)
        ? text
        : { reason: `is not a ${family === 'date' ? 'date' : 'timestamp'}` };
    }
    const { dates, time = '00:00:00', zone } = written;
    const date = dates[order];
    if (!date) return { reason: `is not a date in the order ${order}` };
    if (family === 'timestamptz') return `${date} ${time} ${zone ?? defaultZone ?? ''}`.trimEnd();
    if (family === 'date') return /[1-9]/.test(time) ? { reason: 'has a time, which a date cannot hold' } : date;
    return /[1-9]/.test(zone ?? '') ? { reason: 'has a time zone, which a timestamp cannot hold' } : `${date} ${time}`;
  };
}

/** A JSON array as SQL writes one. It goes by the tokens, since parsing would round long numbers. */
function arrayLiteral(json: string, holdsJson: boolean): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;
  let literal = '';
  let element = '';
  let depth = 0;
  for (const token of json.match(JSON_TOKEN) ?? []) {
    const opens = token === '{' || (token === '[' && (depth > 0 || (holdsJson && literal !== '')));
    if (opens || depth > 0) {
      element += token;
      depth += opens ? 1 : token === '}' || token === ']' ? -1 : 0;
      if (depth === 0) [literal, element] = [literal + quote(element), ''];
    } else if (token[0] === '"') literal += quote(holdsJson ? token : JSON.parse(token));
    else literal += token === '[' ? '{' : token === ']' ? '}' : token;
  }
  return literal;
}
