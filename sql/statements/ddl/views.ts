import type { Node, ViewStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { BoundStatement } from '../../bind/bound-statement.js';
import type { StoredSql, ViewDefinition } from '../../catalog/definitions.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import { typeName } from '../../types/registry.js';
import { createObject, saveObject, viewOf } from '../contexts.js';
import { namesIn } from '../options.js';
import { lockRelation, requireDistinctColumns, wrongKind } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { recordQuery } from '../stored-expressions.js';
import { checkStorableType } from './column-declaration.js';
import { claimNewName, claimTypeName, creationSchema } from './names.js';
import { queryText } from './query-text.js';
import { storageParameters } from './storage-parameters.js';

export async function createView(node: ViewStmt, context: StatementContext, text: string): Promise<void> {
  const { view: relation = {}, query: select } = node;
  const name = relation.relname ?? '';
  if (node.withCheckOption !== 'NO_CHECK_OPTION') throw unsupported('WITH CHECK OPTION');
  const options = storageParameters(node.options, 'view');
  const { query, bound } = await recordViewQuery(select!, wholeText(node, text), 'views', context, text);
  const aliases = namesIn(node.aliases);
  const columns = bound.body.columns!.map((column, place) => ({
    name: aliases[place] ?? column.name,
    type: column.type,
  }));
  if (aliases.length > columns.length)
    throw new DatabaseError('42601', 'CREATE VIEW specifies more column names than columns');
  requireDistinctColumns(columns.map((column) => column.name));
  for (const column of columns) checkStorableType(column.name, column.type);

  const becomesTemporary = relation.relpersistence !== 't' && usesTemporary(query);
  if (becomesTemporary) context.notice('NOTICE', '00000', `view "${name}" will be a temporary view`);
  const schema = creationSchema(becomesTemporary ? { ...relation, relpersistence: 't' } : relation, context);
  const old = node.replace
    ? await lockRelation({ schemaname: schema, relname: name }, 'access exclusive', context)
    : undefined;
  if (!old) {
    await claimNewName(schema, name, context);
    await claimTypeName(schema, name, context);
    const oid = context.catalog.allocateOid(context.transaction);
    return createObject(context, { kind: 'view', oid, schema, name, columns, query, options });
  }
  if (old.kind !== 'view') throw wrongKind(name, 'view');
  checkReplacement(old, columns);
  if (bound.locks.some(({ oid }) => oid === old.oid)) {
    throw new DatabaseError('42P17', `infinite recursion detected in rules for relation "${name}"`);
  }
  saveObject(context, {
    ...old,
    columns: columns.map((column, place) => old.columns[place] ?? column),
    query,
    options,
  });
}

/** Binds the query of a view or a materialized view, under the locks of what it reads. */
export async function recordViewQuery(
  node: Node,
  written: string,
  kind: 'views' | 'materialized views',
  context: StatementContext,
  text: string,
): Promise<{ query: StoredSql; bound: BoundStatement }> {
  if ('SelectStmt' in node && node.SelectStmt.intoClause)
    throw new DatabaseError('0A000', `${kind} must not contain SELECT INTO`);
  for (;;) {
    const view = viewOf(context);
    const { stored, bound } = recordQuery(node, written, context, text);
    if (bound.inputs.some((input) => input.kind !== 'system' && input.kind !== 'select')) {
      throw new DatabaseError('0A000', `${kind} must not contain data-modifying statements in WITH`);
    }
    for (const { oid } of bound.locks) await context.transaction.lock(oid, 'access share', true);
    if (view === viewOf(context)) return { query: stored, bound };
  }
}

export function usesTemporary({ relations = [] }: StoredSql): boolean {
  return relations.some(({ schema }) => isTemporarySchema(schema));
}

/** The parser has already turned CREATE RECURSIVE VIEW into a WITH query, which has no place in the text. */
function wholeText({ view = {}, query, aliases }: ViewStmt, text: string): string {
  const written = queryText(text, view.location ?? 0);
  if (!query || !('SelectStmt' in query) || query.SelectStmt.withClause?.location !== -1) return written;
  const name = quoteIdentifier(view.relname ?? '');
  const columns = namesIn(aliases).map(quoteIdentifier).join(', ');
  return `WITH RECURSIVE ${name}(${columns}) AS (${written}) SELECT ${columns} FROM ${name}`;
}

/** Other views know its columns by number and type. */
function checkReplacement(old: ViewDefinition, columns: ViewDefinition['columns']): void {
  if (columns.length < old.columns.length) throw new DatabaseError('42P16', 'cannot drop columns from view');
  for (const [place, { name, type }] of old.columns.entries()) {
    const column = columns[place];
    if (column.name !== name) {
      throw new DatabaseError('42P16', `cannot change name of view column "${name}" to "${column.name}"`, {
        hint: 'Use ALTER VIEW ... RENAME COLUMN ... to change name of view column instead.',
      });
    }
    if (column.type.oid !== type.oid || column.type.modifier !== type.modifier) {
      throw new DatabaseError(
        '42P16',
        `cannot change data type of view column "${name}" from ${typeName(type)} to ${typeName(column.type)}`,
      );
    }
  }
}
