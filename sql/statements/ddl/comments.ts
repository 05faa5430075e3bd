import type { CommentStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ObjectDefinition, UserRelation } from '../../catalog/definitions.js';
import { commentOnRole } from '../access/roles.js';
import { saveObject } from '../contexts.js';
import { kindOfRelation, wrongKind } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { lockOwnDatabase } from './databases.js';
import { objectNames, RELATION_TYPES, requireObject } from './find-object.js';

const OTHER_TYPES = ['OBJECT_SCHEMA', 'OBJECT_TYPE', 'OBJECT_EXTENSION'];

export async function commentOn(
  { objtype: type, object, comment: text }: CommentStmt,
  context: StatementContext,
): Promise<void> {
  const comment = text || undefined;
  const names = objectNames(object);
  const name = names[names.length - 1];
  if (type === 'OBJECT_ROLE') return commentOnRole(name, comment, context);
  if (type === 'OBJECT_DATABASE') {
    const database = await lockOwnDatabase(name, context);
    if (database) return saveObject(context, { ...database, comment });
    return context.notice('WARNING', '3D000', `database "${name}" does not exist`);
  }
  if (type === 'OBJECT_COLUMN' || type === 'OBJECT_TABCONSTRAINT') {
    if (names.length === 1) throw new DatabaseError('42601', 'column name must be qualified');
    const owner = await requireObject('OBJECT_TABLE', names.slice(0, -1), 'share update exclusive', context);
    return saveObject(context, (type === 'OBJECT_COLUMN' ? onColumn : onConstraint)(owner, name, comment));
  }
  const isRelation = RELATION_TYPES.includes(type);
  if (!isRelation && !OTHER_TYPES.includes(type ?? '')) throw unsupported(`COMMENT ON ${objectWords(type)}`);
  const found = await requireObject(type, names, 'share update exclusive', context);
  const wanted = objectWords(type).toLowerCase();
  if (isRelation && kindOfRelation(found as UserRelation, name) !== wanted) throw wrongKind(name, wanted);
  const isIndex = found.kind === 'table' && wanted === 'index';
  saveObject(
    context,
    isIndex ? { ...found, indices: changed(found.indices, name, { comment }) } : { ...found, comment },
  );
}

function changed<Part extends { name: string }>(
  parts: readonly Part[],
  name: string,
  change: NoInfer<Partial<Part>>,
): Part[] {
  return parts.map((part) => (part.name === name ? { ...part, ...change } : part));
}

function onColumn(owner: ObjectDefinition, name: string, comment: string | undefined): ObjectDefinition {
  if (owner.kind !== 'table' && owner.kind !== 'view')
    throw new DatabaseError('42809', `cannot set comment on relation "${owner.name}"`);
  if (!owner.columns.some((column) => column.name === name)) {
    throw new DatabaseError('42703', `column "${name}" of relation "${owner.name}" does not exist`);
  }
  if (owner.kind === 'view') return { ...owner, columns: changed(owner.columns, name, { comment }) };
  return { ...owner, columns: changed(owner.columns, name, { comment }) };
}

function onConstraint(owner: ObjectDefinition, name: string, comment: string | undefined): ObjectDefinition {
  if (owner.kind === 'table') {
    const { checks, indices, foreignKeys } = owner;
    if (checks.some((check) => check.name === name)) return { ...owner, checks: changed(checks, name, { comment }) };
    if (foreignKeys?.some((key) => key.name === name))
      return { ...owner, foreignKeys: changed(foreignKeys, name, { comment }) };
    if (indices.some((index) => index.constraint && index.name === name)) {
      return { ...owner, indices: changed(indices, name, { constraintComment: comment }) };
    }
  }
  throw new DatabaseError('42704', `constraint "${name}" for table "${owner.name}" does not exist`);
}
