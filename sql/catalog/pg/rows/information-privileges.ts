/** The privileges in `information_schema`: those that the current role has given or got, and those of PUBLIC. */
import { type Grant, grantsOn } from '../../access.js';
import { PUBLIC } from '../../roles.js';
import { roleName } from '../acl.js';
import { attributesOf } from '../attributes.js';
import type { CatalogReader } from '../catalog-reader.js';
import type { CatalogRelation } from '../inventory.js';
import { type Columns, type RowSource, type RowSources, rowsFrom } from '../row-source.js';
import { yesOrNo } from './common-columns.js';
import { standardRelations, tableColumns } from './information-objects.js';

type TableGrant = Grant & { readonly relation: CatalogRelation };

const COLUMN_PRIVILEGES = ['INSERT', 'SELECT', 'UPDATE', 'REFERENCES'];

function tableGrants(reader: CatalogReader, withPublic: boolean): TableGrant[] {
  const { authority } = reader.context;
  return standardRelations(reader).flatMap((relation) =>
    grantsOn(relation.definition, authority.accessTo(relation.definition))
      .filter(
        ({ grantee, grantor }) =>
          authority.actsAs(grantor) || (grantee === PUBLIC ? withPublic : authority.actsAs(grantee)),
      )
      .map((grant) => ({ ...grant, relation })),
  );
}

const GRANT: Columns<TableGrant> = {
  ...tableColumns(({ relation }: TableGrant) => relation),
  grantor: ({ grantor }, reader) => roleName(grantor, reader),
  grantee: ({ grantee }, reader) => (grantee === PUBLIC ? 'PUBLIC' : roleName(grantee, reader)),
  privilege_type: ({ privilege }) => privilege,
  is_grantable: ({ grantable, grantee, relation }, { context }) =>
    yesOrNo(grantable || context.authority.of(grantee).owns(relation.definition)),
};

function onTables(withPublic: boolean): RowSource {
  return rowsFrom((reader: CatalogReader) => tableGrants(reader, withPublic), {
    ...GRANT,
    with_hierarchy: ({ privilege }) => yesOrNo(privilege === 'SELECT'),
  });
}

function onColumns(withPublic: boolean): RowSource {
  return rowsFrom(
    (reader: CatalogReader) =>
      tableGrants(reader, withPublic)
        .filter(({ privilege }) => COLUMN_PRIVILEGES.includes(privilege))
        .flatMap((grant) => attributesOf(grant.relation).map(({ name }) => ({ ...grant, column: name }))),
    { ...GRANT, column_name: ({ column }) => column },
  );
}

export const INFORMATION_PRIVILEGE_ROWS: RowSources = {
  table_privileges: onTables(true),
  role_table_grants: onTables(false),
  column_privileges: onColumns(true),
  role_column_grants: onColumns(false),
};
