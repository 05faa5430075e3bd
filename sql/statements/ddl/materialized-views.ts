import type { CreateTableAsStmt, RefreshMatViewStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { parse } from '../../bind/parse.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import type { Cursor } from '../../execute/query.js';
import { quoteIdentifier } from '../../types/identifiers.js';
import { QueryStatement } from '../query-statement.js';
import { lockRelation, missingRelation } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { declaredColumns } from './create-table-as.js';
import { defineTable } from './create-table.js';
import { claimNewName, creationSchema } from './names.js';
import { queryText } from './query-text.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';
import { recordViewQuery, usesTemporary } from './views.js';

const COMMAND = 'CREATE MATERIALIZED VIEW';

/** Returns the command tag. */
export async function createMaterializedView(
  node: CreateTableAsStmt,
  context: StatementContext,
  text: string,
): Promise<string> {
  const { into = {} } = node;
  const { rel: relation = {} } = into;
  const name = relation.relname ?? '';
  const written = queryText(text, relation.location ?? 0);
  const { query, bound } = await recordViewQuery(node.query!, written, 'materialized views', context, text);
  const schema = creationSchema(relation, context);
  if (usesTemporary(query) || isTemporarySchema(schema)) {
    throw new DatabaseError('0A000', 'materialized views must not use temporary tables or views');
  }
  requireDefaultStorage(into.tableSpaceName, into.accessMethod);
  const options = storageParameters(into.options, 'table');
  if (!(await claimNewName(schema, name, context, node.if_not_exists))) return COMMAND;
  const materialized = { query, populated: !into.skipData };
  const table = defineTable(
    { schema, name, options, materialized },
    declaredColumns(bound.body.columns!, into.colNames),
    context,
  );
  return into.skipData ? COMMAND : `SELECT ${await populate(new TableEditor(table, context, text))}`;
}

/** CONCURRENTLY replaces the rows and not the stored table, so readers go on seeing the old ones. */
export async function refresh(node: RefreshMatViewStmt, context: StatementContext, text: string): Promise<void> {
  const { relation = {}, concurrent, skipData } = node;
  const table = await lockRelation(relation, concurrent ? 'exclusive' : 'access exclusive', context);
  if (!table) throw missingRelation(relation);
  if (table.kind !== 'table' || !table.materialized || table.name !== relation.relname) {
    throw new DatabaseError(
      table.kind === 'table' ? '0A000' : '42809',
      `"${relation.relname}" is not a ${table.kind === 'table' ? '' : 'table or '}materialized view`,
    );
  }
  const editor = new TableEditor(table, context, text);
  if (concurrent) {
    checkConcurrent(table, skipData);
    await editor.deleteAll();
  } else {
    editor.replaceStorage();
    editor.change({ materialized: { ...table.materialized, populated: !skipData } });
  }
  if (!skipData) await populate(editor);
}

function checkConcurrent(
  { schema, name, materialized, indices }: TableDefinition,
  skipData: boolean | undefined,
): void {
  if (!materialized?.populated)
    throw new DatabaseError('0A000', 'CONCURRENTLY cannot be used when the materialized view is not populated');
  if (skipData) throw new DatabaseError('42601', 'CONCURRENTLY and WITH NO DATA options cannot be used together');
  if (indices.some(({ unique, predicate, keys }) => unique && !predicate && keys.every((key) => !key.expression)))
    return;
  throw new DatabaseError(
    '55000',
    `cannot refresh materialized view "${quoteIdentifier(schema)}.${quoteIdentifier(name)}" concurrently`,
    {
      hint: 'Create a unique index with no WHERE clause on one or more columns of the materialized view.',
    },
  );
}

/** As its owner, who has written the query, whoever asks for it. */
function populate(editor: TableEditor): Promise<number> {
  const { context, definition } = editor;
  const stored = definition.materialized!.query;
  return context.session.identity.actAs(context.authority.accessTo(definition).owner, async () => {
    const { rows } = await new QueryStatement({ ...parse(stored.text)[0], stored }, context).execute(context, []);
    return editor.load(rows as Cursor);
  });
}
