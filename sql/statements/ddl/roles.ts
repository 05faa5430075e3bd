// There is one role, which owns everything and may do anything. Statements about ownership only check their names.
import type { AlterOwnerStmt, GrantStmt, RoleSpec } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { viewOf } from '../contexts.js';
import { findOwner, missingRelation } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { missingQualifier, objectNames, requireObject } from './find-object.js';

export function requireRole({ roletype, rolename = 'public' }: RoleSpec, { session }: StatementContext): void {
  if ((roletype !== 'ROLESPEC_CSTRING' && roletype !== 'ROLESPEC_PUBLIC') || rolename === session.user) return;
  // A dump of PostgreSQL gives the schema `public` to it.
  if (rolename !== 'pg_database_owner') throw new DatabaseError('42704', `role "${rolename}" does not exist`);
}

function requireDatabase(name: string, context: StatementContext): void {
  if (!viewOf(context).database(name)) throw new DatabaseError('3D000', `database "${name}" does not exist`);
}

export async function alterOwner(
  { objectType: type, object, newowner = {} }: AlterOwnerStmt,
  context: StatementContext,
): Promise<void> {
  requireRole(newowner, context);
  if (type === 'OBJECT_DATABASE') requireDatabase(objectNames(object)[0], context);
  else await requireObject(type, objectNames(object), 'access share', context);
}

export async function grant(node: GrantStmt, context: StatementContext): Promise<void> {
  const { objtype: type, objects = [], grantees = [] } = node;
  for (const object of objects) {
    if ('RangeVar' in object) {
      if (!findOwner(object.RangeVar, context)) throw missingRelation(object.RangeVar);
    } else if (type === 'OBJECT_SCHEMA' || node.targtype === 'ACL_TARGET_ALL_IN_SCHEMA') {
      const missing = missingQualifier(objectNames(object)[0], context);
      if (missing) throw missing;
    } else if (type === 'OBJECT_DATABASE') requireDatabase(objectNames(object)[0], context);
    else if (type === 'OBJECT_TYPE') await requireObject(type, objectNames(object), 'access share', context);
    else throw unsupported(`GRANT or REVOKE ON ${objectWords(type)}`);
  }
  for (const grantee of grantees) {
    if ('RoleSpec' in grantee && grantee.RoleSpec.roletype !== 'ROLESPEC_PUBLIC')
      requireRole(grantee.RoleSpec, context);
  }
}
