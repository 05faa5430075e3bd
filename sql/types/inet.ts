/** Addresses of hosts (`inet`) and networks (`cidr`), with the length of their mask. A value is its text in the shortest form. */
import { isIP, SocketAddress } from 'node:net';
import { DatabaseError } from '../../storage/database-error.js';
import { defineType, type TypeDefinition } from './definition.js';
import { invalidBinary, invalidSyntax } from './errors.js';
import { TEXT_FORM } from './text.js';

/** PostgreSQL's codes for the two families in the binary form, by the length of the address. */
const FAMILIES: Readonly<Record<number, number>> = { 4: 2, 16: 3 };

function bytesOf(address: string): Buffer {
  if (!address.includes(':')) return Buffer.from(address.split('.').map(Number));
  const hex = (group: string): string =>
    group.includes('.') ? bytesOf(group).toString('hex') : group.padStart(4, '0');
  const [head, tail = ''] = address.split('::').map((half) => half && half.split(':').map(hex).join(''));
  return Buffer.from(head + tail.padStart(32 - head.length, '0'), 'hex');
}

export function addressParts(value: string): { bytes: Buffer; bits: number } {
  const [address, bits] = value.split('/');
  const bytes = bytesOf(address);
  return { bytes, bits: bits === undefined ? bytes.length * 8 : Number(bits) };
}

function join(bytes: Buffer, bits: number): string {
  const address =
    bytes.length === 4
      ? bytes.join('.')
      : new SocketAddress({ family: 'ipv6', address: bytes.toString('hex').replace(/(.{4})(?!$)/g, '$1:') }).address;
  return bits === bytes.length * 8 ? address : `${address}/${bits}`;
}

/** Orders by family, then network, then the length of the mask, then the whole address. */
function sortKey(value: string): string {
  const { bytes, bits } = addressParts(value);
  const digits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return `${FAMILIES[bytes.length]}${digits.slice(0, bits)} ${digits.slice(bits)}`;
}

function parseAddress(text: string, type: string): string {
  const address = /^([\da-f.:]+)(\/\d{1,3})?$/i.exec(text)?.[1];
  const parts = address && isIP(address) ? addressParts(text) : undefined;
  if (!parts || parts.bits > parts.bytes.length * 8) throw invalidSyntax(type, text);
  return join(parts.bytes, parts.bits);
}

const ADDRESS: TypeDefinition<string> = {
  ...TEXT_FORM,
  oid: 869,
  name: 'inet',
  arrayOid: 1041,
  category: 'I',
  preferred: true,
  parse: (text) => parseAddress(text, 'inet'),
  receive(message) {
    const bytes = message.subarray(4);
    const isSound = message[0] === FAMILIES[bytes.length] && message[3] === bytes.length;
    if (!isSound || message[1] > bytes.length * 8) throw invalidBinary('invalid external "inet" value');
    return join(bytes, message[1]);
  },
  send(value) {
    const { bytes, bits } = addressParts(value);
    return Buffer.from([FAMILIES[bytes.length], bits, 0, bytes.length, ...bytes]);
  },
  compare: (a, b) => (a === b ? 0 : sortKey(a) < sortKey(b) ? -1 : 1),
  key: (value) => value,
  packing: {
    exact: true,
    write(value, writer) {
      writer.text(sortKey(value));
      writer.text(value);
    },
    read(reader) {
      reader.text();
      return reader.text();
    },
  },
};

export const INET_TYPE = defineType(ADDRESS);

export const CIDR_TYPE = defineType<string>({
  ...ADDRESS,
  oid: 650,
  name: 'cidr',
  arrayOid: 651,
  preferred: false,
  parse(text) {
    const value = parseAddress(text, 'cidr');
    if (networkOf(value) === value) return value;
    throw new DatabaseError('22P02', `invalid cidr value: "${text}"`, {
      detail: 'Value has bits set to right of mask.',
    });
  },
  format: inetToText,
  receive(message) {
    const value = ADDRESS.receive(message);
    if (networkOf(value) !== value) throw invalidBinary('invalid external "cidr" value');
    return value;
  },
  // The third byte tells a network from a host.
  send: (value) => ADDRESS.send(value).fill(1, 2, 3),
});

/** Clears the bits that lie beyond the mask. */
export function networkOf(value: string): string {
  const { bytes, bits } = addressParts(value);
  const kept = bytes.map((byte, place) => byte & (0xff00 >> Math.max(0, Math.min(8, bits - 8 * place))));
  return join(Buffer.from(kept), bits);
}

/** The cast to text always shows the length of the mask. */
export function inetToText(value: string): string {
  return value.includes('/') ? value : `${value}/${addressParts(value).bits}`;
}
