/** Roles, their members and settings, and default privileges. */
import { normalizeInteger } from '../../../types/integer.js';
import { listOf } from '../../../types/array.js';
import type { Value } from '../../../types/value.js';
import { builtInAccess, type ObjectClass } from '../../access.js';
import type { Membership, RoleDefinition } from '../../roles.js';
import { SYSTEM_SCHEMAS } from '../../schemas.js';
import { aclItems, roleName } from '../acl.js';
import type { CatalogReader } from '../catalog-reader.js';
import { CATALOG_TABLES, classOid } from '../catalog-tables.js';
import { type Columns, listOrNull, type RowSources, rowsFrom } from '../row-source.js';
import { name, oid, yesOrNo } from './common-columns.js';

const HIDDEN_PASSWORD = '********';
const CLASS_LETTERS: Partial<Record<ObjectClass, string>> = {
  table: 'r',
  sequence: 'S',
  function: 'f',
  type: 'T',
  schema: 'n',
};

const roles = ({ view }: CatalogReader): RoleDefinition[] => view.roles();
const users = (reader: CatalogReader): RoleDefinition[] => roles(reader).filter(({ login }) => login);
const flag = (field: keyof RoleDefinition) => (role: RoleDefinition) => role[field] === true;
const verifier = (role: RoleDefinition): Value => role.verifier ?? null;
const validUntil = (role: RoleDefinition): Value =>
  role.validUntil ? normalizeInteger(BigInt(role.validUntil)) : null;

function settingsOf({ settings = [] }: RoleDefinition, database = 0): Value {
  return listOrNull(settings.flatMap((own) => (own.database === database ? `${own.name}=${own.value}` : [])));
}

function memberships(reader: CatalogReader): (Membership & { member: number })[] {
  return roles(reader).flatMap(({ oid, memberOf = [] }) =>
    memberOf.map((membership) => ({ ...membership, member: oid })),
  );
}

const ROLE: Columns<RoleDefinition> = {
  oid,
  rolname: name,
  rolsuper: flag('superuser'),
  rolinherit: ({ noInherit }) => !noInherit,
  rolcreaterole: flag('createRole'),
  rolcreatedb: flag('createDatabase'),
  rolcanlogin: flag('login'),
  rolreplication: flag('replication'),
  rolbypassrls: flag('bypassRowSecurity'),
  rolconnlimit: ({ connectionLimit = -1 }) => connectionLimit,
  rolvaliduntil: validUntil,
};

const USER: Columns<RoleDefinition> = {
  usename: name,
  usesysid: oid,
  usecreatedb: flag('createDatabase'),
  usesuper: flag('superuser'),
  userepl: flag('replication'),
  usebypassrls: flag('bypassRowSecurity'),
  valuntil: validUntil,
  useconfig: (role) => settingsOf(role),
};

export const ROLE_ROWS: RowSources = {
  pg_authid: rowsFrom(roles, { ...ROLE, rolpassword: verifier }),
  pg_roles: rowsFrom(roles, { ...ROLE, rolpassword: HIDDEN_PASSWORD, rolconfig: (role) => settingsOf(role) }),
  pg_shadow: rowsFrom(users, { ...USER, passwd: verifier }),
  pg_user: rowsFrom(users, { ...USER, passwd: HIDDEN_PASSWORD }),
  pg_group: rowsFrom((reader: CatalogReader) => roles(reader).filter(({ login }) => !login), {
    groname: name,
    grosysid: oid,
    grolist: (group, reader) =>
      listOf(memberships(reader).flatMap(({ role, member }) => (role === group.oid ? member : []))),
  }),
  pg_auth_members: rowsFrom(memberships, {
    roleid: ({ role }) => role,
    member: ({ member }) => member,
    grantor: ({ grantor }) => grantor,
    admin_option: ({ admin }) => admin,
  }),
  pg_db_role_setting: rowsFrom(
    ({ view }: CatalogReader) =>
      view
        .roles()
        .flatMap((role) =>
          [...new Set(role.settings?.map(({ database }) => database))]
            .filter((database) => database === 0 || view.databaseWithOid(database))
            .map((database) => ({ role, database })),
        ),
    {
      setdatabase: ({ database }) => database,
      setrole: ({ role }) => role.oid,
      setconfig: ({ role, database }) => settingsOf(role, database),
    },
  ),
  pg_default_acl: rowsFrom(({ view, context }: CatalogReader) => view.defaults(context.databaseOid), {
    oid,
    defaclrole: ({ owner }) => owner,
    defaclnamespace: ({ schemaOid }) => schemaOid,
    defaclobjtype: ({ objects }) => CLASS_LETTERS[objects]!,
    defaclacl: ({ grants }, reader) => aclItems(grants, reader),
  }),
  // pg_dump writes only how the system's own objects differ from this.
  pg_init_privs: rowsFrom(
    () =>
      [...SYSTEM_SCHEMAS.filter(({ name }) => name !== 'sys'), ...CATALOG_TABLES].filter(
        (object) => builtInAccess(object).grants,
      ),
    {
      objoid: oid,
      classoid: ({ kind }) => classOid(kind === 'schema' ? 'pg_namespace' : 'pg_class'),
      privtype: 'i',
      initprivs: (object, reader) => aclItems(builtInAccess(object).grants!, reader),
    },
  ),
  enabled_roles: rowsFrom(
    (reader: CatalogReader) => roles(reader).filter(({ oid }) => reader.context.authority.actsAs(oid)),
    {
      role_name: name,
    },
  ),
  applicable_roles: rowsFrom(
    (reader: CatalogReader) => memberships(reader).filter(({ member }) => reader.context.authority.actsAs(member)),
    {
      grantee: ({ member }, reader) => roleName(member, reader),
      role_name: ({ role }, reader) => roleName(role, reader),
      is_grantable: ({ admin }) => yesOrNo(admin),
    },
  ),
};
