import { DatabaseError, unsupported } from '../../storage/database-error.js';
import { compareParts, partKey, readPart, sendPart, writePart } from './composite.js';
import { defineType, type TypeDefinition } from './definition.js';
import { sendInt32 } from './integer.js';
import { replaceEach } from './text-pieces.js';
import type { Value } from './value.js';

function refuseInput(): never {
  throw new DatabaseError('0A000', 'input of anonymous composite types is not implemented');
}

function quoteField(text: string): string {
  return /^$|[(),"\\ \t-\r]/.test(text) ? `"${replaceEach(text, /["\\]/g, '$&$&')}"` : text;
}

/** A record does not describe itself, so without `fields` its values can only be passed along. */
export function recordDefinition(fields?: readonly TypeDefinition[]): TypeDefinition {
  const known = (): readonly TypeDefinition[] => {
    if (!fields) throw unsupported('a record whose fields are not known');
    return fields;
  };
  const ordered = !fields || fields.every((field) => field.compare);
  return defineType<readonly Value[]>({
    oid: 2249,
    name: 'record',
    arrayOid: 2287,
    category: 'P',
    preferred: false,
    length: -1,
    packing: {
      exact: fields?.every((field) => field.packing.exact) ?? false,
      write: (record, writer) => known().forEach((field, i) => writePart(field, record[i], writer)),
      read: (reader) => known().map((field) => readPart(field, reader) ?? null),
    },
    parse: refuseInput,
    receive: refuseInput,
    format: (record, environment) =>
      `(${known()
        .map((field, i) => (record[i] === null ? '' : quoteField(field.format(record[i], environment))))
        .join(',')})`,
    send: (record) =>
      Buffer.concat([
        sendInt32(record.length),
        ...known().flatMap((field, i) => [sendInt32(field.oid), ...sendPart(field, record[i])]),
      ]),
    compare: ordered
      ? (a, b) => known().reduce((order, field, i) => order || compareParts(field, a[i], b[i]), 0)
      : undefined,
    key: ordered
      ? (record) =>
          known()
            .map((field, i) => partKey(field, record[i]))
            .join('')
      : undefined,
  });
}
