import type { IndexStmt, Node } from 'libpg-query';
import { DEFAULT_PAGE_ROWS } from '../../../index/paged-index.js';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ColumnDefinition, TableDefinition } from '../../catalog/definitions.js';
import { requireNoTransactionBlock } from '../contexts.js';
import { namesIn } from '../options.js';
import { lockTable } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { checkCollation } from './column-declaration.js';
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
  if (node.whereClause) throw unsupported('a partial index');
  if (node.nulls_not_distinct) throw unsupported('NULLS NOT DISTINCT');
  // One mode above PostgreSQL's, because two builds would both rewrite the table's catalog entry.
  const table = await lockTable(node.relation ?? {}, 'share row exclusive', context);
  const columns = (node.indexParams ?? []).map((element) => indexedColumn(element, table));
  // A column store reads any column by position, so every index covers the columns of INCLUDE as it is.
  for (const element of node.indexIncludingParams ?? []) indexedColumn(element, table);
  const { accessMethod: method = 'btree', unique = false } = node;
  checkMethod(method, columns.length, unique);
  const parameters = storageParameters(node.options, method === 'paged' ? 'paged index' : 'index');
  const pageRows = method === 'paged' ? pageRowsOf(parameters.page_rows) : undefined;
  requireDefaultStorage(node.tableSpace);
  if (node.idxname !== undefined && !(await claimNewName(table.schema, node.idxname, context, node.if_not_exists)))
    return;
  await addIndex(new TableEditor(table, context, text), { name: node.idxname, columns, unique, pageRows });
}

/** An index is read in either direction, so ASC, DESC and the place of NULLs ask for nothing. */
function indexedColumn(node: Node, table: TableDefinition): ColumnDefinition {
  const { name: plain, expr, collation, opclass } = 'IndexElem' in node ? node.IndexElem : {};
  const name = plain ?? (expr && 'ColumnRef' in expr ? namesIn(expr.ColumnRef.fields).join('.') : undefined);
  if (name === undefined) throw unsupported('an index on an expression');
  const column = table.columns.find((candidate) => candidate.name === name);
  if (!column) throw new DatabaseError('42703', `column "${name}" does not exist`);
  if (collation) checkCollation(collation, column.type);
  const operatorClass = namesIn(opclass).at(-1);
  if (operatorClass && !PATTERN_CLASSES.includes(operatorClass)) throw unsupported(`operator class "${operatorClass}"`);
  return column;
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
