// CREATE ROLE and the forms of ALTER ROLE. USER and GROUP are other words for it.
import type { AlterRoleSetStmt, AlterRoleStmt, CreateRoleStmt, RoleSpec } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { denied } from '../../access/authority.js';
import { POSTGRES, type RoleDefinition, type RoleSetting } from '../../catalog/roles.js';
import { setCommand } from '../session/to-session-command.js';
import type { StatementContext } from '../statement.js';
import { findRole, lockRole, mayManageRoles, roleSpecs, saveRole } from './find-role.js';
import { changeMembers } from './memberships.js';
import { attributesOf, roleOptions } from './role-options.js';

const SUPERUSERS_CREATE = { superuser: 'superusers', isreplication: 'replication users', bypassrls: 'bypassrls users' };

function requireUnreserved(name: string | undefined, detail: string): void {
  if (name?.startsWith('pg_')) throw new DatabaseError('42939', `role name "${name}" is reserved`, { detail });
}

async function claimRoleName(name: string, context: StatementContext): Promise<void> {
  requireUnreserved(name, 'Role names starting with "pg_" are reserved.');
  const isTaken = (): unknown => context.authority.view.roleNamed(name);
  if (!isTaken()) await context.transaction.lock(`role named ${name}`, 'exclusive', true);
  if (isTaken()) throw new DatabaseError('42710', `role "${name}" already exists`);
}

/** `check` runs before the wait for the lock, so that no role without the right can hold it, and again after. */
async function lockAlteredRole(
  spec: RoleSpec,
  context: StatementContext,
  check: (role: RoleDefinition) => void,
): Promise<RoleDefinition> {
  const found = findRole(spec, context);
  check(found);
  const role = await lockRole(found.oid, context);
  check(role);
  return role;
}

export async function createRole(node: CreateRoleStmt, context: StatementContext): Promise<void> {
  const { role: name = '' } = node;
  const options = roleOptions(node.options);
  for (const [option, kind] of Object.entries(SUPERUSERS_CREATE)) {
    if (options.boolean(option) && !context.authority.isSuperuser) throw denied(`must be superuser to create ${kind}`);
  }
  if (!mayManageRoles(context)) throw denied('permission denied to create role');
  await claimRoleName(name, context);
  const attributes = await attributesOf(options, context);
  const oid = context.catalog.allocateOid(context.transaction);
  const role: RoleDefinition = { kind: 'role', oid, name, login: node.stmt_type === 'ROLESTMT_USER', ...attributes };
  saveRole(context, role);
  const named = (option: string): RoleDefinition[] =>
    roleSpecs(options.node(option)).map((spec) => findRole(spec, context));
  for (const group of named('addroleto')) await changeMembers(group, [role], { adds: true }, context);
  await changeMembers(role, named('adminmembers'), { adds: true, admin: true }, context);
  await changeMembers(role, named('rolemembers'), { adds: true }, context);
}

export async function alterRole({ role: spec = {}, ...node }: AlterRoleStmt, context: StatementContext): Promise<void> {
  requireUnreserved(spec.rolename, 'Cannot alter reserved roles.');
  const options = roleOptions(node.options);
  if (options.has('rolemembers')) {
    const members = roleSpecs(options.node('rolemembers')).map((member) => findRole(member, context));
    return changeMembers(findRole(spec, context), members, { adds: node.action === 1 }, context);
  }
  const role = await lockAlteredRole(spec, context, ({ oid, superuser, replication }) => {
    if (context.authority.isSuperuser) return;
    if (superuser || options.has('superuser')) {
      throw denied('must be superuser to alter superuser roles or change superuser attribute');
    }
    if (replication || options.has('isreplication')) {
      throw denied('must be superuser to alter replication roles or change replication attribute');
    }
    if (options.has('bypassrls')) throw denied('must be superuser to change bypassrls attribute');
    if (mayManageRoles(context)) return;
    if (options.firstUnknown(['password']) || oid !== context.authority.roleOid) throw denied('permission denied');
  });
  if (role.oid === POSTGRES.oid && options.boolean('superuser') === false)
    throw unsupported(`NOSUPERUSER for ${role.name}`);
  saveRole(context, { ...role, ...(await attributesOf(options, context)) });
}

export async function renameRole(from: string, to: string, context: StatementContext): Promise<void> {
  const role = await lockAlteredRole({ rolename: from }, context, ({ oid, superuser }) => {
    if (oid === context.session.identity.sessionRoleOid)
      throw new DatabaseError('0A000', 'session user cannot be renamed');
    if (oid === context.authority.roleOid) throw new DatabaseError('0A000', 'current user cannot be renamed');
    requireUnreserved(from, 'Role names starting with "pg_" are reserved.');
    if (superuser && !context.authority.isSuperuser) throw denied('must be superuser to rename superusers');
    if (!mayManageRoles(context)) throw denied('permission denied to rename role');
    if (oid === POSTGRES.oid) throw unsupported(`renaming ${from}`);
  });
  await claimRoleName(to, context);
  saveRole(context, { ...role, name: to });
}

export async function commentOnRole(
  name: string,
  comment: string | undefined,
  context: StatementContext,
): Promise<void> {
  const role = await lockAlteredRole({ rolename: name }, context, ({ superuser }) => {
    if (superuser && !context.authority.isSuperuser) throw denied('must be superuser');
    if (!mayManageRoles(context)) throw denied('must have CREATEROLE privilege');
  });
  saveRole(context, { ...role, comment });
}

/** ALTER ROLE … SET and RESET, which take effect in the role's later sessions. */
export async function alterRoleSettings(node: AlterRoleSetStmt, context: StatementContext): Promise<void> {
  const { session } = context;
  if (!node.role) throw unsupported('ALTER ROLE ALL');
  requireUnreserved(node.role.rolename, 'Cannot alter reserved roles.');
  const role = await lockAlteredRole(node.role, context, ({ oid, superuser }) => {
    if (superuser && !context.authority.isSuperuser) throw denied('must be superuser to alter superusers');
    if (!mayManageRoles(context) && oid !== context.authority.roleOid) throw denied('permission denied');
  });
  const database = node.database === undefined ? 0 : context.authority.view.database(node.database)?.oid;
  if (database === undefined) throw new DatabaseError('3D000', `database "${node.database}" does not exist`);
  const command = setCommand(node.setstmt!);
  let settings: readonly RoleSetting[] = role.settings ?? [];
  if (command.kind === 'reset all') {
    settings = settings.filter((setting) => setting.database !== database || !session.maySet(setting.name));
  } else if (command.kind === 'set' || command.kind === 'set from current') {
    const changes = command.kind === 'set' ? command.changes : [{ name: command.name, values: 'current' as const }];
    for (const change of changes) {
      const { name, value } = session.storedSetting(change.name, change.values);
      const place = settings.findIndex((setting) => setting.database === database && setting.name === name);
      settings = settings.toSpliced(
        place < 0 ? settings.length : place,
        1,
        ...(value === undefined ? [] : [{ database, name, value }]),
      );
    }
  } else throw unsupported('ALTER ROLE … SET TRANSACTION');
  saveRole(context, { ...role, settings });
}
