import type { DropStmt, ObjectType } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { UserRelation } from '../../catalog/definitions.js';
import type { Address } from '../../catalog/dependencies.js';
import { requireNoTransactionBlock } from '../contexts.js';
import { kindOfRelation, wrongKind } from '../relations.js';
import { objectWords } from '../statement-words.js';
import type { StatementContext } from '../statement.js';
import { dropCascading } from './drop-objects.js';
import { lockObject, objectNames, RELATION_TYPES } from './find-object.js';

const OTHER_TYPES: readonly (ObjectType | undefined)[] = ['OBJECT_SCHEMA', 'OBJECT_TYPE', 'OBJECT_EXTENSION'];
/** None of these can be created, so DROP … IF EXISTS, with which scripts clean up, has nothing to do. */
const ABSENT_TYPES: readonly (ObjectType | undefined)[] = [
  'OBJECT_TRIGGER',
  'OBJECT_RULE',
  'OBJECT_POLICY',
  'OBJECT_DOMAIN',
  'OBJECT_FUNCTION',
  'OBJECT_PROCEDURE',
];

export async function drop({ removeType: type, ...node }: DropStmt, context: StatementContext): Promise<void> {
  const kind = objectWords(type).toLowerCase();
  const isRelation = RELATION_TYPES.includes(type);
  if (node.missing_ok && ABSENT_TYPES.includes(type))
    return context.notice('NOTICE', '00000', `${kind} does not exist, skipping`);
  if (!isRelation && !OTHER_TYPES.includes(type)) throw unsupported(`DROP ${objectWords(type)}`);
  if (node.concurrent) requireNoTransactionBlock(context, 'DROP INDEX CONCURRENTLY');
  const targets: Address[] = [];
  for (const names of (node.objects ?? []).map(objectNames)) {
    const name = names[names.length - 1];
    const found = await lockObject(type, names, 'access exclusive', context, 'drop');
    if (found instanceof DatabaseError) {
      const missing =
        found.code === '42P01'
          ? new DatabaseError(kind === 'index' ? '42704' : '42P01', `${kind} "${name}" does not exist`)
          : found;
      if (!node.missing_ok) throw missing;
      context.notice('NOTICE', '00000', `${missing.message}, skipping`);
      continue;
    }
    const actual = isRelation ? kindOfRelation(found as UserRelation, name) : kind;
    if (actual !== kind) {
      throw wrongKind(name, kind, {
        hint: `Use DROP ${actual.toUpperCase()} to remove ${actual === 'index' ? 'an' : 'a'} ${actual}.`,
      });
    }
    targets.push(kind === 'index' ? { oid: found.oid, part: 'index', name } : { oid: found.oid });
  }
  await dropCascading(targets, node.behavior, context);
}
