import type { TruncateStmt } from 'libpg-query';
import { truncatedTables } from '../foreign-keys/truncated-tables.js';
import type { StatementContext } from '../statement.js';
import { ownedSequences, restartSequence } from './sequences.js';
import { TableEditor } from './table-editor.js';

export async function truncate(node: TruncateStmt, context: StatementContext, text: string): Promise<void> {
  for (const table of await truncatedTables(node, context)) {
    new TableEditor(table, context, text).replaceStorage();
    for (const sequence of node.restart_seqs ? ownedSequences(table, context) : []) {
      context.authority.requireOwner(sequence);
      await restartSequence(sequence.oid, context);
    }
  }
}
