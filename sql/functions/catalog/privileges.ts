/** The superuser may do everything, so these only have to check that what they are asked about exists. */
import { DatabaseError } from '../../../storage/database-error.js';
import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import { OWNER, ROLES } from '../../catalog/pg/roles.js';
import { listOf } from '../../types/array.js';
import { invalidParameter } from '../../types/errors.js';
import type { ReferenceKind } from '../../types/object-reference.js';
import { typeNamed } from '../../types/registry.js';
import { BOOLEAN, BYTE_CHAR, NAME, OID, RECORD, SMALLINT, type SqlType, TEXT } from '../../types/sql-type.js';
import type { SqlArray, Value } from '../../types/value.js';
import { immutable, setReturning } from '../define.js';
import type { FunctionDefinition, ScalarFunction } from '../definition.js';
import { lookup } from './define-lookup.js';

type Name = string | number;

/** Gives the oid, throws for a name that means nothing, and gives undefined for such an oid. */
type Finder = (objects: CatalogReader, object: Name) => number | undefined;

const LETTERS: Readonly<Record<string, string>> = {
  a: 'INSERT', r: 'SELECT', w: 'UPDATE', d: 'DELETE', D: 'TRUNCATE', x: 'REFERENCES', t: 'TRIGGER',
  X: 'EXECUTE', U: 'USAGE', C: 'CREATE', T: 'TEMPORARY', c: 'CONNECT', s: 'SET', A: 'ALTER SYSTEM',
}; // prettier-ignore

/** By the letter that `acldefault` has for a kind of object: what its owner may do, and what everyone may. */
const DEFAULTS: Readonly<Record<string, readonly [owner: string, everyone?: string]>> = {
  c: [''], r: ['arwdDxt'], s: ['rwU'], d: ['CTc', 'Tc'], f: ['X', 'X'], l: ['U', 'U'], L: ['rw'],
  n: ['UC'], t: ['C'], F: ['U'], S: ['U'], T: ['U', 'U'], p: ['sA'],
}; // prettier-ignore

const ACL = typeNamed('_aclitem')!;

function referenced(kind: ReferenceKind): Finder {
  return (objects, object) =>
    typeof object === 'string' ? objects.oidOf(kind, object) : objects.nameOf(kind, object) ? object : undefined;
}

/** By its exact name. */
function listed(table: string, noun: string, code = '42704'): Finder {
  return (objects, object) => {
    const found = objects.listing(table).find((row) => row.includes(object));
    if (!found && typeof object === 'string') throw new DatabaseError(code, `${noun} "${object}" does not exist`);
    return found?.[0];
  };
}

const findRelation = referenced('regclass');
const findRole = listed('pg_authid', 'role');

function checkPrivileges(text: string, known: readonly string[]): void {
  for (const written of text.split(',').map((part) => part.trim())) {
    if (!known.includes(written.toUpperCase().replace(/ WITH (GRANT|ADMIN) OPTION$/, ''))) {
      throw invalidParameter(`unrecognized privilege type: "${written}"`);
    }
  }
}

/** For the current user, a role's name and a role's oid. Roles other than the superuser have what everyone has. */
function forEachUser(
  name: string,
  target: readonly SqlType[],
  privileges: string,
  exists: (objects: CatalogReader, ...target: Name[]) => unknown,
  everyone = '',
): ScalarFunction[] {
  const known = privileges.split(' ');
  return [[], [NAME], [OID]].map((user) =>
    lookup(name, [...user, ...target, TEXT], BOOLEAN, (objects, ...args: Name[]) => {
      const role = user.length === 0 ? OWNER.oid : args[0] === 'public' ? 0 : findRole(objects, args[0]);
      const found = exists(objects, ...args.slice(user.length, -1));
      const wanted = args.at(-1) as string;
      checkPrivileges(wanted, known);
      if (found === undefined) return null;
      return (
        role === OWNER.oid || wanted.split(',').some((part) => everyone.split(' ').includes(part.trim().toUpperCase()))
      );
    }),
  );
}

