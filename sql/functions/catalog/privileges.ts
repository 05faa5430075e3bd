/** Functions that ask what a role may do, and those that take lists of grants apart. */
import { DatabaseError } from '../../../storage/database-error.js';
import type { Authority } from '../../access/authority.js';
import { CLASSES, type Owned, type Privilege, PRIVILEGE_LETTERS } from '../../catalog/access.js';
import { roleName } from '../../catalog/pg/acl.js';
import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import { PUBLIC } from '../../catalog/roles.js';
import { findSystemTable } from '../../catalog/system-tables.js';
import { readAclItem, writeAclItem } from '../../types/acl-item.js';
import { listOf } from '../../types/array.js';
import { invalidParameter } from '../../types/errors.js';
import { splitQualifiedName } from '../../types/identifiers.js';
import type { ReferenceKind } from '../../types/object-reference.js';
import { typeNamed } from '../../types/registry.js';
import { BOOLEAN, BYTE_CHAR, NAME, OID, RECORD, SMALLINT, type SqlType, TEXT } from '../../types/sql-type.js';
import type { SqlArray, Value } from '../../types/value.js';
import type { FunctionDefinition, ScalarFunction } from '../definition.js';
import { lookup } from './define-lookup.js';

type Name = string | number;

/** Whether the role has the privilege or, with `option`, may pass it on. */
type Test = (authority: Authority, privilege: string, option: boolean) => boolean;

/** Throws for a name that means nothing, and gives undefined for such an oid. */
type Finder = (objects: CatalogReader, ...target: Name[]) => Test | undefined;

/** By the letter that `acldefault` has for a kind of object: what its owner may do, and what everyone may. */
const DEFAULTS: Readonly<Record<string, readonly [owner: string, everyone?: string]>> = {
  c: [''], r: ['arwdDxt'], s: ['rwU'], d: ['CTc', 'Tc'], f: ['X', 'X'], l: ['U', 'U'], L: ['rw'],
  n: ['UC'], t: ['C'], F: ['U'], S: ['U'], T: ['U', 'U'], p: ['sA'],
}; // prettier-ignore

const ACL = typeNamed('_aclitem')!;
const PRIVILEGE_NAMES = new Map<string, string>(
  Object.entries(PRIVILEGE_LETTERS).map(([name, letter]) => [letter, name]),
);
const COLUMN_PRIVILEGES = ['SELECT', 'INSERT', 'UPDATE', 'REFERENCES'];

const FOR_SUPERUSERS: Test = ({ isSuperuser }) => isSuperuser;
const FOR_EVERYBODY: Test = ({ isSuperuser }, _privilege, option) => isSuperuser || !option;

function on(object: Owned | undefined): Test | undefined {
  return (
    object &&
    ((authority, privilege, option) =>
      authority[option ? 'mayGrant' : 'may']((privilege === 'TEMP' ? 'TEMPORARY' : privilege) as Privilege, object))
  );
}

function referenced(objects: CatalogReader, kind: ReferenceKind, object: Name): number | undefined {
  return typeof object === 'string' ? objects.oidOf(kind, object) : objects.nameOf(kind, object) ? object : undefined;
}

/** By its exact name. */
function listed(objects: CatalogReader, table: string, noun: string, object: Name, code = '42704'): number | undefined {
  const found = objects.listing(table).find((row) => row.includes(object));
  if (!found && typeof object === 'string') throw new DatabaseError(code, `${noun} "${object}" does not exist`);
  return found?.[0];
}

function unowned(table: string, noun: string, test: Test): Finder {
  return (objects, object) => (listed(objects, table, noun, object) === undefined ? undefined : test);
}

function relationOf(objects: CatalogReader, relation: Name): Owned | undefined {
  // The catalogs do not list `sys`.
  const [schema, name] = typeof relation === 'string' ? splitQualifiedName(relation) : [];
  const own = schema === 'sys' ? findSystemTable(schema, name) : undefined;
  return own ?? objects.inventory.relation(referenced(objects, 'regclass', relation) ?? 0)?.definition;
}

const findRelation: Finder = (objects, relation) => on(relationOf(objects, relation));

const findSequence: Finder = (objects, sequence) => {
  const found = relationOf(objects, sequence);
  if (found && found.kind !== 'sequence') throw new DatabaseError('42809', `"${found.name}" is not a sequence`);
  return on(found);
};

const findColumn: Finder = (objects, table, column) => {
  const relation = relationOf(objects, table);
  const exists = objects
    .attributes(relation?.oid ?? 0)
    .some(({ name, number }) => name === column || number === column);
  if (exists || !relation || typeof column === 'number') return exists ? on(relation) : undefined;
  throw new DatabaseError('42703', `column "${column}" of relation "${relation.name}" does not exist`);
};

const findType: Finder = (objects, type) => {
  const oid = referenced(objects, 'regtype', type);
  const own = objects.inventory.enums.find((found) => found.oid === oid || found.arrayOid === oid);
  return oid === undefined ? undefined : (on(own) ?? FOR_EVERYBODY);
};

const findSchema: Finder = (objects, schema) => {
  const { view, context, inventory } = objects;
  const named = typeof schema === 'string' ? view.schema(context.databaseOid, schema) : undefined;
  const oid = named ? undefined : listed(objects, 'pg_namespace', 'schema', schema, '3F000');
  return on(named ?? inventory.schemas.find((found) => found.oid === oid));
};

