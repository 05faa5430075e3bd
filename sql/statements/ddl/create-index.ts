import type { IndexStmt, Node } from 'libpg-query';
import { DEFAULT_PAGE_ROWS } from '../../../index/paged-index.js';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { IndexKey, TableDefinition } from '../../catalog/definitions.js';
import { definitionOf } from '../../types/registry.js';
import { BOOLEAN, type SqlType } from '../../types/sql-type.js';
import { requireNoTransactionBlock } from '../contexts.js';
import { namesIn } from '../options.js';
import { spreadIndices } from '../partitions/attach-index.js';
import { lockRelation, missingRelation } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { recordExpression } from '../stored-expressions.js';
import { checkCollation, checkStorableType, isImmutable } from './column-declaration.js';
import { addIndex } from './indices.js';
import { claimNewName } from './names.js';
import { integerParameter, requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';

const MOST_PAGE_ROWS = 1 << 30;
const OWN_METHODS = ['group_key', 'composite_group_key', 'paged'];
const OTHER_METHODS = ['gin', 'gist', 'spgist', 'brin'];
/** Under collation "C" these order text as the default class does. */
const PATTERN_CLASSES = ['text_pattern_ops', 'varchar_pattern_ops', 'bpchar_pattern_ops'];

export async function createIndex(node: IndexStmt, context: StatementContext, text: string): Promise<void> {
  if (node.concurrent) requireNoTransactionBlock(context, 'CREATE INDEX CONCURRENTLY');
  // One mode above PostgreSQL's, because two builds would both rewrite the table's catalog entry.
  const { relation = {}, whereClause } = node;
  const table = await lockRelation(relation, 'share row exclusive', context);
  if (!table) throw missingRelation(relation);
  if (table.kind !== 'table' || table.name !== relation.relname) {
    throw new DatabaseError('42809', `cannot create index on relation "${relation.relname}"`);
  }
  if (node.concurrent && table.partitionKey) {
    throw new DatabaseError('0A000', `cannot create index on partitioned table "${table.name}" concurrently`);
  }
  const editor = new TableEditor(table, context, text);
  const keys = (node.indexParams ?? []).map((element) => indexKey(element, editor));
  const predicate = whereClause && recordImmutable(whereClause, 'predicate', editor).stored;
  // A column store reads any column by position, so every index covers the columns of INCLUDE as it is.
  const included = node.indexIncludingParams?.map((element) => {
    const { column } = indexKey(element, editor);
    if (column === undefined) throw new DatabaseError('0A000', 'expressions are not supported in included columns');
    return column;
  });
  const { accessMethod: method = 'btree', unique = false } = node;
  checkMethod(method, keys.length, unique);
  const parameters = storageParameters(node.options, method === 'paged' ? 'paged index' : 'index');
  const pageRows = method === 'paged' ? pageRowsOf(parameters.page_rows) : undefined;
  requireDefaultStorage(node.tableSpace);
  if (node.idxname !== undefined && !(await claimNewName(table.schema, node.idxname, context, node.if_not_exists)))
    return;
  await addIndex(editor, {
    name: node.idxname,
    keys,
    predicate,
    included,
    unique,
    nullsNotDistinct: unique ? node.nulls_not_distinct : undefined,
    pageRows,
    method: method === 'btree' ? undefined : method,
  });
  await spreadIndices(editor, table, !relation.inh);
}

function indexKey(node: Node, editor: TableEditor): IndexKey {
  const { name, expr, collation, opclass, ordering, nulls_ordering: nulls } = 'IndexElem' in node ? node.IndexElem : {};
  const { type, ...source } = expr ? expressionKey(expr, editor) : columnKey(name ?? '', editor.definition);
  if (collation) checkCollation(collation, type);
  const descending = ordering === 'SORTBY_DESC';
  return {
    type,
    ...source,
    descending: descending || undefined,
    nullsFirst: (nulls === 'SORTBY_NULLS_DEFAULT' ? descending : nulls === 'SORTBY_NULLS_FIRST') || undefined,
    operatorClass: operatorClassOf(namesIn(opclass).at(-1), type),
  };
}

function columnKey(name: string, table: TableDefinition): IndexKey {
  const column = table.columns.find((candidate) => candidate.name === name);
  if (!column) throw new DatabaseError('42703', `column "${name}" does not exist`);
  return { column: column.slot, type: column.type };
}

function expressionKey(node: Node, editor: TableEditor): IndexKey {
  const { stored, bound } = recordImmutable(node, 'expression', editor);
  const [{ kind, type }] = bound.expressions;
  checkStorableType('expr', type);
  return kind === 'column' ? { column: stored.columns[0].slot, type } : { expression: stored, type };
}

/** Undefined for the default class of a type. */
function operatorClassOf(name: string | undefined, type: SqlType): string | undefined {
  if (name === undefined || PATTERN_CLASSES.includes(name)) return name;
  const { name: own, category } = definitionOf(type);
  const family = category === 'A' ? 'array' : category === 'E' ? 'enum' : own === 'varchar' ? 'text' : own;
  if (name === `${own}_ops` || name === `${family}_ops`) return undefined;
  throw unsupported(`operator class "${name}"`);
}

function recordImmutable(
  node: Node,
  part: 'expression' | 'predicate',
  { definition: table, context, text }: TableEditor,
): ReturnType<typeof recordExpression> {
  const recorded = recordExpression(
    node,
    { type: part === 'predicate' ? BOOLEAN : undefined, clause: `index ${part}s`, table },
    context,
    text,
  );
  if (isImmutable(recorded.bound.expressions[0])) return recorded;
  throw new DatabaseError('42P17', `functions in index ${part} must be marked IMMUTABLE`);
}

function pageRowsOf(text: string | undefined): number {
  return text === undefined ? DEFAULT_PAGE_ROWS : integerParameter('page_rows', text, 1, MOST_PAGE_ROWS);
}

/** The number of columns decides the kind of index; a method that names a kind must agree with it. */
function checkMethod(method: string, columns: number, unique: boolean): void {
  if (method === 'btree' || method === 'hash') return;
  if (OTHER_METHODS.includes(method)) throw unsupported(`access method "${method}"`);
  if (!OWN_METHODS.includes(method)) {
    throw new DatabaseError('42704', `access method "${method}" does not exist`);
  }
  if (method === 'paged' && unique) {
    throw new DatabaseError('0A000', 'access method "paged" does not support unique indexes');
  }
  if (method !== 'composite_group_key' && columns > 1) {
    throw new DatabaseError('0A000', `access method "${method}" does not support multicolumn indexes`, {
      hint: 'Use composite_group_key.',
    });
  }
}
