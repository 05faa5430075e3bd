/** The types that exist because columns of `pg_catalog` have them. */
import { DatabaseError } from '../../storage/database-error.js';
import { readAclItem } from './acl-item.js';
import { arrayDefinition, listOf } from './array.js';
import { defineType, type TypeDefinition } from './definition.js';
import { exactly, invalidSyntax } from './errors.js';
import { INTEGER_FORM, INTEGER_TYPES, type Int64, parseOid, receiveInt64, sendInt32, sendInt64 } from './integer.js';
import { OID, SMALLINT, type SqlType } from './sql-type.js';
import { claimPieces } from './text-pieces.js';
import { compareText, TEXT_FORM } from './text.js';
import type { SqlArray } from './value.js';

/** An array that starts at 0 and is written with spaces. */
function vector(oid: number, name: string, type: SqlType): TypeDefinition {
  const element = INTEGER_TYPES.find((definition) => definition.oid === type.oid)!;
  return defineType<SqlArray>({
    ...(arrayDefinition(type, element) as unknown as TypeDefinition<SqlArray>),
    oid,
    name,
    displayName: name,
    parse: (text, environment) => {
      claimPieces(text.length);
      return listOf(text.match(/\S+/g)?.map((item) => element.parse(item, environment)) ?? [], 0);
    },
    format: ({ elements }) => elements.join(' '),
  });
}

function counter(oid: number, name: string, arrayOid: number): TypeDefinition {
  return defineType<Int64>({
    ...INTEGER_FORM,
    oid,
    name,
    arrayOid,
    category: 'U',
    preferred: false,
    length: 4,
    parse: parseOid,
    format: (value) => `${value}`,
    receive: (bytes) => exactly(4, bytes).readUInt32BE(),
    send: (value) => sendInt32(value as number),
  });
}

const ORDERED_TEXT = { ...TEXT_FORM, compare: compareText, key: (text: string) => text };

/** Only the server makes its values. */
function opaque(oid: number, name: string, category: string): TypeDefinition {
  const refuse = (): never => {
    throw new DatabaseError('0A000', `cannot accept a value of type ${name}`);
  };
  return defineType<string>({ ...ORDERED_TEXT, oid, name, category, parse: refuse, receive: refuse });
}

const ACL_ITEM = defineType<string>({
  ...ORDERED_TEXT,
  oid: 1033,
  name: 'aclitem',
  arrayOid: 1034,
  category: 'U',
  length: 12,
  parse(text) {
    if (!readAclItem(text)) throw invalidSyntax('aclitem', text);
    return text;
  },
});

const LOG_POSITION = defineType<Int64>({
  ...INTEGER_FORM,
  oid: 3220,
  name: 'pg_lsn',
  arrayOid: 3221,
  category: 'U',
  preferred: false,
  length: 8,
  parse(text) {
    const halves = /^([\da-f]{1,8})\/([\da-f]{1,8})$/i.exec(text);
    if (!halves) throw invalidSyntax('pg_lsn', text);
    return receiveInt64(Buffer.from(halves[1].padStart(8, '0') + halves[2].padStart(8, '0'), 'hex'));
  },
  format: (value) =>
    [BigInt(value) >> 32n, BigInt(value)].map((half) => BigInt.asUintN(32, half).toString(16).toUpperCase()).join('/'),
  receive: receiveInt64,
  send: sendInt64,
});

export const CATALOG_TYPES: readonly TypeDefinition[] = [
  vector(22, 'int2vector', SMALLINT),
  vector(30, 'oidvector', OID),
  counter(28, 'xid', 1011),
  counter(29, 'cid', 1012),
  ACL_ITEM,
  LOG_POSITION,
  opaque(194, 'pg_node_tree', 'Z'),
  opaque(2277, 'anyarray', 'P'),
  opaque(3361, 'pg_ndistinct', 'Z'),
  opaque(3402, 'pg_dependencies', 'Z'),
  opaque(5017, 'pg_mcv_list', 'Z'),
];
