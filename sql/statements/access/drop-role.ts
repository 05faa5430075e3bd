import type { DropRoleStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { denied, nounOf } from '../../access/authority.js';
import { type DefaultsDefinition, rolesIn } from '../../catalog/access.js';
import type { RoleDefinition } from '../../catalog/roles.js';
import { FIRST_USER_OID } from '../../types/sql-type.js';
import { describeAddress } from '../ddl/object-description.js';
import type { StatementContext } from '../statement.js';
import { lockRole, mayManageRoles, missingRole, roleSpecs, saveRole } from './find-role.js';
import { everythingOwned } from './ownership.js';

export async function dropRoles(node: DropRoleStmt, context: StatementContext): Promise<void> {
  if (!mayManageRoles(context)) throw denied('permission denied to drop role');
  for (const { rolename: name } of roleSpecs(node.roles)) {
    if (name === undefined) throw new DatabaseError('22023', 'cannot use special role specifier in DROP ROLE');
    const role = context.authority.view.roleNamed(name);
    if (role) await dropRole(role, context);
    else if (node.missing_ok) context.notice('NOTICE', '00000', `role "${name}" does not exist, skipping`);
    else throw missingRole(name);
  }
}

async function dropRole({ oid, name, superuser }: RoleDefinition, context: StatementContext): Promise<void> {
  const { identity } = context.session;
  if (oid === context.authority.roleOid) throw new DatabaseError('55006', 'current user cannot be dropped');
  if (oid === identity.sessionRoleOid) throw new DatabaseError('55006', 'session user cannot be dropped');
  if (superuser && !context.authority.isSuperuser) throw denied('must be superuser to drop superusers');
  if (oid < FIRST_USER_OID) {
    throw new DatabaseError('2BP01', `cannot drop role ${name} because it is required by the database system`);
  }
  await lockRole(oid, context, 'access exclusive');
  const detail = dependents(oid, context).join('\n');
  if (detail)
    throw new DatabaseError('2BP01', `role "${name}" cannot be dropped because some objects depend on it`, { detail });
  for (const other of context.authority.view.roles()) {
    if (!other.memberOf?.some(({ role }) => role === oid)) continue;
    const member = await lockRole(other.oid, context);
    saveRole(context, { ...member, memberOf: member.memberOf!.filter(({ role }) => role !== oid) });
  }
  context.catalog.removeRole(context.transaction, oid);
}

/** Those of this database by name, and of the others by their number. */
function dependents(roleOid: number, context: StatementContext): string[] {
  const { authority, databaseOid } = context;
  const { view } = authority;
  const here = [
    ...everythingOwned(authority).map((object) => ({
      entry: authority.accessTo(object),
      describe: () =>
        object.kind === 'database' || object.kind === 'system' || object.kind === 'schema'
          ? `${nounOf(object)} ${object.name}`
          : describeAddress({ oid: object.oid }, context),
    })),
    ...view.defaults(databaseOid).map((entry) => ({ entry, describe: () => describeDefaults(entry, context) })),
  ]
    .filter(({ entry }) => rolesIn(entry).has(roleOid))
    .sort((a, b) => a.entry.oid - b.entry.oid)
    .map(({ entry, describe }) => `${entry.owner === roleOid ? 'owner of' : 'privileges for'} ${describe()}`);
  const elsewhere = view.databases().flatMap(({ oid, name }) => {
    const count =
      oid === databaseOid ? 0 : view.accessEntries(oid).filter((entry) => rolesIn(entry).has(roleOid)).length;
    return count === 0 ? [] : `${count} object${count === 1 ? '' : 's'} in database ${name}`;
  });
  return [...here, ...elsewhere];
}

function describeDefaults({ objects, owner, schemaOid }: DefaultsDefinition, { authority }: StatementContext): string {
  const { view, databaseOid } = authority;
  const place = schemaOid === 0 ? '' : ` in schema ${view.object(databaseOid, schemaOid)!.name}`;
  return `default privileges on new ${objects === 'table' ? 'relation' : objects}s belonging to role ${view.role(owner)!.name}${place}`;
}
