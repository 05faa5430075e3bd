import type { AlterDefaultPrivilegesStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { areEqual, GrantChain } from '../../access/grants.js';
import { CLASSES, type DefaultsDefinition, type Grant, initialGrants } from '../../catalog/access.js';
import { objectNames, requireSchema } from '../ddl/find-object.js';
import { isSystemSchema } from '../../catalog/schemas.js';
import { denied } from '../../access/authority.js';
import type { StatementContext } from '../statement.js';
import { findGrantees, findRole, roleSpecs } from './find-role.js';
import { privilegeList } from './privilege-list.js';
import { roleOptions } from './role-options.js';

export async function alterDefaultPrivileges(
  { action = {}, ...node }: AlterDefaultPrivilegesStmt,
  context: StatementContext,
): Promise<void> {
  const options = roleOptions(node.options);
  const grantees = findGrantees(action.grantees, context);
  const { objects, privileges = CLASSES[objects].all } = privilegeList(action);
  const specs = options.has('roles')
    ? roleSpecs(options.node('roles'))
    : [{ roletype: 'ROLESPEC_CURRENT_USER' as const }];
  const owners = specs.map((spec) => findRole(spec, context));
  for (const owner of owners) context.authority.requireMember(owner);
  const schemaOids = objectNames(options.node('schemas')).map((name) => {
    if (objects === 'schema')
      throw new DatabaseError('0LP01', 'cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS');
    if (isSystemSchema(name)) throw denied(`permission denied: "${name}" is a system schema`);
    return requireSchema(name, context).oid;
  });
  for (const { oid: owner } of owners) {
    for (const schemaOid of schemaOids.length > 0 ? schemaOids : [0]) {
      await changeDefaults({ owner, schemaOid, objects }, context, (grants) => {
        const chain = new GrantChain(grants, owner, context.authority);
        for (const grantee of grantees) {
          for (const privilege of privileges) {
            const changed = { grantee, grantor: owner, privilege, grantable: action.grant_option };
            if (action.is_grant) chain.grant(changed);
            else chain.revoke(changed, true);
          }
        }
        return chain.grants;
      });
    }
  }
}

/** Those for a schema add to those for the database. `change` gives undefined to go back to the built-in ones. */
export async function changeDefaults(
  { owner, schemaOid, objects }: Pick<DefaultsDefinition, 'owner' | 'schemaOid' | 'objects'>,
  context: StatementContext,
  change: (grants: readonly Grant[]) => readonly Grant[] | undefined,
): Promise<void> {
  const { catalog, transaction, databaseOid } = context;
  await transaction.lock(`defaults ${databaseOid} ${owner}`, 'exclusive', true);
  if (schemaOid !== 0) await transaction.lock(schemaOid, 'access share', true);
  const { view } = context.authority;
  if (schemaOid !== 0 && !view.object(databaseOid, schemaOid)) return;
  const old = view
    .defaults(databaseOid)
    .find((entry) => entry.owner === owner && entry.schemaOid === schemaOid && entry.objects === objects);
  const builtIn = schemaOid === 0 ? initialGrants(objects, owner) : [];
  const grants = (change(old?.grants ?? builtIn) ?? builtIn).toSorted((a, b) => a.grantee - b.grantee);
  if (!areEqual(grants, builtIn)) {
    const oid = old?.oid ?? catalog.allocateOid(transaction);
    catalog.saveAccess(transaction, databaseOid, { kind: 'defaults', oid, owner, schemaOid, objects, grants });
  } else if (old) catalog.removeAccess(transaction, databaseOid, old);
}
