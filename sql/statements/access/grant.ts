import type { GrantStmt, Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { type Authority, denied } from '../../access/authority.js';
import { GrantChain } from '../../access/grants.js';
import { CLASSES, classOf, grantsOn, type ObjectClass, type Owned, type Privilege } from '../../catalog/access.js';
import { POSTGRES, PUBLIC } from '../../catalog/roles.js';
import { ALL_SYSTEM_TABLES } from '../../catalog/system-tables.js';
import { findObject, missingQualifier, objectNames, requireDatabase, requireSchema } from '../ddl/find-object.js';
import { findOwner, missingRelation, wrongKind } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { changeAccess } from './change-access.js';
import { findGrantees, findRole } from './find-role.js';
import { invalidPrivilege, privilegeList } from './privilege-list.js';

/** GRANT and REVOKE of privileges. */
export async function grant(node: GrantStmt, context: StatementContext): Promise<void> {
  if (node.grantor && findRole(node.grantor, context).oid !== context.authority.roleOid) {
    throw new DatabaseError('0A000', 'grantor must be current user');
  }
  const { objects, privileges } = privilegeList(withoutIdleColumns(node, context));
  const find = node.targtype === 'ACL_TARGET_ALL_IN_SCHEMA' ? allInSchema : named;
  const targets = (node.objects ?? []).flatMap((target) => find(target, objects, context));
  const grantees = findGrantees(node.grantees, context);
  for (const object of targets) {
    const wanted = privilegesFor(object, privileges, context);
    let given: Privilege[] = [];
    await changeAccess(object, context, (access) => {
      const { grantor, grantable } = bestGrantor(object, wanted, context.authority);
      given = grantable;
      const chain = new GrantChain(grantsOn(object, access), access.owner, context.authority);
      for (const grantee of grantees) {
        for (const privilege of given) {
          const changed = { grantee, grantor, privilege, grantable: node.grant_option };
          if (node.is_grant) chain.grant(changed);
          else chain.revoke(changed, node.behavior === 'DROP_CASCADE');
        }
      }
      return given.length === 0 ? undefined : { ...access, grants: chain.grants };
    });
    if (given.length > 0 && (privileges === undefined || given.length === wanted.length)) continue;
    const [code, outcome] = node.is_grant ? ['01007', 'were granted'] : ['01006', 'could be revoked'];
    context.notice(
      'WARNING',
      code,
      `${given.length === 0 ? 'no' : 'not all'} privileges ${outcome} for "${object.name}"`,
    );
  }
}

/** Scripts from before there were roles may name columns for `postgres` or PUBLIC. They go on running, with a warning. */
function withoutIdleColumns(node: GrantStmt, context: StatementContext): GrantStmt {
  const privileges = node.privileges?.filter((privilege) => !('AccessPriv' in privilege && privilege.AccessPriv.cols));
  if (privileges?.length === node.privileges?.length) return node;
  if (!findGrantees(node.grantees, context).every((oid) => oid === POSTGRES.oid || oid === PUBLIC)) return node;
  context.notice(
    'WARNING',
    node.is_grant ? '01007' : '01006',
    'privileges on columns are not supported, and were left out',
  );
  return { ...node, privileges };
}

function named(node: Node, objects: ObjectClass, context: StatementContext): Owned[] {
  if ('RangeVar' in node) {
    const { relname, schemaname } = node.RangeVar;
    const found = findOwner(node.RangeVar, context);
    if (!found) throw missingQualifier(schemaname, context) ?? missingRelation(node.RangeVar);
    if (found.name !== relname) throw new DatabaseError('42809', `"${relname}" is an index`);
    if (objects === 'sequence' && found.kind !== 'sequence') throw wrongKind(relname, 'sequence');
    return [found];
  }
  const names = objectNames(node);
  if (objects !== 'type') return [(objects === 'schema' ? requireSchema : requireDatabase)(names[0], context)];
  const found = findObject('OBJECT_TYPE', names, context);
  if (found instanceof DatabaseError) throw found;
  return [found];
}

function allInSchema(node: Node, objects: ObjectClass, context: StatementContext): Owned[] {
  const { view, databaseOid } = context.authority;
  const schema = requireSchema(objectNames(node)[0], context);
  context.authority.require('USAGE', schema);
  return [...view.objects(databaseOid), ...ALL_SYSTEM_TABLES].filter(
    (object) => object.kind !== 'schema' && object.schema === schema.name && classOf(object) === objects,
  );
}

function privilegesFor(
  object: Owned,
  listed: readonly Privilege[] | undefined,
  context: StatementContext,
): Privilege[] {
  const all: Privilege[] = CLASSES[classOf(object)].all;
  const misfit = listed?.find((privilege) => !all.includes(privilege));
  if (misfit && object.kind !== 'sequence') throw invalidPrivilege(misfit, 'table');
  if (misfit) {
    context.notice('WARNING', '0LP01', `sequence "${object.name}" only supports USAGE, SELECT, and UPDATE privileges`);
  }
  return all.filter((privilege) => listed?.includes(privilege) ?? true);
}

/** Of the roles that the user acts as, the one that can grant the most. A superuser grants in the owner's name. */
function bestGrantor(
  object: Owned,
  wanted: Privilege[],
  authority: Authority,
): { grantor: number; grantable: Privilege[] } {
  const access = authority.accessTo(object);
  if (authority.isSuperuser) return { grantor: access.owner, grantable: wanted };
  const options = grantsOn(object, access).filter(({ grantable }) => grantable);
  const [best] = [...authority.roles]
    .map((grantor) => ({
      grantor,
      grantable: wanted.filter(
        (privilege) =>
          grantor === access.owner ||
          options.some((option) => option.grantee === grantor && option.privilege === privilege),
      ),
    }))
    .sort((a, b) => b.grantable.length - a.grantable.length);
  const objects = classOf(object);
  if (best.grantable.length > 0 || CLASSES[objects].all.some((privilege) => authority.may(privilege, object)))
    return best;
  throw denied(`permission denied for ${objects} ${object.name}`);
}
