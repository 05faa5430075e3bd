import { registeredCasts } from '../../../types/casts.js';
import { POSTGRES } from '../../roles.js';
import { aclOf, ownerOid } from '../acl.js';
import type { CatalogReader } from '../catalog-reader.js';
import { ACCESS_METHODS, OPERATOR_CLASSES } from '../operator-classes.js';
import { proceduresNamed } from '../routines.js';
import { type RowSources, rowsFrom } from '../row-source.js';
import { collationOf, layoutOf, typeEntries, type TypeEntry } from '../type-entries.js';
import { name, namespace, oid, PG_CATALOG } from './common-columns.js';

const procedure = (suffix: string) => (entry: TypeEntry) => proceduresNamed(entry.functionPrefix + suffix)[0].oid;

export const TYPE_ROWS: RowSources = {
  pg_type: rowsFrom(({ inventory }: CatalogReader) => [...typeEntries(inventory).values()], {
    oid,
    typname: name,
    typnamespace: namespace,
    typowner({ oid, elementOid }, reader) {
      const object = reader.view.object(reader.context.databaseOid, elementOid ?? oid);
      return object && object.kind !== 'schema' ? ownerOid(object, reader) : POSTGRES.oid;
    },
    typacl: ({ kind, oid }, reader) =>
      kind === 'e' ? aclOf(reader.view.object(reader.context.databaseOid, oid)!, reader) : null,
    typlen: ({ length }) => length,
    typbyval: (entry) => layoutOf(entry).byValue,
    typtype: ({ kind }) => kind,
    typcategory: ({ category }) => category,
    typispreferred: ({ preferred = false }) => preferred,
    typisdefined: true,
    typdelim: ',',
    typrelid: ({ kind, oid }) => (kind === 'c' ? oid : 0),
    typsubscript: ({ elementOid }) => (elementOid ? proceduresNamed('array_subscript_handler')[0].oid : 0),
    typelem: ({ elementOid = 0 }) => elementOid,
    typarray: ({ arrayOid = 0 }) => arrayOid,
    typinput: procedure('in'),
    typoutput: procedure('out'),
    typreceive: procedure('recv'),
    typsend: procedure('send'),
    typalign: (entry) => (entry.kind === 'c' ? 'd' : layoutOf(entry).alignment),
    typstorage: (entry) => layoutOf(entry).storage,
    typtypmod: -1,
    typcollation: ({ type }) => (type ? collationOf(type) : 0),
  }),
  pg_enum: rowsFrom(
    ({ inventory }: CatalogReader) =>
      inventory.enums.flatMap((type) => type.labels.map((label, place) => ({ ...label, type, place }))),
    {
      oid,
      enumtypid: ({ type }) => type.oid,
      enumsortorder: ({ place }) => place + 1,
      enumlabel: ({ label }) => label,
    },
  ),
  pg_cast: rowsFrom(
    () =>
      registeredCasts()
        .filter(({ from, to }) => from !== to)
        .map((cast, place) => ({ ...cast, oid: place + 1 })),
    {
      oid,
      castsource: ({ from }) => from,
      casttarget: ({ to }) => to,
      castcontext: ({ context }) => context[0],
      castmethod: ({ keepsValue }) => (keepsValue ? 'b' : 'f'),
    },
  ),
  pg_opclass: rowsFrom(() => OPERATOR_CLASSES, {
    oid,
    opcmethod: ACCESS_METHODS.btree,
    opcname: name,
    opcnamespace: PG_CATALOG,
    opcowner: POSTGRES.oid,
    opcfamily: oid,
    opcintype: ({ type }) => type,
    opcdefault: ({ isDefault }) => isDefault,
  }),
  pg_opfamily: rowsFrom(() => OPERATOR_CLASSES, {
    oid,
    opfmethod: ACCESS_METHODS.btree,
    opfname: name,
    opfnamespace: PG_CATALOG,
    opfowner: POSTGRES.oid,
  }),
};
