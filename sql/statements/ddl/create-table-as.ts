import type { CreateTableAsStmt, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ResultColumn } from '../../bind/bound-statement.js';
import type { Cursor } from '../../execute/query.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { requireWritable } from '../contexts.js';
import { namesIn } from '../options.js';
import { QueryStatement } from '../query-statement.js';
import type { Statement, StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import { checkColumn, type ColumnDeclaration } from './column-declaration.js';
import { defineTable } from './create-table.js';
import { lockingReferenced } from './lock-referenced.js';
import { claimNewName, claimTypeName, creationSchema } from './names.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';
import { commitAction } from './temporary.js';

const COMMAND = 'CREATE TABLE AS';

/** Also SELECT INTO. */
export function prepareCreateTableAs(
  { query: node, into = {}, if_not_exists: ifNotExists }: CreateTableAsStmt,
  text: string,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
): Statement {
  if (!node || !('SelectStmt' in node)) throw unsupported(`${COMMAND} EXECUTE`);
  const select = new QueryStatement({ node, text }, context, parameterTypes);
  const { rel: relation = {} } = into;
  const name = relation.relname ?? '';

  async function create(context: StatementContext, parameters: readonly Value[]): Promise<string> {
    requireWritable(context, COMMAND);
    const schema = creationSchema(relation, context);
    const onCommit = commitAction(into.onCommit, schema);
    requireDefaultStorage(into.tableSpaceName, into.accessMethod);
    const options = storageParameters(into.options, 'table');
    if (!(await claimNewName(schema, name, context, ifNotExists))) return COMMAND;

    await runSteps(select.lock(context, false, true));
    await claimTypeName(schema, name, context);
    const columns = declaredColumns(select.columns ?? [], into.colNames);
    // The query starts first, so that its names cannot come to mean the new table.
    const source = into.skipData ? undefined : ((await select.execute(context, parameters)).rows as Cursor);
    let table;
    try {
      table = defineTable({ schema, name, options, onCommit }, columns, context);
    } catch (error) {
      source?.close();
      throw error;
    }
    return source ? `SELECT ${await new TableEditor(table, context, text).load(source)}` : COMMAND;
  }

  return {
    parameterTypes: select.parameterTypes,
    columns: undefined,
    isSimple: false,
    execute: (context, parameters) =>
      lockingReferenced(context, () => create(context, parameters)).then((tag) => ({ tag: () => tag })),
  };
}

/** The columns for the result of a query, of which the first may be given other names. */
export function declaredColumns(
  result: readonly ResultColumn[],
  aliases: readonly Node[] | undefined,
): ColumnDeclaration[] {
  const names = namesIn(aliases);
  const columns = result.map(({ name, type }, place) => ({ name: names[place] ?? name, type, notNull: false }));
  if (names.length > columns.length) throw new DatabaseError('42601', 'too many column names were specified');
  for (const column of columns) checkColumn(column.name, column.type);
  return columns;
}
