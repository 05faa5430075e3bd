/** Databases, schemas, roles and the other things that hold objects. */
import { EXTENSIONS } from '../../../functions/extensions.js';
import { listOf } from '../../../types/array.js';
import type { CatalogReader } from '../catalog-reader.js';
import { classOid } from '../catalog-tables.js';
import { ACCESS_METHODS } from '../operator-classes.js';
import { DATABASE_OWNER, OWNER, ownerOfSchema, type Role, ROLES } from '../roles.js';
import { type Columns, oneRow, type RowSources, rowsFrom } from '../row-source.js';
import { COLLATIONS, DEFAULT_COLLATION } from '../type-entries.js';
import { name, namespace, oid, PG_CATALOG } from './common-columns.js';

export const INTERNAL_LANGUAGE = 12;
const DEFAULT_TABLESPACE = 1663;
const UTF8 = 6;

const isSuperuser = (role: Role): boolean => role.isSuperuser;

const ROLE: Columns<Role> = {
  oid,
  rolname: name,
  rolsuper: isSuperuser,
  rolinherit: true,
  rolcreaterole: isSuperuser,
  rolcreatedb: isSuperuser,
  rolcanlogin: isSuperuser,
  rolreplication: isSuperuser,
  rolbypassrls: isSuperuser,
  rolconnlimit: -1,
};

const USER = {
  usename: OWNER.name,
  usesysid: OWNER.oid,
  usecreatedb: true,
  usesuper: true,
  userepl: true,
  usebypassrls: true,
};
const HIDDEN_PASSWORD = '********';
const PUBLIC_PRIVILEGES = listOf([`${DATABASE_OWNER.name}=UC/${DATABASE_OWNER.name}`, `=U/${DATABASE_OWNER.name}`]);

const localeOf = ({ oid, name }: (typeof COLLATIONS)[number]): string | null =>
  oid === DEFAULT_COLLATION ? null : name === 'POSIX' ? name : 'C';

function availableExtensions({
  view,
  context,
}: CatalogReader): { name: string; version: string; comment: string; installed?: { version: string } }[] {
  return [...EXTENSIONS].map(([name, offer]) => ({
    ...offer,
    name,
    installed: view.extension(context.databaseOid, name),
  }));
}

export const CLUSTER_ROWS: RowSources = {
  pg_database: rowsFrom(({ view }: CatalogReader) => view.databases(), {
    oid,
    datname: name,
    datdba: OWNER.oid,
    encoding: UTF8,
    datlocprovider: 'c',
    datallowconn: true,
    datconnlimit: -1,
    dattablespace: DEFAULT_TABLESPACE,
    datcollate: 'C',
    datctype: 'C',
  }),
  pg_shdescription: rowsFrom(({ view }: CatalogReader) => view.databases().filter(({ comment }) => comment), {
    objoid: oid,
    classoid: classOid('pg_database'),
    description: ({ comment }) => comment!,
  }),
  pg_namespace: rowsFrom(({ inventory }: CatalogReader) => inventory.schemas, {
    oid,
    nspname: name,
    nspowner: (schema) => ownerOfSchema(schema).oid,
    nspacl: (schema) => (ownerOfSchema(schema) === DATABASE_OWNER ? PUBLIC_PRIVILEGES : null),
  }),
  pg_extension: rowsFrom(({ view, context }: CatalogReader) => view.objects(context.databaseOid, 'extension'), {
    oid,
    extname: name,
    extowner: OWNER.oid,
    extnamespace: namespace,
    extrelocatable: true,
    extversion: ({ version }) => version,
  }),
  pg_available_extensions: rowsFrom(availableExtensions, {
    name,
    default_version: ({ version }) => version,
    installed_version: ({ installed }) => installed?.version ?? null,
    comment: ({ comment }) => comment,
  }),
  pg_available_extension_versions: rowsFrom(availableExtensions, {
    name,
    version: ({ version }) => version,
    installed: ({ installed }) => installed !== undefined,
    superuser: true,
    trusted: true,
    relocatable: true,
    comment: ({ comment }) => comment,
  }),
  pg_authid: rowsFrom(() => ROLES, ROLE),
  pg_roles: rowsFrom(() => ROLES, { ...ROLE, rolpassword: HIDDEN_PASSWORD }),
  pg_group: rowsFrom(() => ROLES.filter((role) => role !== OWNER), {
    groname: name,
    grosysid: oid,
    grolist: listOf([]),
  }),
  pg_shadow: oneRow(USER),
  pg_user: oneRow({ ...USER, passwd: HIDDEN_PASSWORD }),
  pg_tablespace: oneRow({ oid: DEFAULT_TABLESPACE, spcname: 'pg_default', spcowner: OWNER.oid }),
  pg_language: oneRow({ oid: INTERNAL_LANGUAGE, lanname: 'internal', lanowner: OWNER.oid }),
  pg_am: rowsFrom(() => Object.entries(ACCESS_METHODS), {
    oid: ([, oid]) => oid,
    amname: ([name]) => name,
    amtype: ([name]) => (name === 'heap' ? 't' : 'i'),
  }),
  pg_collation: rowsFrom(() => COLLATIONS, {
    oid,
    collname: name,
    collnamespace: PG_CATALOG,
    collowner: OWNER.oid,
    collprovider: ({ oid }) => (oid === DEFAULT_COLLATION ? 'd' : 'c'),
    collisdeterministic: true,
    collencoding: ({ name }) => (name === 'ucs_basic' ? UTF8 : -1),
    collcollate: localeOf,
    collctype: localeOf,
  }),
};
