import { DatabaseError } from '../../../storage/database-error.js';
import { edgesOf } from '../../catalog/dependencies.js';
import { decodeEntry } from '../../catalog/entries.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { FIRST_USER_OID } from '../../types/sql-type.js';
import { viewOf } from '../contexts.js';
import type { StatementContext } from '../statement.js';
import { missingSchema } from './find-object.js';
import { describeAddress } from './object-description.js';

/**
 * Runs a change of the catalog, then locks what the new definitions depend on and makes sure that it is still there.
 * So a DROP in another transaction either sees these dependents, or makes this statement fail.
 */
export async function lockingReferenced<Result>(
  context: StatementContext,
  change: () => Promise<Result>,
): Promise<Result> {
  const { transaction, databaseOid } = context;
  const before = transaction.changedEntries;
  const result = await change();
  for (const [key, text] of transaction.changedEntries ?? []) {
    const saved = text === undefined || text === before?.get(key) ? undefined : decodeEntry(key, text);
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
    if (!viewOf(context).schema(databaseOid, object.schema)) throw missingSchema(object.schema);
  }
  return result;
}

function droppedMeanwhile(): DatabaseError {
  return new DatabaseError('42704', 'an object that the statement uses was dropped by another transaction');
}
