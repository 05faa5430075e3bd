import { failure } from './database-error.js';

/** Arrays become SQL arrays, and other objects JSON. `undefined` is refused, since it is usually a mistake. */
export type Parameter = null | boolean | number | bigint | string | Date | Uint8Array | readonly Parameter[] | object;

/** The value in the text form that PostgreSQL reads. */
export function textOf(value: unknown): string | null {
  if (value === null) return null;
  switch (typeof value) {
    case 'string':
      if (/\p{Surrogate}/u.test(value)) throw failure('22021', 'a string has half of a surrogate pair');
      return value;
    case 'number':
      return Object.is(value, -0) ? '-0' : String(value);
    case 'boolean':
    case 'bigint':
      return String(value);
    case 'object':
      if (value instanceof Date) return value.toISOString().replace(/^\+0*/, '');
      if (value instanceof Uint8Array) return `\\x${Array.from(value, (byte) => HEX[byte]).join('')}`;
      return Array.isArray(value) ? arrayText(value) : JSON.stringify(value);
    default:
      throw new TypeError(`${typeof value} is not an SQL value; use null for NULL`);
  }
}

const HEX = Array.from({ length: 256 }, (_value, byte) => byte.toString(16).padStart(2, '0'));

function arrayText(elements: readonly unknown[]): string {
  const texts = Array.from(elements, (element) => {
    if (Array.isArray(element)) return arrayText(element);
    const text = textOf(element);
    return text === null ? 'NULL' : `"${text.replace(/["\\]/g, '\\$&')}"`;
  });
  return `{${texts.join(',')}}`;
}
