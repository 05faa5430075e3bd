import { DatabaseError } from '../../../storage/database-error.js';
import { rolesIn } from '../../catalog/access.js';
import { edgesOf } from '../../catalog/dependencies.js';
import { decodeEntry, isAccessEntry } from '../../catalog/entries.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { FIRST_USER_OID } from '../../types/sql-type.js';
import { lockRole } from '../access/find-role.js';
import { viewOf } from '../contexts.js';
import type { StatementContext } from '../statement.js';
import { missingSchema } from './find-object.js';
import { describeAddress } from './object-description.js';

/**
 * Runs a change of the catalog, then locks what the new definitions depend on and makes sure that it is still there.
 * So a DROP in another transaction either sees these dependents, or makes this statement fail. Owners and grantees
 * count among them, and a type that a table gains takes USAGE.
 */
export async function lockingReferenced<Result>(
  context: StatementContext,
  change: () => Promise<Result>,
): Promise<Result> {
  const { transaction, databaseOid } = context;
  const before = transaction.changedEntries;
  const viewBefore = viewOf(context);
  const result = await change();
  for (const [key, text] of transaction.changedEntries ?? []) {
    const saved = text === undefined || text === before?.get(key) ? undefined : decodeEntry(key, text);
    if (saved && isAccessEntry(saved.definition)) {
      for (const role of rolesIn(saved.definition)) await lockRole(role, context, 'access share');
      continue;
    }
    const object = saved?.databaseOid === databaseOid && viewOf(context).object(databaseOid, saved.definition.oid);
    if (!object || object.kind === 'schema') continue;
    const types = 'columns' in object ? object.columns.filter(({ type }) => type.oid >= FIRST_USER_OID) : [];
    for (const { dependent, referenced } of [...edgesOf(object, viewOf(context), databaseOid)]) {
      if (referenced.oid === object.oid) continue;
      await transaction.lock(referenced.oid, 'access share', true);
      const target = viewOf(context).object(databaseOid, referenced.oid);
      if (!target && referenced.oid >= FIRST_USER_OID) throw droppedMeanwhile();
      if (target && target.kind !== 'schema' && isTemporarySchema(target.schema) && !isTemporarySchema(object.schema)) {
        const [lasting, temporary] = [dependent, { oid: target.oid }].map((address) =>
          describeAddress(address, context),
        );
        throw new DatabaseError('0A000', `${lasting} cannot depend on temporary ${temporary}`);
      }
    }
    if (types.some(({ type }) => !type.enumeration)) throw droppedMeanwhile();
    const old = viewBefore.object(databaseOid, object.oid);
    for (const { type } of types) {
      if (old && 'columns' in old && old.columns.some((column) => column.type.oid === type.oid)) continue;
      context.authority.require('USAGE', viewOf(context).object(databaseOid, type.enumeration!.oid)!);
    }
    if (!viewOf(context).schema(databaseOid, object.schema)) throw missingSchema(object.schema);
  }
  return result;
}

function droppedMeanwhile(): DatabaseError {
  return new DatabaseError('42704', 'an object that the statement uses was dropped by another transaction');
}
