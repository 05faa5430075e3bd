// PARTITION OF, ATTACH PARTITION and DETACH PARTITION.
import type { AlterTableCmd, PartitionBoundSpec, PartitionCmd } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { bindPartitionTree } from '../../bind/bind-statement.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { encodeBound } from '../../catalog/partition-bounds.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { bindContext, requireNoTransactionBlock } from '../contexts.js';
import { TableEditor } from '../ddl/table-editor.js';
import { keepParentKeys, requireUnreferenced, takeParentKeys } from '../foreign-keys/partition-keys.js';
import { requireNoPendingEvents } from '../foreign-keys/enforce.js';
import { linksOf, lockTable } from '../relations.js';
import { inherit, moved, sameExpression } from './inherit.js';
import { readBound, requireRoomFor } from './read-bound.js';
import { validateBound } from './validate-bound.js';

/** Makes a table with the right columns a partition. */
export async function joinParent(
  editor: TableEditor,
  parent: TableDefinition,
  spec: PartitionBoundSpec,
  verb: 'create' | 'attach',
): Promise<void> {
  const { context, definition } = editor;
  const [own, other] = [definition, parent].map(({ schema }) =>
    isTemporarySchema(schema) ? 'temporary' : 'permanent',
  );
  if (own !== other) {
    throw new DatabaseError(
      '42809',
      `cannot ${verb} a ${own} relation as partition of ${other} relation "${parent.name}"`,
    );
  }
  const bound = readBound(spec, parent, editor);
  requireRoomFor(definition.name, bound, bindPartitionTree(parent, bindContext(context, '')), context.environment);
  editor.change({ partitionOf: { parent: parent.oid, bound: encodeBound(bound, parent.partitionKey!) } });
  const [top, ...below] = linksOf(context).lineage(editor.definition).reverse();
  const path = [bindPartitionTree(top, bindContext(context, ''))];
  for (const { oid } of below) path.push(path.at(-1)!.children.find((child) => child.table.oid === oid)!);
  await validateBound(path, context);
  await inherit(editor, parent, true);
  await takeParentKeys(editor, parent);
}

export function partitionCommand({ def }: AlterTableCmd): PartitionCmd {
  return def && 'PartitionCmd' in def ? def.PartitionCmd : {};
}

function requirePartitioned({ name, partitionKey }: TableDefinition): void {
  if (!partitionKey) throw new DatabaseError('42P17', `table "${name}" is not partitioned`);
}

export async function attachPartition(
  { definition: parent, context, text }: TableEditor,
  command: AlterTableCmd,
): Promise<void> {
  const { name = {}, bound = {} } = partitionCommand(command);
  requirePartitioned(parent);
  const table = await lockTable(name, 'access exclusive', context);
  if (table.partitionOf) throw new DatabaseError('42809', `"${table.name}" is already a partition`);
  if (
    linksOf(context)
      .lineage(parent)
      .some(({ oid }) => oid === table.oid)
  ) {
    throw new DatabaseError('42P07', 'circular inheritance not allowed', {
      detail: `"${parent.name}" is already a child of "${table.name}".`,
    });
  }
  for (const own of linksOf(context).family(table)) requireNoPendingEvents(own, 'ALTER TABLE', context);
  const editor = new TableEditor(table, context, text);
  requireSameShape(editor, parent);
  await joinParent(editor, parent, bound, 'attach');
}

function requireSameShape({ definition: table, context }: TableEditor, parent: TableDefinition): void {
  const mismatch = (message: string, detail?: string): DatabaseError => new DatabaseError('42804', message, { detail });
  const extra = table.columns.find(({ name }) => !parent.columns.some((column) => column.name === name));
  if (extra) {
    const message = `table "${table.name}" contains column "${extra.name}" not found in parent "${parent.name}"`;
    throw mismatch(message, 'The new partition may contain only the columns present in parent.');
  }
  for (const { name, type, notNull } of parent.columns) {
    const own = table.columns.find((column) => column.name === name);
    if (!own) throw mismatch(`child table is missing column "${name}"`);
    if (own.type.oid !== type.oid || own.type.modifier !== type.modifier) {
      throw mismatch(`child table "${table.name}" has different type for column "${name}"`);
    }
    if (notNull && !own.notNull) throw mismatch(`column "${name}" in child table must be marked NOT NULL`);
  }
  for (const { name, generated } of parent.columns) {
    const own = table.columns.find((column) => column.name === name)!.generated;
    if (!generated || sameExpression(own, moved(generated, parent, table), table, context)) continue;
    throw mismatch(
      `column "${name}" in child table ${own ? 'has a conflicting generation expression' : 'must be a generated column'}`,
    );
  }
  for (const { name, expression } of parent.checks) {
    const own = table.checks.find((check) => check.name === name);
    if (!own) throw mismatch(`child table is missing constraint "${name}"`);
    if (!sameExpression(own.expression, moved(expression, parent, table), table, context)) {
      throw mismatch(`child table "${table.name}" has different definition for check constraint "${name}"`);
    }
  }
}

/** It touches no row and holds its locks only for a moment, so CONCURRENTLY does the same. */
export async function detachPartition(
  { definition: parent, context, text }: TableEditor,
  command: AlterTableCmd,
): Promise<void> {
  const { name = {}, concurrent } = partitionCommand(command);
  if (concurrent) requireNoTransactionBlock(context, 'ALTER TABLE ... DETACH CONCURRENTLY');
  requirePartitioned(parent);
  const table = await lockTable(name, 'access exclusive', context);
  if (table.partitionOf?.parent !== parent.oid) {
    throw new DatabaseError('42P01', `relation "${table.name}" is not a partition of relation "${parent.name}"`);
  }
  const editor = new TableEditor(table, context, text);
  editor.change({ partitionOf: undefined, indices: table.indices.map((index) => ({ ...index, parent: undefined })) });
  await requireUnreferenced(table, parent, context);
  keepParentKeys(editor, parent);
}
