/** Who owns an object and who may use it, as the catalog keeps that. sql/access/authority.ts draws the conclusions. */
import type { DatabaseDefinition, ObjectDefinition, SystemTableDefinition } from './definitions.js';
import { POSTGRES, PREDEFINED, PUBLIC } from './roles.js';
import { isSystemSchema } from './schemas.js';

/** With their letters in an `aclitem`, in its order. */
export const PRIVILEGE_LETTERS = {
  INSERT: 'a', SELECT: 'r', UPDATE: 'w', DELETE: 'd', TRUNCATE: 'D', REFERENCES: 'x', TRIGGER: 't',
  EXECUTE: 'X', USAGE: 'U', CREATE: 'C', TEMPORARY: 'T', CONNECT: 'c', SET: 's', 'ALTER SYSTEM': 'A',
} as const; // prettier-ignore

export type Privilege = keyof typeof PRIVILEGE_LETTERS;

/** The privileges that each class of object has, and those that everybody has on a new one. */
export const CLASSES = {
  table: { all: ['INSERT', 'SELECT', 'UPDATE', 'DELETE', 'TRUNCATE', 'REFERENCES', 'TRIGGER'], open: [] },
  sequence: { all: ['SELECT', 'UPDATE', 'USAGE'], open: [] },
  schema: { all: ['USAGE', 'CREATE'], open: [] },
  database: { all: ['CREATE', 'TEMPORARY', 'CONNECT'], open: ['TEMPORARY', 'CONNECT'] },
  type: { all: ['USAGE'], open: ['USAGE'] },
  function: { all: ['EXECUTE'], open: ['EXECUTE'] },
  extension: { all: [], open: [] },
} satisfies Record<string, { all: Privilege[]; open: Privilege[] }>;

export type ObjectClass = keyof typeof CLASSES;

/** What has an owner. An index has its table's. */
export type Owned = DatabaseDefinition | ObjectDefinition | SystemTableDefinition;

export interface Grant {
  readonly grantee: number;
  readonly grantor: number;
  readonly privilege: Privilege;
  /** The grantee may pass it on. An owner always may. */
  readonly grantable?: boolean;
}

/**
 * An entry of its own under the object's oid, so that GRANT need not wait for those who use the object. An object
 * without one has its `builtInAccess`.
 */
export interface AccessDefinition {
  readonly kind: 'access';
  readonly oid: number;
  readonly owner: number;
  /** Absent until the first GRANT or REVOKE: as `initialGrants` says. */
  readonly grants?: readonly Grant[];
}

/** From ALTER DEFAULT PRIVILEGES: the grants on what a role will create, in one schema or, with 0, anywhere. */
export interface DefaultsDefinition {
  readonly kind: 'defaults';
  readonly oid: number;
  readonly owner: number;
  readonly schemaOid: number;
  readonly objects: ObjectClass;
  readonly grants: readonly Grant[];
}

const PUBLIC_SCHEMA_OID = 2200;
const SUPERUSERS_ONLY = /^pg_(authid|shadow|statistic|statistic_ext_data|user_mapping|largeobject|file_settings)$/;
/** These show each role the tables that it may read. The rest of `sys` is about everybody's work. */
const OPEN_SYS_TABLES = ['tables', 'columns', 'indexes', 'merges'];

export function classOf({ kind }: Owned): ObjectClass {
  return kind === 'view' || kind === 'system' ? 'table' : kind === 'enum' ? 'type' : kind;
}

export function initialGrants(objects: ObjectClass, owner: number): Grant[] {
  const { all, open } = CLASSES[objects];
  return [
    ...open.map((privilege) => ({ grantee: PUBLIC, grantor: owner, privilege })),
    ...all.map((privilege) => ({ grantee: owner, grantor: owner, privilege })),
  ];
}

export function grantsOn(object: Owned, { owner, grants }: AccessDefinition): readonly Grant[] {
  return grants ?? initialGrants(classOf(object), owner);
}

/** The oids in `sys` may also occur in `pg_catalog`, so they are negated. */
export function accessOid(object: Owned): number {
  return (object.kind === 'system' ? object.schema : object.kind === 'schema' && object.name) === 'sys'
    ? -object.oid
    : object.oid;
}

export function builtInAccess(object: Owned): AccessDefinition {
  const { kind, name } = object;
  const oid = accessOid(object);
  const isPublic = kind === 'schema' && oid === PUBLIC_SCHEMA_OID;
  const owner = isPublic ? PREDEFINED.pg_database_owner : POSTGRES.oid;
  const grantedTo = (grantee: number, privilege: Privilege): AccessDefinition => ({
    kind: 'access',
    oid,
    owner,
    grants: [...initialGrants(classOf(object), owner), { grantee, grantor: owner, privilege }],
  });
  if (isPublic || (kind === 'schema' && isSystemSchema(name))) return grantedTo(PUBLIC, 'USAGE');
  if (kind !== 'system' || SUPERUSERS_ONLY.test(name)) return { kind: 'access', oid, owner };
  const isOpen = object.schema !== 'sys' || OPEN_SYS_TABLES.includes(name);
  return grantedTo(isOpen ? PUBLIC : PREDEFINED.pg_read_all_stats, 'SELECT');
}

/** The roles that the entry keeps from being dropped. */
export function rolesIn({ owner, grants = [] }: AccessDefinition | DefaultsDefinition): Set<number> {
  return new Set([
    owner,
    ...grants.flatMap(({ grantee, grantor }) => (grantee === PUBLIC ? grantor : [grantee, grantor])),
  ]);
}
