// Indices that are made ON ONLY a partitioned table, and get their parts one by one. That is how pg_dump restores them.
import type { AlterTableCmd } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { TableEditor } from '../ddl/table-editor.js';
import { linksOf, lockRelation, missingRelation, wrongKind } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { partitionCommand } from './attach.js';
import { isPartOf, passDown } from './inherit.js';

/** After a statement that may have given a table new indices. `only` is its ONLY. */
export async function spreadIndices(editor: TableEditor, before: TableDefinition, only: boolean): Promise<void> {
  const { definition, context } = editor;
  if (!definition.partitionKey) return;
  if (only && linksOf(context).partitionsOf(definition).length > 0) {
    const isOld = (oid: number): boolean => before.indices.some((index) => index.oid === oid);
    editor.change({
      indices: definition.indices.map((index) => (isOld(index.oid) ? index : { ...index, incomplete: true })),
    });
  }
  await passDown(editor);
}

export async function attachIndex(
  parent: TableDefinition,
  name: string | undefined,
  command: AlterTableCmd,
  context: StatementContext,
): Promise<void> {
  const whole = parent.indices.find((index) => index.name === name)!;
  if (!parent.partitionKey) throw new DatabaseError('42P17', `index "${name}" is not partitioned`);
  const { name: relation = {} } = partitionCommand(command);
  const table = await lockRelation(relation, 'access exclusive', context);
  if (!table) throw missingRelation(relation);
  const part = table.kind === 'table' && table.indices.find((index) => index.name === relation.relname);
  if (!part) throw wrongKind(relation.relname, 'index');
  if (part.parent === whole.oid) return;
  const refuse = (detail: string, code = '55000'): DatabaseError =>
    new DatabaseError(code, `cannot attach index "${part.name}" as a partition of index "${name}"`, { detail });
  if (table.indices.some((index) => index.parent === whole.oid))
    throw refuse(`Another index is already attached for partition "${table.name}".`);
  if (part.parent) throw refuse(`Index "${part.name}" is already attached to another index.`);
  if (table.partitionOf?.parent !== parent.oid)
    throw refuse(`Index "${part.name}" is not an index on any partition of table "${parent.name}".`);
  if (!isPartOf(part, table, whole, parent, context)) throw refuse('The index definitions do not match.', '42P17');
  new TableEditor(table, context, '').change({
    indices: table.indices.map((index) => (index === part ? { ...part, parent: whole.oid } : index)),
  });
  completeIfWhole(parent, whole.oid, context);
}

function completeIfWhole(table: TableDefinition, oid: number, context: StatementContext): void {
  const links = linksOf(context);
  const hasPart = ({ indices }: TableDefinition): boolean =>
    indices.some((index) => index.parent === oid && !index.incomplete);
  if (!links.partitionsOf(table).every(hasPart)) return;
  const indices = table.indices.map((index) => (index.oid === oid ? { ...index, incomplete: undefined } : index));
  new TableEditor(table, context, '').change({ indices });
  const { parent } = indices.find((index) => index.oid === oid)!;
  if (parent) completeIfWhole(links.parentOf(table)!, parent, context);
}
