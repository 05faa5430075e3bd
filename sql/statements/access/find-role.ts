import type { Node, RoleSpec } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { PUBLIC, type RoleDefinition } from '../../catalog/roles.js';
import type { LockMode } from '../../../txn/transaction.js';
import type { StatementContext } from '../statement.js';

export function missingRole(name: string): DatabaseError {
  return new DatabaseError('42704', `role "${name}" does not exist`);
}

export function roleSpecs(nodes: Node | readonly Node[] | undefined): RoleSpec[] {
  return [nodes ?? []]
    .flat()
    .flatMap((node) => ('List' in node ? roleSpecs(node.List.items) : 'RoleSpec' in node ? node.RoleSpec : []));
}

export function findRole(
  { roletype = 'ROLESPEC_CSTRING', rolename = 'public' }: RoleSpec,
  { authority, session }: StatementContext,
): RoleDefinition {
  const isNamed = roletype === 'ROLESPEC_CSTRING' || roletype === 'ROLESPEC_PUBLIC';
  const oid = roletype === 'ROLESPEC_SESSION_USER' ? session.identity.sessionRoleOid : authority.roleOid;
  const role = isNamed ? authority.view.roleNamed(rolename) : authority.view.role(oid);
  if (!role) throw missingRole(isNamed ? rolename : `${oid}`);
  return role;
}

export function findGrantees(nodes: readonly Node[] | undefined, context: StatementContext): number[] {
  return roleSpecs(nodes).map((spec) => (spec.roletype === 'ROLESPEC_PUBLIC' ? PUBLIC : findRole(spec, context).oid));
}

/** Gives the role as it is under the lock. The usual mode is for changing it, `access share` for referring to it. */
export async function lockRole(
  oid: number,
  context: StatementContext,
  mode: LockMode = 'share update exclusive',
): Promise<RoleDefinition> {
  await context.transaction.lock(`role ${oid}`, mode, true);
  const role = context.authority.view.role(oid);
  if (!role) throw new DatabaseError('42704', `role ${oid} was concurrently dropped`);
  return role;
}

export function saveRole({ catalog, transaction }: StatementContext, role: RoleDefinition): void {
  catalog.saveRole(transaction, role);
}

export function mayManageRoles({ authority }: StatementContext): boolean {
  return authority.isSuperuser || authority.role?.createRole === true;
}
