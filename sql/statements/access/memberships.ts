import type { GrantRoleStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { denied } from '../../access/authority.js';
import { PREDEFINED, type RoleDefinition } from '../../catalog/roles.js';
import { Options } from '../options.js';
import type { StatementContext } from '../statement.js';
import { findRole, lockRole, mayManageRoles, roleSpecs, saveRole } from './find-role.js';

interface Change {
  readonly adds: boolean;
  /** It gives the admin option too, or takes only that. */
  readonly admin?: boolean;
  readonly grantor?: number;
}

/** GRANT and REVOKE of roles. */
export async function grantRoles(node: GrantRoleStmt, context: StatementContext): Promise<void> {
  const options = new Options(node.opt);
  const adds = node.is_grant ?? false;
  if (options.firstUnknown(['admin'])) throw unsupported('a membership option other than ADMIN');
  const admin = adds ? options.boolean('admin') : options.has('admin');
  const grantor = node.grantor && findRole(node.grantor, context).oid;
  const members = roleSpecs(node.grantee_roles).map((spec) => findRole(spec, context));
  for (const granted of node.granted_roles ?? []) {
    const { priv_name: rolename, cols } = 'AccessPriv' in granted ? granted.AccessPriv : {};
    if (cols) throw new DatabaseError('0LP01', 'column names cannot be included in GRANT/REVOKE ROLE');
    await changeMembers(findRole({ rolename }, context), members, { adds, admin, grantor }, context);
  }
}

export async function changeMembers(
  group: RoleDefinition,
  members: readonly RoleDefinition[],
  { adds, admin = false, grantor }: Change,
  context: StatementContext,
): Promise<void> {
  if (members.length === 0) return;
  const { authority } = context;
  if (group.superuser && !authority.isSuperuser) throw denied('must be superuser to alter superusers');
  if (
    !mayManageRoles(context) &&
    !authority.of(adds ? (grantor ?? authority.roleOid) : authority.roleOid).administers(group.oid)
  )
    throw denied(`must have admin option on role "${group.name}"`);
  if (adds && (grantor ?? authority.roleOid) !== authority.roleOid && !authority.isSuperuser) {
    throw denied('must be superuser to set grantor');
  }
  await lockRole(group.oid, context, 'access share');
  for (const { oid } of members) {
    const member = await lockRole(oid, context);
    const old = member.memberOf?.find(({ role }) => role === group.oid);
    const others = member.memberOf?.filter((membership) => membership !== old) ?? [];
    if (adds) {
      requireJoinable(group, member, context);
      const added = { role: group.oid, grantor: grantor ?? authority.roleOid, admin };
      if (!old || (admin && !old.admin)) saveRole(context, { ...member, memberOf: [...others, added] });
      else context.notice('NOTICE', '00000', `role "${member.name}" is already a member of role "${group.name}"`);
    } else if (old) saveRole(context, { ...member, memberOf: admin ? [...others, { ...old, admin: false }] : others });
    else context.notice('WARNING', '01000', `role "${member.name}" is not a member of role "${group.name}"`);
  }
}

function requireJoinable(group: RoleDefinition, member: RoleDefinition, { authority }: StatementContext): void {
  if (group.oid === PREDEFINED.pg_database_owner) {
    throw new DatabaseError('0LP01', `role "${group.name}" cannot have explicit members`);
  }
  if (member.oid === PREDEFINED.pg_database_owner) {
    throw new DatabaseError('0LP01', `role "${member.name}" cannot be a member of any role`);
  }
  if (authority.of(group.oid).memberships.has(member.oid)) {
    throw new DatabaseError('0LP01', `role "${group.name}" is a member of role "${member.name}"`);
  }
}
