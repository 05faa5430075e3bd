import type { CreateStmt } from 'libpg-query';
import { unsupported } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { codecOf } from '../../types/column-codec.js';
import { createObject } from '../contexts.js';
import { declareKey } from '../partitions/declare-key.js';
import { NewPartition } from '../partitions/new-partition.js';
import { requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import {
  MAX_COLUMNS,
  readColumn,
  recordGeneration,
  storedColumn,
  tooManyColumns,
  type ColumnDeclaration,
} from './column-declaration.js';
import { addConstraints } from './constraints.js';
import { TableLike } from './create-table-like.js';
import { claimNewName, claimTypeName, creationSchema } from './names.js';
import { noteIfStaysResident } from './page-loadable.js';
import { createColumnSequence } from './sequences.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';
import { commitAction } from './temporary.js';

export async function createTable(node: CreateStmt, context: StatementContext, text: string): Promise<void> {
  const { relation = {} } = node;
  const name = relation.relname ?? '';
  const schema = creationSchema(relation, context);
  if (node.inhRelations && !node.partbound) throw unsupported('INHERITS');
  if (node.ofTypename) throw unsupported('CREATE TABLE OF');
  const onCommit = commitAction(node.oncommit, schema);
  requireDefaultStorage(node.tablespacename, node.accessMethod);
  if (!(await claimNewName(schema, name, context, node.if_not_exists))) return;
  await claimTypeName(schema, name, context);

  const partition = node.partbound && (await NewPartition.lock(node, context));
  const { columns, constraints }: ReturnType<NewPartition['columns']> = partition?.columns(text) ?? {
    columns: [],
    constraints: [],
  };
  const likes: TableLike[] = [];
  for (const element of node.tableElts ?? []) {
    if ('ColumnDef' in element && !partition) {
      const declared = readColumn(element.ColumnDef, name, context, text);
      columns.push(declared.column);
      constraints.push(...declared.constraints);
    } else if ('Constraint' in element) constraints.push(element.Constraint);
    else if ('TableLikeClause' in element) {
      const like = await TableLike.lock(element.TableLikeClause, context);
      likes.push(like);
      columns.push(...like.columns());
    }
  }
  const table = defineTable(
    { schema, name, onCommit, options: storageParameters(node.options, 'table') },
    columns,
    context,
  );
  const editor = new TableEditor(table, context, text);
  for (const [place, { sequence }] of columns.entries()) {
    const column = table.columns[place];
    if (sequence)
      editor.changeColumn(column, { default: await createColumnSequence(table, column, sequence, context, text) });
  }
  recordGeneration(editor, columns);
  if (node.partspec) declareKey(editor, node.partspec);
  await partition?.complete(editor);
  await addConstraints(
    editor,
    constraints.map((constraint) => ({ ...constraint, skip_validation: false })),
  );
  for (const like of likes) await like.complete(editor);
}

/** Creates a table without constraints, under a name that has been claimed. */
export function defineTable(
  header: Pick<TableDefinition, 'schema' | 'name' | 'options' | 'onCommit' | 'materialized'>,
  columns: readonly ColumnDeclaration[],
  context: StatementContext,
): TableDefinition {
  const { catalog, transaction } = context;
  if (columns.length > MAX_COLUMNS) throw tooManyColumns();
  requireDistinctColumns(columns.map((column) => column.name));
  const layout = { columns: columns.map(({ type }) => ({ type: codecOf(type).physical, fill: null })), indices: [] };
  const table: TableDefinition = {
    kind: 'table',
    oid: catalog.allocateOid(transaction),
    ...header,
    storageId: transaction.createTable(layout).id,
    columns: columns.map((column, slot) => storedColumn(column, slot + 1, slot)),
    indices: [],
    checks: [],
    lastColumnNumber: columns.length,
  };
  createObject(context, table);
  noteIfStaysResident(table, context);
  return table;
}
