import { DatabaseError } from '../../storage/database-error.js';
import { quoteIdentifier } from './identifiers.js';
import { defineType, type TypeDefinition } from './definition.js';
import { INTEGER_FORM, type Int64 } from './integer.js';
import type { Enumeration } from './sql-type.js';
import { receiveText } from './text.js';

/** A value is its label's key. Keys are far apart, so a new label finds one in between and no stored row changes. */
export function enumDefinition({ oid, arrayOid, name, labels }: Enumeration): TypeDefinition {
  const displayName = quoteIdentifier(name);
  const keys = new Map(labels.map(({ label, key }) => [label, key]));
  const texts = new Map<Int64, string>(labels.map(({ label, key }) => [key, label]));
  const parse = (text: string): number => {
    const key = keys.get(text);
    if (key !== undefined) return key;
    throw new DatabaseError('22P02', `invalid input value for enum ${displayName}: "${text}"`);
  };
  const format = (key: Int64): string => {
    const text = texts.get(key);
    if (text !== undefined) return text;
    throw new DatabaseError('40001', `enum ${displayName} gained a value while the statement was running`);
  };
  return defineType<Int64>({
    ...INTEGER_FORM,
    oid,
    arrayOid,
    name,
    displayName,
    category: 'E',
    preferred: false,
    length: 4,
    parse,
    format,
    receive: (bytes) => parse(receiveText(bytes)),
    send: (key) => Buffer.from(format(key)),
  });
}
