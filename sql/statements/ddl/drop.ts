import type { DropStmt, RangeVar, TruncateStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { storedIndices } from '../../catalog/stored-indices.js';
import { requireNoTransactionBlock } from '../contexts.js';
import { namesIn } from '../options.js';
import { findOwner, lockOwner, lockTable } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { dropIndex } from './indices.js';
import { TableEditor } from './table-editor.js';

/** DROP TABLE and DROP INDEX. */
export async function dropObjects(node: DropStmt, context: StatementContext, text: string): Promise<void> {
  const kind = objectWords(node.removeType).toLowerCase();
  if (kind !== 'table' && kind !== 'index') throw unsupported(`DROP ${kind.toUpperCase()}`);
  if (node.concurrent) requireNoTransactionBlock(context, 'DROP INDEX CONCURRENTLY');
  const relations = (node.objects ?? []).map((object): RangeVar => {
    const [relname, schemaname, catalogname] = namesIn('List' in object ? object.List.items : []).reverse();
    return { relname, schemaname, catalogname };
  });
  // All are locked before any is dropped, so that an object may be named twice.
  for (const relation of relations) await lockDropped(relation, kind, node.missing_ok ?? false, context);
  for (const relation of relations) {
    const table = findOwner(relation, context);
    if (table?.kind !== 'table') continue;
    if (kind === 'table') context.catalog.remove(context.transaction, context.databaseOid, table);
    else dropNamedIndex(new TableEditor(table, context, text), relation.relname);
  }
}

async function lockDropped(
  relation: RangeVar,
  kind: 'table' | 'index',
  ifExists: boolean,
  context: StatementContext,
): Promise<void> {
  const { schemaname: schema, relname: name } = relation;
  const owner = await lockOwner(relation, 'access exclusive', context);
  if (!owner) {
    const [code, missing] =
      schema !== undefined && !context.catalog.view(context.transaction).schema(context.databaseOid, schema)
        ? ['3F000', `schema "${schema}"`]
        : [kind === 'table' ? '42P01' : '42704', `${kind} "${name}"`];
    if (!ifExists) throw new DatabaseError(code, `${missing} does not exist`);
    return context.notice('NOTICE', '00000', `${missing} does not exist, skipping`);
  }
  if (kind === 'table' && owner.name !== name) {
    throw new DatabaseError('42809', `"${name}" is not a table`, { hint: 'Use DROP INDEX to remove an index.' });
  }
  if (kind === 'index' && owner.name === name) {
    throw new DatabaseError('42809', `"${name}" is not an index`, { hint: 'Use DROP TABLE to remove a table.' });
  }
}

function dropNamedIndex(editor: TableEditor, name: string | undefined): void {
  const table = editor.definition;
  for (const index of table.indices.filter((candidate) => candidate.name === name)) {
    if (index.constraint) {
      const constraint = `constraint ${name} on table ${table.name}`;
      throw new DatabaseError('2BP01', `cannot drop index ${name} because ${constraint} requires it`, {
        hint: `You can drop ${constraint} instead.`,
      });
    }
    dropIndex(editor, index);
  }
}

/** Puts an empty stored table in the place of the old one, which a rollback brings back. */
export async function truncate(
  { relations = [] }: TruncateStmt,
  context: StatementContext,
  text: string,
): Promise<void> {
  const { transaction } = context;
  for (const node of relations) {
    if (!('RangeVar' in node)) continue;
    const editor = new TableEditor(await lockTable(node.RangeVar, 'access exclusive', context), context, text);
    const old = editor.table;
    const indices = editor.definition.indices.flatMap(storedIndices);
    editor.change({ storageId: transaction.createTable({ columns: old.layout.columns, indices }).id });
    transaction.dropTable(old);
  }
}
