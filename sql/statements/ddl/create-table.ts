import type { Constraint, CreateStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { codecOf } from '../../types/column-codec.js';
import { requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { MAX_COLUMNS, readColumn, tooManyColumns, type ColumnDeclaration } from './column-declaration.js';
import { addConstraints } from './constraints.js';
import { claimNewName, creationSchema } from './names.js';
import { noteIfStaysResident } from './page-loadable.js';
import { requireDefaultStorage, storageParameters } from './storage-parameters.js';
import { TableEditor } from './table-editor.js';

export async function createTable(node: CreateStmt, context: StatementContext, text: string): Promise<void> {
  const { relation = {} } = node;
  const name = relation.relname ?? '';
  const schema = creationSchema(relation, context);
  if (node.partspec || node.partbound) throw unsupported('partitioning');
  if (node.inhRelations) throw unsupported('INHERITS');
  if (node.ofTypename) throw unsupported('CREATE TABLE OF');
  requireNoCommitAction(node.oncommit);
  requireDefaultStorage(node.tablespacename, node.accessMethod);
  if (!(await claimNewName(schema, name, context, node.if_not_exists))) return;

  const columns: ColumnDeclaration[] = [];
  const constraints: Constraint[] = [];
  for (const element of node.tableElts ?? []) {
    if ('ColumnDef' in element) {
      const declared = readColumn(element.ColumnDef, name, context, text);
      columns.push(declared.column);
      constraints.push(...declared.constraints);
    } else if ('Constraint' in element) constraints.push(element.Constraint);
    else throw unsupported('CREATE TABLE (LIKE …)');
  }
  const table = defineTable({ schema, name, options: storageParameters(node.options, 'table') }, columns, context);
  await addConstraints(new TableEditor(table, context, text), constraints);
}

/** Creates a table without constraints, under a name that has been claimed. */
export function defineTable(
  header: Pick<TableDefinition, 'schema' | 'name' | 'options'>,
  columns: readonly ColumnDeclaration[],
  context: StatementContext,
): TableDefinition {
  const { catalog, transaction, databaseOid } = context;
  if (columns.length > MAX_COLUMNS) throw tooManyColumns();
  requireDistinctColumns(columns.map((column) => column.name));
  const layout = { columns: columns.map(({ type }) => ({ type: codecOf(type).physical, fill: null })), indices: [] };
  const table: TableDefinition = {
    kind: 'table',
    oid: catalog.allocateOid(transaction),
    ...header,
    storageId: transaction.createTable(layout).id,
    columns: columns.map((column, slot) => ({ ...column, number: slot + 1, slot })),
    indices: [],
    checks: [],
    lastColumnNumber: columns.length,
  };
  catalog.save(transaction, databaseOid, table);
  noteIfStaysResident(table, context);
  return table;
}

export function requireNoCommitAction(action: CreateStmt['oncommit']): void {
  if (action === undefined || action === 'ONCOMMIT_NOOP') return;
  throw new DatabaseError('42P16', 'ON COMMIT can only be used on temporary tables');
}