const findRole: Finder = (objects, role) => {
  const oid = listed(objects, 'pg_authid', 'role', role);
  if (oid === undefined) return undefined;
  return (authority, privilege, option) =>
    option ? authority.administers(oid) : privilege === 'MEMBER' ? authority.isMemberOf(oid) : authority.actsAs(oid);
};

const KINDS: readonly [noun: string, privileges: readonly string[], find: Finder][] = [
  ['table', CLASSES.table.all, findRelation],
  ['any_column', COLUMN_PRIVILEGES, findRelation],
  ['sequence', CLASSES.sequence.all, findSequence],
  [
    'function',
    CLASSES.function.all,
    (objects, name) => (referenced(objects, 'regprocedure', name) ? FOR_EVERYBODY : undefined),
  ],
  ['type', CLASSES.type.all, findType],
  ['schema', CLASSES.schema.all, findSchema],
  [
    'database',
    [...CLASSES.database.all, 'TEMP'],
    (objects, name) => on(objects.view.databaseWithOid(listed(objects, 'pg_database', 'database', name, '3D000') ?? 0)),
  ],
  ['language', ['USAGE'], unowned('pg_language', 'language', FOR_EVERYBODY)],
  ['tablespace', ['CREATE'], unowned('pg_tablespace', 'tablespace', FOR_SUPERUSERS)],
  ['server', ['USAGE'], unowned('pg_foreign_server', 'server', FOR_SUPERUSERS)],
  ['foreign_data_wrapper', ['USAGE'], unowned('pg_foreign_data_wrapper', 'foreign-data wrapper', FOR_SUPERUSERS)],
];

/** For the current role, a role's name and a role's oid. True if it has any of the privileges in the list. */
function forEachUser(
  name: string,
  target: readonly SqlType[],
  known: readonly string[],
  find: Finder,
): ScalarFunction[] {
  return [[], [NAME], [OID]].map((user) =>
    lookup(name, [...user, ...target, TEXT], BOOLEAN, (objects, ...args: Name[]) => {
      const { authority } = objects.context;
      const [role] = user.length === 0 ? [authority.roleOid] : args;
      const oid =
        role === 'public' ? PUBLIC : typeof role === 'number' ? role : listed(objects, 'pg_authid', 'role', role)!;
      const test = find(objects, ...args.slice(user.length, -1));
      const answers = (args.at(-1) as string).split(',').map((written) => {
        const [privilege, option] = written
          .trim()
          .toUpperCase()
          .split(/ WITH (?:GRANT|ADMIN) OPTION$/);
        if (!known.includes(privilege)) throw invalidParameter(`unrecognized privilege type: "${written.trim()}"`);
        return test?.(authority.of(oid), privilege, option !== undefined);
      });
      return test && answers.includes(true);
    }),
  );
}

function defaultPrivileges(objects: CatalogReader, kind: string, ownerOid: number): SqlArray {
  if (!Object.hasOwn(DEFAULTS, kind)) throw new DatabaseError('XX000', `unrecognized objtype abbreviation: ${kind}`);
  const [own, everyone] = DEFAULTS[kind];
  const grantor = roleName(ownerOid, objects);
  const items = [
    { grantee: '', letters: everyone ?? '', grantor },
    { grantee: grantor, letters: own, grantor },
  ];
  return listOf(items.filter(({ letters }) => letters).map(writeAclItem));
}

function* explode({ view }: CatalogReader, { elements }: SqlArray): Iterable<Value> {
  const oidOf = (role: string): number => view.roleNamed(role)?.oid ?? (Number(role) || PUBLIC);
  for (const item of elements as (string | null)[]) {
    if (item === null) throw new DatabaseError('22004', 'ACL arrays must not contain null values');
    const { grantee, letters, grantor } = readAclItem(item)!;
    for (const [, letter, star] of letters.matchAll(/(\w)(\*?)/g))
      yield [oidOf(grantor), oidOf(grantee), PRIVILEGE_NAMES.get(letter)!, star !== ''];
  }
}

export const PRIVILEGE_FUNCTIONS: readonly FunctionDefinition[] = [
  ...[TEXT, OID].flatMap((object) => [
    ...KINDS.flatMap(([noun, privileges, find]) => forEachUser(`has_${noun}_privilege`, [object], privileges, find)),
    ...[TEXT, SMALLINT].flatMap((column) =>
      forEachUser('has_column_privilege', [object, column], COLUMN_PRIVILEGES, findColumn),
    ),
  ]),
  ...[NAME, OID].flatMap((role) => forEachUser('pg_has_role', [role], ['MEMBER', 'USAGE'], findRole)),
  lookup('acldefault', [BYTE_CHAR, OID], ACL, defaultPrivileges),
  {
    kind: 'set',
    name: 'aclexplode',
    parameters: [ACL],
    returns: RECORD,
    needs: 'session',
    run: ([list], { session }) => explode(session!.objects, list as SqlArray),
    columns: [
      { name: 'grantor', type: OID },
      { name: 'grantee', type: OID },
      { name: 'privilege_type', type: TEXT },
      { name: 'is_grantable', type: BOOLEAN },
    ],
  },
];
