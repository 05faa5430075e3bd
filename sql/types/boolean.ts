import { defineType } from './definition.js';
import { exactly, invalidSyntax } from './errors.js';

function parseBoolean(text: string): boolean {
  const word = text.trim().toLowerCase();
  if (word !== '') {
    if ('true'.startsWith(word) || 'yes'.startsWith(word) || word === 'on' || word === '1') return true;
    if ('false'.startsWith(word) || 'no'.startsWith(word) || word === 'off' || word === 'of' || word === '0')
      return false;
  }
  throw invalidSyntax('boolean', text);
}

export const BOOLEAN_TYPE = defineType<boolean>({
  oid: 16,
  name: 'bool',
  displayName: 'boolean',
  arrayOid: 1000,
  category: 'B',
  preferred: true,
  length: 1,
  numberForm: 'boolean',
  parse: parseBoolean,
  format: (value) => (value ? 't' : 'f'),
  receive: (bytes) => exactly(1, bytes)[0] !== 0,
  send: (value) => Uint8Array.of(Number(value)),
  compare: (a, b) => Number(a) - Number(b),
  key: (value) => value,
  packing: { exact: true, write: (value, writer) => writer.byte(Number(value)), read: (reader) => reader.byte() === 1 },
});
