import type { EncodedColumn } from './protocol.js';

/** One column of one batch. Where a row is NULL, a typed array has zero, and any other array null. */
export type Values = Uint8Array | Int32Array | BigInt64Array | Float64Array | unknown[];

const DAY_MILLISECONDS = 86_400_000;
const MOST_KEPT_DATES = 20_000;
/** Dates repeat, so rows share their strings. */
const dates = new Map<number, string>();
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** From a value's text form, by the name of its type. Other types stay text. */
const PARSERS = new Map<string, (text: string) => unknown>([
  ['bool', (text) => text === 't'],
  ['int8', BigInt],
  ...['int2', 'int4', 'oid', 'float4', 'float8'].map((type) => [type, Number] as const),
  ['json', JSON.parse],
  ['jsonb', JSON.parse],
  ['bytea', parseBytes],
]);

export function decodeColumn(column: EncodedColumn, type: string, count: number): Values {
  switch (column.encoding) {
    case 'boolean':
      return new Uint8Array(column.values);
    case 'int32':
      return new Int32Array(aligned(column.values));
    case 'int64':
      return new BigInt64Array(aligned(column.values));
    case 'float64':
      return new Float64Array(aligned(column.values));
    case 'decimal':
      return decimalTexts(new Float64Array(aligned(column.values)), column.scale, column.nulls);
    case 'date':
      return dateTexts(new Int32Array(aligned(column.values)), column.nulls);
    case 'text': {
      const texts = splitTexts(utf8.decode(column.values), new Uint32Array(aligned(column.ends)));
      const codes = column.codes && new Int32Array(aligned(column.codes));
      const { nulls } = column;
      const parse = parserOf(type);
      if (!codes && !nulls && !parse) return texts;
      const values = new Array<unknown>(count);
      for (let row = 0; row < count; row++) {
        const text = texts[codes ? codes[row] : row];
        values[row] = nulls && nulls[row] === 1 ? null : parse ? parse(text) : text;
      }
      return values;
    }
  }
}

function aligned(bytes: Uint8Array): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}

function splitTexts(joined: string, ends: Uint32Array): string[] {
  const texts = new Array<string>(ends.length);
  for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
    texts[index] = joined.slice(start, ends[index]);
  }
  return texts;
}

function decimalTexts(digits: Float64Array, scale: number, nulls: Uint8Array | undefined): (string | null)[] {
  const texts = new Array<string | null>(digits.length);
  const unit = Number(`1e${scale}`);
  const fractionText = (fraction: number): string => (scale === 0 ? '' : `.${String(fraction).padStart(scale, '0')}`);
  const known =
    unit < digits.length ? Array.from({ length: unit }, (_text, fraction) => fractionText(fraction)) : undefined;
  for (let row = 0; row < digits.length; row++) {
    const size = Math.abs(digits[row]);
    const fraction = size % unit;
    const text = (size - fraction) / unit + (known ? known[fraction] : fractionText(fraction));
    texts[row] = nulls && nulls[row] === 1 ? null : digits[row] < 0 ? `-${text}` : text;
  }
  return texts;
}

function dateTexts(days: Int32Array, nulls: Uint8Array | undefined): (string | null)[] {
  if (dates.size > MOST_KEPT_DATES) dates.clear();
  const texts = new Array<string | null>(days.length);
  for (let row = 0; row < days.length; row++) {
    let text = dates.get(days[row]);
    if (text === undefined)
      dates.set(days[row], (text = new Date(days[row] * DAY_MILLISECONDS).toISOString().slice(0, 10)));
    texts[row] = nulls && nulls[row] === 1 ? null : text;
  }
  return texts;
}

function parserOf(type: string): ((text: string) => unknown) | undefined {
  if (!type.startsWith('_')) return PARSERS.get(type);
  const parseElement = PARSERS.get(type.slice(1)) ?? String;
  return (text) => (/^(\[[-\d:[\]]+=)?\{/.test(text) ? parseArray(text, parseElement) : text);
}

/** Bounds before the braces, as in `[0:1]={1,2}`, are dropped. */
function parseArray(text: string, parseElement: (text: string) => unknown): unknown {
  const open: unknown[][] = [[]];
  for (const [token] of text.slice(text.indexOf('{')).matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[{}]|[^{},]+/gs)) {
    if (token === '{') open.push([]);
    else if (token === '}') open.at(-2)!.push(open.pop());
    else if (token === 'NULL') open.at(-1)!.push(null);
    else open.at(-1)!.push(parseElement(token[0] === '"' ? token.slice(1, -1).replace(/\\(.)/gs, '$1') : token));
  }
  return open[0][0];
}

function parseBytes(text: string): Uint8Array {
  return new Uint8Array(text.length / 2 - 1).map((_zero, at) => parseInt(text.slice(2 * at + 2, 2 * at + 4), 16));
}
