// Binds the SQL that the catalog keeps. sql/bind/stored-names.ts explains how it keeps its meaning.
import type { Node } from 'libpg-query';
import { bindStandalone, bindStatement, type BindContext } from '../bind/bind-statement.js';
import type { BoundStatement, RowExpressions } from '../bind/bound-statement.js';
import { expressionText, parse, parseExpression } from '../bind/parse.js';
import { NameRecorder, StoredNames } from '../bind/stored-names.js';
import { forEachPart } from '../bind/traverse.js';
import type { ColumnDefinition, StoredExpression, StoredSql, TableDefinition } from '../catalog/definitions.js';
import { columnsAt } from '../catalog/stored-indices.js';
import { whilePlanning } from '../evaluate/effort.js';
import type { ColumnId, Expression } from '../plan/logical.js';
import { columnsUsedBy } from '../plan/traverse.js';
import type { SqlType } from '../types/sql-type.js';
import { bindContext } from './contexts.js';
import type { StatementContext } from './statement.js';

type Column = Pick<ColumnDefinition, 'name' | 'type'>;

export function storedContext(sql: StoredSql, context: StatementContext): BindContext {
  const base = bindContext(context, sql.text);
  return { ...base, naming: new StoredNames(base.names, sql) };
}

function recordingContext(context: StatementContext, text: string): BindContext & { naming: NameRecorder } {
  const base = bindContext(context, text);
  return { ...base, naming: new NameRecorder(base.names) };
}

/** It is over the expression's own `columns`. With `type`, it is cast to that. */
export function bindStored(
  stored: StoredExpression,
  table: TableDefinition,
  context: StatementContext,
  type?: SqlType,
): RowExpressions {
  const columns = stored.columns.map(({ name, slot }) => ({ ...columnsAt(table, [slot])[0], name }));
  return bindStandalone(parseExpression(stored.text), storedContext(stored, context), {
    type,
    clause: 'check constraints',
    table: { name: stored.tableName, columns },
  });
}

export function bindDefault(
  { name, default: stored, type }: Column & Pick<ColumnDefinition, 'default'>,
  context: StatementContext,
): Expression {
  if (stored === undefined) return { kind: 'constant', type, value: null };
  const options = { type, clause: 'DEFAULT expressions', column: name };
  return bindStandalone(parseExpression(stored.text), storedContext(stored, context), options).expressions[0];
}

export function bindStoredQuery(
  sql: StoredSql,
  context: StatementContext,
  onLiteral?: BindContext['onLiteral'],
): BoundStatement {
  const { node } = parse(sql.text)[0];
  return whilePlanning(context.session, () => bindStatement(node, { ...storedContext(sql, context), onLiteral }));
}

/** Checks a default in the statement `text`, and returns what to store. */
export function recordDefault(node: Node, { name, type }: Column, context: StatementContext, text: string): StoredSql {
  const recording = recordingContext(context, text);
  bindStandalone(node, recording, { type, clause: 'DEFAULT expressions', column: name });
  return recording.naming.stored(expressionText(node, text));
}

/** The same for an expression over a row. `bound` is over the columns that it uses. */
export function recordExpression(
  node: Node,
  options: { type?: SqlType; clause: string; column?: string; table: TableDefinition },
  context: StatementContext,
  text: string,
): { stored: StoredExpression; bound: RowExpressions } {
  const recording = recordingContext(context, text);
  const { over, expressions } = bindStandalone(node, recording, options);
  const used = columnsUsedBy(expressions[0]);
  const isUsed = (_: unknown, place: number): boolean => used.has(over[place].id);
  const columns = options.table.columns.filter(isUsed).map(({ name, slot }) => ({ name, slot }));
  const stored = { ...recording.naming.stored(expressionText(node, text)), tableName: options.table.name, columns };
  return { stored, bound: { over: over.filter(isUsed), expressions } };
}

/** The same for a query, whose own text is `query`. */
export function recordQuery(
  node: Node,
  query: string,
  context: StatementContext,
  text: string,
): { stored: StoredSql; bound: BoundStatement } {
  const recording = recordingContext(context, text);
  const bound = whilePlanning(context.session, () => bindStatement(node, recording));
  forEachPart([bound.body, bound.inputs], (part) => {
    if (part.kind === 'column') recording.naming.noteColumn(part.id as ColumnId);
  });
  return { stored: recording.naming.stored(query), bound };
}
