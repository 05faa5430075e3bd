// OWNER TO, REASSIGN OWNED and DROP OWNED.
import type { AlterOwnerStmt, DropOwnedStmt, Node, ReassignOwnedStmt, RoleSpec } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { type Authority, denied } from '../../access/authority.js';
import { GrantChain, withNewOwner } from '../../access/grants.js';
import { type Owned, rolesIn } from '../../catalog/access.js';
import type { UserRelation } from '../../catalog/definitions.js';
import type { RoleDefinition } from '../../catalog/roles.js';
import { SYSTEM_SCHEMAS } from '../../catalog/schemas.js';
import { ALL_SYSTEM_TABLES } from '../../catalog/system-tables.js';
import { FIRST_USER_OID } from '../../types/sql-type.js';
import { dropCascading } from '../ddl/drop-objects.js';
import { objectNames, requireDatabase, requireObject } from '../ddl/find-object.js';
import { ownedSequences } from '../ddl/sequences.js';
import type { StatementContext } from '../statement.js';
import { changeAccess } from './change-access.js';
import { changeDefaults } from './default-privileges.js';
import { findRole, roleSpecs } from './find-role.js';

/** All databases, and all that is in the current one. */
export function everythingOwned({ view, databaseOid }: Authority): Owned[] {
  return [...view.databases(), ...SYSTEM_SCHEMAS, ...ALL_SYSTEM_TABLES, ...view.objects(databaseOid)];
}

export async function alterOwner(
  { objectType: type, object, newowner = {} }: AlterOwnerStmt,
  context: StatementContext,
): Promise<void> {
  const owner = findRole(newowner, context);
  const names = objectNames(object);
  const found =
    type === 'OBJECT_DATABASE'
      ? requireDatabase(names[0], context)
      : await requireObject(type, names, 'access share', context);
  await changeOwner(found, owner, context);
}

/** `name` is the relation's, or that of one of its indices. */
export async function alterRelationOwner(
  relation: UserRelation,
  name: string | undefined,
  spec: RoleSpec,
  context: StatementContext,
): Promise<void> {
  const owner = findRole(spec, context);
  if (context.authority.accessTo(relation).owner === owner.oid) return;
  if (name !== relation.name) {
    const hint = "Change the ownership of the index's table, instead.";
    return context.notice('WARNING', '42809', `cannot change owner of index "${name}"`, { hint });
  }
  if (relation.kind === 'sequence' && relation.ownedBy) {
    const table = context.authority.view.object(context.databaseOid, relation.ownedBy.tableOid)!;
    throw new DatabaseError('0A000', `cannot change owner of sequence "${name}"`, {
      detail: `Sequence "${name}" is linked to table "${table.name}".`,
    });
  }
  await changeOwner(relation, owner, context);
  if (relation.kind !== 'table') return;
  for (const sequence of ownedSequences(relation, context)) await changeOwner(sequence, owner, context);
}

function changeOwner(object: Owned, owner: RoleDefinition, context: StatementContext): Promise<void> {
  return changeAccess(object, context, (access) => {
    if (access.owner === owner.oid) return undefined;
    const { authority } = context;
    authority.requireOwner(object);
    authority.requireMember(owner);
    // The new owner must have been able to create it.
    if (object.kind === 'schema') authority.require('CREATE', authority.database);
    else if (object.kind === 'database') {
      if (!authority.isSuperuser && !authority.role?.createDatabase)
        throw denied('permission denied to change owner of database');
    } else if (!authority.isSuperuser) authority.of(owner.oid).requireOnSchema('CREATE', object.schema);
    return {
      ...access,
      owner: owner.oid,
      grants: access.grants && withNewOwner(access.grants, access.owner, owner.oid),
    };
  });
}

function formerOwners(
  nodes: readonly Node[] | undefined,
  verb: 'drop' | 'reassign',
  context: StatementContext,
): number[] {
  return roleSpecs(nodes).map((spec) => {
    const { oid, name } = findRole(spec, context);
    if (!context.authority.actsAs(oid)) throw denied(`permission denied to ${verb} objects`);
    if (oid >= FIRST_USER_OID) return oid;
    const action = verb === 'drop' ? verb : 'reassign ownership of';
    throw new DatabaseError(
      '2BP01',
      `cannot ${action} objects owned by role ${name} because they are required by the database system`,
    );
  });
}

export async function reassignOwned(
  { roles, newrole = {} }: ReassignOwnedStmt,
  context: StatementContext,
): Promise<void> {
  const former = formerOwners(roles, 'reassign', context);
  const owner = findRole(newrole, context);
  if (!context.authority.actsAs(owner.oid)) throw denied('permission denied to reassign objects');
  for (const object of everythingOwned(context.authority)) {
    if (former.includes(context.authority.accessTo(object).owner)) await changeOwner(object, owner, context);
  }
}

/** Drops what the roles own in this database, and revokes what they have been granted here and on databases. */
export async function dropOwned({ roles, behavior }: DropOwnedStmt, context: StatementContext): Promise<void> {
  const former = formerOwners(roles, 'drop', context);
  const { authority } = context;
  const all = everythingOwned(authority);
  for (const defaults of authority.view.defaults(context.databaseOid)) {
    if (!former.some((role) => rolesIn(defaults).has(role))) continue;
    await changeDefaults(defaults, context, (grants) =>
      former.includes(defaults.owner) ? undefined : grants.filter(({ grantee }) => !former.includes(grantee)),
    );
  }
  for (const object of all) {
    await changeAccess(object, context, (access) => {
      const isRevoked = ({ grantee, grantor }: { grantee: number; grantor: number }): boolean =>
        former.includes(grantee) && grantee !== access.owner && context.authority.actsAs(grantor);
      const revoked = access.grants?.filter(isRevoked) ?? [];
      if (revoked.length === 0) return undefined;
      const chain = new GrantChain(access.grants!, access.owner, context.authority);
      for (const grant of revoked) chain.revoke({ ...grant, grantable: false }, true);
      return { ...access, grants: chain.grants };
    });
  }
  const owned = all.filter(
    (object) => object.kind !== 'database' && former.includes(context.authority.accessTo(object).owner),
  );
  await dropCascading(
    owned.map(({ oid }) => ({ oid })),
    behavior,
    context,
  );
}
