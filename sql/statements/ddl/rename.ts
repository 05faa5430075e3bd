import type { RenameStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { EnumDefinition, ViewDefinition } from '../../catalog/definitions.js';
import { renameRole } from '../access/roles.js';
import { saveObject } from '../contexts.js';
import { changeKey, keyNamed } from '../foreign-keys/declare.js';
import { renameInPartitions } from '../partitions/alter-rules.js';
import { wrongKind } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { checkColumn } from './column-declaration.js';
import { requireNewConstraint } from './constraints.js';
import { lockAltered, objectNames, RELATION_TYPES, requireObject } from './find-object.js';
import { claimNewName, claimTypeName } from './names.js';
import { renameSchema } from './schemas.js';
import { TableEditor } from './table-editor.js';

export async function rename(node: RenameStmt, context: StatementContext, text: string): Promise<void> {
  const { renameType: kind, relation = {}, subname = '', newname = '' } = node;
  if (kind === 'OBJECT_ROLE') return renameRole(subname, newname, context);
  if (kind === 'OBJECT_SCHEMA') return renameSchema(subname, newname, context);
  if (kind === 'OBJECT_TYPE') {
    const type = (await requireObject(kind, objectNames(node.object), 'access exclusive', context)) as EnumDefinition;
    await claimTypeName(type.schema, newname, context);
    return saveObject(context, { ...type, name: newname });
  }
  const isPart = kind === 'OBJECT_COLUMN' || kind === 'OBJECT_TABCONSTRAINT';
  if (!isPart && !RELATION_TYPES.includes(kind)) throw unsupported(`ALTER ${objectWords(kind)} … RENAME`);
  // ALTER INDEX renames any relation, as ALTER TABLE does.
  const found = await lockAltered(
    relation,
    isPart || kind === 'OBJECT_INDEX' ? 'OBJECT_TABLE' : kind,
    node.missing_ok,
    context,
  );
  if (!found) return;
  const name = relation.relname ?? '';
  if (!isPart && found.name === name) {
    await claimNewName(found.schema, newname, context);
    if (found.kind !== 'sequence') await claimTypeName(found.schema, newname, context);
    return saveObject(context, { ...found, name: newname });
  }
  if (found.kind === 'view' && kind === 'OBJECT_COLUMN')
    return saveObject(context, { ...found, columns: renamedColumn(found, subname, newname) });
  if (found.kind !== 'table' || (isPart && found.name !== name)) throw wrongKind(name, 'table');
  const editor = new TableEditor(found, context, text);
  if (kind === 'OBJECT_COLUMN') {
    return renameInPartitions(editor, 'column', subname, !relation.inh, (own) =>
      own.change({ columns: renamedColumn(own.definition, subname, newname) }),
    );
  }
  return isPart ? renameConstraint(editor, subname, newname, !relation.inh) : renameIndex(editor, name, newname);
}

async function renameIndex(editor: TableEditor, from: string, to: string): Promise<void> {
  const table = editor.definition;
  await claimNewName(table.schema, to, editor.context);
  if (table.indices.some((index) => index.name === from && index.constraint)) requireNewConstraint(editor, to);
  editor.change({ indices: table.indices.map((index) => (index.name === from ? { ...index, name: to } : index)) });
}

function renamedColumn<Column extends ViewDefinition['columns'][number]>(
  { name: table, columns }: { name: string; columns: readonly Column[] },
  from: string,
  to: string,
): Column[] {
  const column = columns.find((candidate) => candidate.name === from);
  if (!column) throw new DatabaseError('42703', `column "${from}" does not exist`);
  if (columns.some((other) => other.name === to)) {
    throw new DatabaseError('42701', `column "${to}" of relation "${table}" already exists`);
  }
  checkColumn(to, column.type);
  return columns.map((other) => (other === column ? { ...column, name: to } : other));
}

async function renameConstraint(editor: TableEditor, from: string, to: string, only: boolean): Promise<void> {
  const { name: table, checks } = editor.definition;
  if (!editor.hasConstraint(from)) {
    throw new DatabaseError('42704', `constraint "${from}" for table "${table}" does not exist`);
  }
  if (keyNamed(editor.definition, from)) {
    requireNewConstraint(editor, to);
    return changeKey(editor, from, { name: to });
  }
  if (!checks.some((check) => check.name === from)) return renameIndex(editor, from, to);
  renameInPartitions(editor, 'constraint', from, only, (own) => {
    requireNewConstraint(own, to);
    own.change({
      checks: own.definition.checks.map((check) => (check.name === from ? { ...check, name: to } : check)),
    });
  });
}
