/** Databases, schemas and the other things that hold objects. */
import { EXTENSIONS } from '../../../functions/extensions.js';
import { POSTGRES } from '../../roles.js';
import { aclOf, ownerOid } from '../acl.js';
import type { CatalogReader } from '../catalog-reader.js';
import { classOid } from '../catalog-tables.js';
import { ACCESS_METHODS } from '../operator-classes.js';
import { oneRow, type RowSources, rowsFrom } from '../row-source.js';
import { COLLATIONS, DEFAULT_COLLATION } from '../type-entries.js';
import { name, namespace, oid, PG_CATALOG } from './common-columns.js';

export const INTERNAL_LANGUAGE = 12;
const DEFAULT_TABLESPACE = 1663;
const UTF8 = 6;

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
    datdba: ownerOid,
    datacl: aclOf,
    encoding: UTF8,
    datlocprovider: 'c',
    datallowconn: true,
    datconnlimit: -1,
    dattablespace: DEFAULT_TABLESPACE,
    datcollate: 'C',
    datctype: 'C',
  }),
  pg_shdescription: rowsFrom(
    ({ view }: CatalogReader) => [...view.databases(), ...view.roles()].filter(({ comment }) => comment),
    {
      objoid: oid,
      classoid: ({ kind }) => classOid(kind === 'role' ? 'pg_authid' : 'pg_database'),
      description: ({ comment }) => comment!,
    },
  ),
  pg_namespace: rowsFrom(({ inventory }: CatalogReader) => inventory.schemas, {
    oid,
    nspname: name,
    nspowner: ownerOid,
    nspacl: aclOf,
  }),
  pg_extension: rowsFrom(({ view, context }: CatalogReader) => view.objects(context.databaseOid, 'extension'), {
    oid,
    extname: name,
    extowner: ownerOid,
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
  pg_tablespace: oneRow({ oid: DEFAULT_TABLESPACE, spcname: 'pg_default', spcowner: POSTGRES.oid }),
  pg_language: oneRow({ oid: INTERNAL_LANGUAGE, lanname: 'internal', lanowner: POSTGRES.oid }),
  pg_am: rowsFrom(() => Object.entries(ACCESS_METHODS), {
    oid: ([, oid]) => oid,
    amname: ([name]) => name,
    amtype: ([name]) => (name === 'heap' ? 't' : 'i'),
  }),
  pg_collation: rowsFrom(() => COLLATIONS, {
    oid,
    collname: name,
    collnamespace: PG_CATALOG,
    collowner: POSTGRES.oid,
    collprovider: ({ oid }) => (oid === DEFAULT_COLLATION ? 'd' : 'c'),
    collisdeterministic: true,
    collencoding: ({ name }) => (name === 'ucs_basic' ? UTF8 : -1),
    collcollate: localeOf,
    collctype: localeOf,
  }),
};
