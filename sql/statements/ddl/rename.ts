import type { RenameStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { lockOwner, missingRelation } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { checkColumn } from './column-declaration.js';
import { requireNewConstraint } from './constraints.js';
import { claimNewName } from './names.js';
import { TableEditor } from './table-editor.js';

export async function rename(node: RenameStmt, context: StatementContext, text: string): Promise<void> {
  const { renameType: kind = '', relation = {}, subname = '', newname = '' } = node;
  if (!['OBJECT_TABLE', 'OBJECT_INDEX', 'OBJECT_COLUMN', 'OBJECT_TABCONSTRAINT'].includes(kind)) {
    throw unsupported(`ALTER ${objectWords(kind)} … RENAME`);
  }
  const table = await lockOwner(relation, 'access exclusive', context);
  if (!table) {
    if (!node.missing_ok) throw missingRelation(relation);
    return context.notice('NOTICE', '00000', `relation "${relation.relname}" does not exist, skipping`);
  }
  const editor = new TableEditor(table, context, text);
  const name = relation.relname ?? '';
  if (kind === 'OBJECT_TABLE' || kind === 'OBJECT_INDEX') return renameRelation(editor, name, newname);
  if (table.name !== name) throw new DatabaseError('42809', `"${name}" is not a table`);
  return kind === 'OBJECT_COLUMN' ? renameColumn(editor, subname, newname) : renameConstraint(editor, subname, newname);
}

/** The table or one of its indices. */
async function renameRelation(editor: TableEditor, from: string, to: string): Promise<void> {
  const table = editor.definition;
  await claimNewName(table.schema, to, editor.context);
  if (table.name === from) return editor.change({ name: to });
  if (table.indices.some((index) => index.name === from && index.constraint)) requireNewConstraint(editor, to);
  editor.change({ indices: table.indices.map((index) => (index.name === from ? { ...index, name: to } : index)) });
}

function renameColumn(editor: TableEditor, from: string, to: string): void {
  const { name: table, columns } = editor.definition;
  const column = columns.find((candidate) => candidate.name === from);
  if (!column) throw new DatabaseError('42703', `column "${from}" does not exist`);
  if (columns.some((other) => other.name === to)) {
    throw new DatabaseError('42701', `column "${to}" of relation "${table}" already exists`);
  }
  checkColumn(to, column.type);
  editor.changeColumn(column, { name: to });
}

async function renameConstraint(editor: TableEditor, from: string, to: string): Promise<void> {
  const { name: table, checks } = editor.definition;
  if (!editor.hasConstraint(from)) {
    throw new DatabaseError('42704', `constraint "${from}" for table "${table}" does not exist`);
  }
  if (!checks.some((check) => check.name === from)) return renameRelation(editor, from, to);
  requireNewConstraint(editor, to);
  editor.change({ checks: checks.map((check) => (check.name === from ? { ...check, name: to } : check)) });
}