function findColumn(objects: CatalogReader, table: Name, column: Name): unknown {
  const oid = findRelation(objects, table);
  const found = objects.attributes(oid ?? 0).find(({ name, number }) => name === column || number === column);
  if (found || oid === undefined || typeof column === 'number') return found;
  throw new DatabaseError(
    '42703',
    `column "${column}" of relation "${objects.inventory.relation(oid)!.name}" does not exist`,
  );
}

const COLUMN_PRIVILEGES = 'SELECT INSERT UPDATE REFERENCES';

const KINDS: readonly [noun: string, privileges: string, find: Finder, everyone?: string][] = [
  ['table', `${COLUMN_PRIVILEGES} DELETE TRUNCATE TRIGGER`, findRelation],
  ['any_column', COLUMN_PRIVILEGES, findRelation],
  ['sequence', 'USAGE SELECT UPDATE', findRelation],
  ['function', 'EXECUTE', referenced('regprocedure'), 'EXECUTE'],
  ['type', 'USAGE', referenced('regtype'), 'USAGE'],
  ['schema', 'CREATE USAGE', listed('pg_namespace', 'schema', '3F000')],
  ['database', 'CREATE CONNECT TEMPORARY TEMP', listed('pg_database', 'database', '3D000'), 'CONNECT TEMPORARY TEMP'],
  ['language', 'USAGE', listed('pg_language', 'language')],
  ['tablespace', 'CREATE', listed('pg_tablespace', 'tablespace')],
  ['server', 'USAGE', listed('pg_foreign_server', 'server')],
  ['foreign_data_wrapper', 'USAGE', listed('pg_foreign_data_wrapper', 'foreign-data wrapper')],
];

function defaultPrivileges(kind: string, ownerOid: number): SqlArray {
  if (!Object.hasOwn(DEFAULTS, kind)) throw new DatabaseError('XX000', `unrecognized objtype abbreviation: ${kind}`);
  const [own, everyone] = DEFAULTS[kind];
  const owner = ROLES.find(({ oid }) => oid === ownerOid)?.name ?? ownerOid;
  return listOf([...(everyone ? [`=${everyone}/${owner}`] : []), ...(own ? [`${owner}=${own}/${owner}`] : [])]);
}

function* explode({ elements }: SqlArray): Iterable<Value> {
  const oidOf = (role: string): number => ROLES.find(({ name }) => name === role)?.oid ?? (Number(role) || 0);
  for (const item of elements as (string | null)[]) {
    if (item === null) throw new DatabaseError('22004', 'ACL arrays must not contain null values');
    const [grantee, letters, grantor] = item.split(/[=/]/);
    for (const [, letter, star] of letters.matchAll(/(\w)(\*?)/g))
      yield [oidOf(grantor), oidOf(grantee), LETTERS[letter], star !== ''];
  }
}

export const PRIVILEGE_FUNCTIONS: readonly FunctionDefinition[] = [
  ...[TEXT, OID].flatMap((object) => [
    ...KINDS.flatMap(([noun, privileges, find, everyone]) =>
      forEachUser(`has_${noun}_privilege`, [object], privileges, find, everyone),
    ),
    ...[TEXT, SMALLINT].flatMap((column) =>
      forEachUser('has_column_privilege', [object, column], COLUMN_PRIVILEGES, findColumn),
    ),
  ]),
  ...[NAME, OID].flatMap((role) => forEachUser('pg_has_role', [role], 'MEMBER USAGE', findRole)),
  immutable('acldefault', [BYTE_CHAR, OID], ACL, defaultPrivileges),
  {
    ...setReturning('aclexplode', [ACL], RECORD, explode),
    columns: [
      { name: 'grantor', type: OID },
      { name: 'grantee', type: OID },
      { name: 'privilege_type', type: TEXT },
      { name: 'is_grantable', type: BOOLEAN },
    ],
  },
];
