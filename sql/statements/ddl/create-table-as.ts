import type { CreateTableAsStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { Cursor } from '../../execute/query.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { queryContext, requireWritable } from '../contexts.js';
import { namesIn } from '../options.js';
import { QueryStatement } from '../query-statement.js';
import type { Statement, StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import { insertRows } from '../write/insert.js';
import { TableWriter } from '../write/table-writer.js';
import { checkColumn } from './column-declaration.js';
import { defineTable, requireNoCommitAction } from './create-table.js';
import { claimNewName, creationSchema } from './names.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';

const COMMAND = 'CREATE TABLE AS';

/** Also SELECT INTO. */
export function prepareCreateTableAs(
  { query: node, into = {}, objtype, if_not_exists: ifNotExists }: CreateTableAsStmt,
  text: string,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
): Statement {
  if (objtype === 'OBJECT_MATVIEW') throw unsupported('CREATE MATERIALIZED VIEW');
  if (!node || !('SelectStmt' in node)) throw unsupported(`${COMMAND} EXECUTE`);
  const select = new QueryStatement({ node, text }, context, parameterTypes);
  const { rel: relation = {} } = into;
  const name = relation.relname ?? '';

  async function create(context: StatementContext, parameters: readonly Value[]): Promise<string> {
    requireWritable(context, COMMAND);
    const schema = creationSchema(relation, context);
    requireNoCommitAction(into.onCommit);
    requireDefaultStorage(into.tableSpaceName, into.accessMethod);
    const options = storageParameters(into.options, 'table');
    if (!(await claimNewName(schema, name, context, ifNotExists))) return COMMAND;

    await runSteps(select.lock(context, false));
    const names = namesIn(into.colNames);
    const columns = (select.columns ?? []).map(({ name, type }, place) => {
      return { name: names[place] ?? name, type, notNull: false };
    });
    if (names.length > columns.length) throw new DatabaseError('42601', 'too many column names were specified');
    for (const column of columns) checkColumn(column.name, column.type);
    // The query starts first, so that its names cannot come to mean the new table.
    const source = into.skipData ? undefined : ((await select.execute(context, parameters)).rows as Cursor);
    try {
      const table = defineTable({ schema, name, options }, columns, context);
      if (!source) return COMMAND;
      const execution = queryContext(context, context.transaction.latestSnapshot());
      return `SELECT ${(await runSteps(insertRows(new TableWriter(table, context), source, execution))).count}`;
    } finally {
      source?.close();
    }
  }

  return {
    parameterTypes: select.parameterTypes,
    columns: undefined,
    isSimple: false,
    execute: (context, parameters) => create(context, parameters).then((tag) => ({ tag: () => tag })),
  };
}
