import type { AccessDefinition, Owned } from '../../catalog/access.js';
import type { StatementContext } from '../statement.js';

/**
 * Replaces an object's owner or grants, under a lock that only such changes take. `change` also runs before the wait
 * for that, so that a role without the right never holds it. It gives undefined to leave all as it is.
 */
export async function changeAccess(
  object: Owned,
  context: StatementContext,
  change: (access: AccessDefinition) => AccessDefinition | undefined,
): Promise<void> {
  const { transaction, catalog } = context;
  const databaseOid = object.kind === 'database' ? 0 : context.databaseOid;
  if (!change(context.authority.accessTo(object))) return;
  await transaction.lock(`access ${databaseOid} ${object.oid}`, 'exclusive', true);
  // A DROP must come wholly before or after.
  if (object.kind === 'database') await transaction.lock(`database ${object.name}`, 'share', true);
  else if (object.kind !== 'system') await transaction.lock(object.oid, 'access share', true);
  const changed = exists(object, context) && change(context.authority.accessTo(object));
  if (changed) catalog.saveAccess(transaction, databaseOid, changed);
}

function exists({ kind, oid, name }: Owned, { authority: { view, databaseOid } }: StatementContext): boolean {
  if (kind === 'database') return view.databaseWithOid(oid) !== undefined;
  return (
    kind === 'system' || view.object(databaseOid, oid) !== undefined || view.schema(databaseOid, name)?.oid === oid
  );
}
