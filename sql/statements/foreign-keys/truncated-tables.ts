import type { TruncateStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { linksOf, lockFamily, lockTable } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { requireNoPendingEvents } from './enforce.js';

/** Locks and returns what TRUNCATE empties: the named tables, their partitions and, with CASCADE, all that refer to them. */
export async function truncatedTables(
  { relations = [], behavior }: TruncateStmt,
  context: StatementContext,
): Promise<TableDefinition[]> {
  const oids = new Set<number>();
  for (const item of relations) {
    if (!('RangeVar' in item)) continue;
    const table = await lockTable(item.RangeVar, 'access exclusive', context, ['TRUNCATE']);
    if (table.partitionKey && !item.RangeVar.inh) {
      throw new DatabaseError('42809', 'cannot truncate only a partitioned table', {
        hint: 'Do not specify the ONLY keyword, or use TRUNCATE ONLY on the partitions directly.',
      });
    }
    for (const { oid } of linksOf(context).family(table)) oids.add(oid);
  }
  // The loop also visits what it adds.
  for (const oid of oids) {
    const table = linksOf(context).table(oid)!;
    requireNoPendingEvents(table, 'TRUNCATE', context);
    for (const { key, table: child } of linksOf(context).keysTo(table)) {
      if (oids.has(child.oid)) continue;
      if (behavior !== 'DROP_CASCADE') {
        throw new DatabaseError('0A000', 'cannot truncate a table referenced in a foreign key constraint', {
          detail: `Table "${child.name}" references "${table.name}".`,
          hint: `Truncate table "${child.name}" at the same time, or use TRUNCATE ... CASCADE.`,
        });
      }
      context.authority.require('TRUNCATE', child);
      await lockFamily(child, 'access exclusive', context);
      const links = linksOf(context);
      for (const own of links.foreignKey(key.oid) ? links.family(links.table(child.oid)!) : []) {
        if (!oids.has(own.oid)) context.notice('NOTICE', '00000', `truncate cascades to table "${own.name}"`);
        oids.add(own.oid);
      }
    }
  }
  return [...oids].map((oid) => linksOf(context).table(oid)!);
}
