import { trimScale } from './decimal.js';
import { defineType, type Packing } from './definition.js';
import { invalidBinary } from './errors.js';
import { checkJson } from './json-text.js';
import { formatTree, type JsonNode, parseTree, sortedMembers, toJsonb } from './json-tree.js';
import { DECIMAL_PACKING, formatDecimal } from './numeric.js';
import { type CellReader, CellWriter } from './ordered-bytes.js';
import { receiveText, TEXT_FORM } from './text.js';

const WIRE_VERSION = 1;

/** The first byte of a node's key, in PostgreSQL's order. An empty array comes first, but only at the top level. */
const TAG = { emptyTop: 0, null: 1, string: 2, number: 3, false: 4, true: 5, array: 6, object: 7 };

function writeNode(node: JsonNode, writer: CellWriter): void {
  if (node === null || typeof node === 'boolean') writer.byte(TAG[`${node}`]);
  else if (typeof node === 'string') {
    writer.byte(TAG.string);
    writer.text(node);
  } else if (Array.isArray(node)) {
    writer.byte(TAG.array);
    writer.int32(node.length);
    for (const element of node) writeNode(element, writer);
  } else if (node instanceof Map) {
    writer.byte(TAG.object);
    writer.int32(node.size);
    for (const [key, value] of sortedMembers(node)) {
      writer.text(key);
      writeNode(value, writer);
    }
  } else {
    writer.byte(TAG.number);
    DECIMAL_PACKING.write(node, writer);
  }
}

/** Gives canonical text at once, since members were written in order. */
function readNode(reader: CellReader): string {
  const tag = reader.byte();
  if (tag === TAG.string) return JSON.stringify(reader.text());
  if (tag === TAG.number) return formatDecimal(DECIMAL_PACKING.read(reader));
  if (tag < TAG.array) return tag === TAG.emptyTop ? '[]' : tag === TAG.null ? 'null' : `${tag === TAG.true}`;
  const parts: string[] = [];
  for (let count = reader.int32(); count > 0; count--) {
    parts.push(tag === TAG.array ? readNode(reader) : `${JSON.stringify(reader.text())}: ${readNode(reader)}`);
  }
  return tag === TAG.array ? `[${parts.join(', ')}]` : `{${parts.join(', ')}}`;
}

const packing: Packing<string> = {
  exact: false,
  write: (value, writer) => (value === '[]' ? writer.byte(TAG.emptyTop) : writeNode(parseTree(value), writer)),
  read: readNode,
};

const keyWriter = new CellWriter();

function sortKey(value: string): Uint8Array {
  keyWriter.reset();
  packing.write(value, keyWriter);
  return keyWriter.key();
}

export const JSON_TYPE = defineType<string>({
  ...TEXT_FORM,
  oid: 114,
  name: 'json',
  arrayOid: 199,
  category: 'U',
  parse: checkJson,
  receive: (bytes) => checkJson(receiveText(bytes)),
});

export const JSONB_TYPE = defineType<string>({
  ...TEXT_FORM,
  oid: 3802,
  name: 'jsonb',
  arrayOid: 3807,
  category: 'U',
  packing,
  parse: (text) => toJsonb(checkJson(text)),
  receive(bytes) {
    if (bytes[0] !== WIRE_VERSION) throw invalidBinary(`unsupported jsonb version number ${bytes[0]}`);
    return toJsonb(checkJson(receiveText(bytes.subarray(1))));
  },
  send: (value) => Buffer.from(String.fromCharCode(WIRE_VERSION) + value),
  compare: (a, b) => (a === b ? 0 : Buffer.compare(sortKey(a), sortKey(b))),
  key: (value) =>
    value.includes('.') ? formatTree(parseTree(value), (number) => formatDecimal(trimScale(number))) : value,
});
