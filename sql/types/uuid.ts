import { defineType } from './definition.js';
import { exactly, invalidSyntax } from './errors.js';
import { compareText } from './text.js';

const UUID_BYTES = 16;

function hyphenate(hex: string): string {
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

function parse(text: string): string {
  const bare = text.startsWith('{') && text.endsWith('}') ? text.slice(1, -1) : text;
  if (!/^(?:[\da-f]{4}-?){7}[\da-f]{4}$/i.test(bare)) throw invalidSyntax('uuid', text);
  return hyphenate(bare.replaceAll('-', '').toLowerCase());
}

function bytesOf(value: string): Buffer {
  return Buffer.from(value.replaceAll('-', ''), 'hex');
}

export const UUID_TYPE = defineType<string>({
  oid: 2950,
  name: 'uuid',
  arrayOid: 2951,
  category: 'U',
  preferred: false,
  length: UUID_BYTES,
  parse,
  format: (value) => value,
  receive: (bytes) => hyphenate(exactly(UUID_BYTES, bytes).toString('hex')),
  send: bytesOf,
  compare: compareText,
  key: (value) => value,
  packing: {
    exact: true,
    write(value, writer) {
      for (const byte of bytesOf(value)) writer.byte(byte);
    },
    read(reader) {
      const bytes = Buffer.allocUnsafe(UUID_BYTES);
      for (let i = 0; i < UUID_BYTES; i++) bytes[i] = reader.byte();
      return hyphenate(bytes.toString('hex'));
    },
  },
});
