/** Host addresses with an optional netmask length. A value is its text in the shortest form. */
import { isIP, SocketAddress } from 'node:net';
import { defineType } from './definition.js';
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

function split(value: string): { bytes: Buffer; bits: number } {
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
  const { bytes, bits } = split(value);
  const digits = Array.from(bytes, (byte) => byte.toString(2).padStart(8, '0')).join('');
  return `${FAMILIES[bytes.length]}${digits.slice(0, bits)} ${digits.slice(bits)}`;
}

export const INET_TYPE = defineType<string>({
  ...TEXT_FORM,
  oid: 869,
  name: 'inet',
  arrayOid: 1041,
  category: 'I',
  preferred: true,
  parse(text) {
    const address = /^([\da-f.:]+)(\/\d{1,3})?$/i.exec(text)?.[1];
    const parts = address && isIP(address) ? split(text) : undefined;
    if (!parts || parts.bits > parts.bytes.length * 8) throw invalidSyntax('inet', text);
    return join(parts.bytes, parts.bits);
  },
  receive(message) {
    const bytes = message.subarray(4);
    const isSound = message[0] === FAMILIES[bytes.length] && message[3] === bytes.length;
    if (!isSound || message[1] > bytes.length * 8) throw invalidBinary('invalid external "inet" value');
    return join(bytes, message[1]);
  },
  send(value) {
    const { bytes, bits } = split(value);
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
});

/** The cast to text always shows the length of the mask. */
export function inetToText(value: string): string {
  return value.includes('/') ? value : `${value}/${split(value).bits}`;
}
