// What keeps a partitioned table and its partitions alike under ALTER TABLE.
import type { AlterTableCmd, AlterTableType } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { itemsOf } from '../ddl/alter-column.js';
import { TableEditor } from '../ddl/table-editor.js';
import { Options } from '../options.js';
import { linksOf } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { requireNoStorageParameters, slotsOf } from './declare-key.js';

/** These run on each partition too. What is added is copied by inherit.ts, and what is dropped goes as a dependent. */
const REPEATED: readonly (AlterTableType | undefined)[] = [
  'AT_ColumnDefault',
  'AT_DropExpression',
  'AT_DropNotNull',
  'AT_SetOptions',
  'AT_ResetOptions',
];

export function isRepeated({ subtype }: AlterTableCmd): boolean {
  return REPEATED.includes(subtype);
}

/** Editors for all tables below this one, parents first. */
export function partitionEditors({ definition, context, text }: TableEditor): TableEditor[] {
  if (!definition.partitionKey) return [];
  const [, ...below] = linksOf(context).family(definition);
  return below.map((table) => new TableEditor(table, context, text));
}

/** `only` is the statement's ONLY. */
export function requireAllowed(
  table: TableDefinition,
  command: AlterTableCmd,
  only: boolean,
  context: StatementContext,
): void {
  const { subtype, name = '', def } = command;
  if (!table.partitionKey && !table.partitionOf) return;
  const links = linksOf(context);
  const parent = links.parentOf(table);
  const inherited = parent?.columns.find((column) => column.name === name);
  const refuse = (message: string, hint?: string): never => {
    throw new DatabaseError('42P16', message, { hint });
  };
  const leavesOut = only && links.partitionsOf(table).length > 0;
  const withoutOnly = 'Do not specify the ONLY keyword.';
  const constraint = def && 'Constraint' in def ? def.Constraint : {};
  switch (subtype) {
    case 'AT_AddColumn':
      if (parent) throw new DatabaseError('42809', 'cannot add column to a partition');
      if (leavesOut) refuse('column must be added to child tables too');
      break;
    case 'AT_DropColumn':
    case 'AT_AlterColumnType': {
      const verb = subtype === 'AT_DropColumn' ? 'drop' : 'alter';
      if (inherited) refuse(`cannot ${verb} inherited column "${name}"`);
      for (const own of links.family(table)) {
        const used = columnsAt(own, own.partitionKey?.parts.flatMap(slotsOf) ?? []);
        if (!used.some((column) => column.name === name)) continue;
        refuse(`cannot ${verb} column "${name}" because it is part of the partition key of relation "${own.name}"`);
      }
      if (leavesOut && verb === 'drop')
        refuse('cannot drop column from only the partitioned table when partitions exist', withoutOnly);
      if (leavesOut) refuse(`type of inherited column "${name}" must be changed in child tables too`);
      break;
    }
    case 'AT_DropNotNull':
      if (inherited?.notNull) refuse(`column "${name}" is marked NOT NULL in parent table`);
      if (leavesOut)
        refuse('cannot remove constraint from only the partitioned table when partitions exist', withoutOnly);
      break;
    case 'AT_DropExpression':
      if (inherited) refuse('cannot drop generation expression from inherited column');
      break;
    case 'AT_SetNotNull': {
      const lacks = (own: TableDefinition): boolean =>
        own.columns.some((column) => column.name === name && !column.notNull);
      if (leavesOut && links.partitionsOf(table).some(lacks))
        refuse('constraint must be added to child tables too', withoutOnly);
      break;
    }
    case 'AT_AddConstraint':
      if (leavesOut && constraint.contype === 'CONSTR_CHECK') refuse('constraint must be added to child tables too');
      if (table.partitionKey && constraint.indexname) {
        throw new DatabaseError(
          '0A000',
          'ALTER TABLE / ADD CONSTRAINT USING INDEX is not supported on partitioned tables',
        );
      }
      if (table.partitionKey && constraint.pktable && (only || constraint.skip_validation)) {
        const what = only ? 'use ONLY for' : 'add NOT VALID';
        const message = `cannot ${what} foreign key on partitioned table "${table.name}" referencing relation "${constraint.pktable.relname}"`;
        throw new DatabaseError('42809', message);
      }
      break;
    case 'AT_DropConstraint':
      if (isInherited(table, name, context))
        refuse(`cannot drop inherited constraint "${name}" of relation "${table.name}"`);
      if (leavesOut && table.checks.some((check) => check.name === name)) {
        refuse('cannot remove constraint from only the partitioned table when partitions exist', withoutOnly);
      }
      break;
    case 'AT_SetRelOptions':
      if (table.partitionKey) requireNoStorageParameters([...new Options(itemsOf(def)).names]);
  }
}

function isInherited(table: TableDefinition, name: string, context: StatementContext): boolean {
  const links = linksOf(context);
  const parent = links.parentOf(table);
  if (!parent) return false;
  const constraints = [
    ...parent.checks,
    ...links.keysFrom(parent).map(({ key }) => key),
    ...table.indices.filter((index) => index.parent && index.constraint),
  ];
  return constraints.some((constraint) => constraint.name === name);
}

/** A table and its partitions know each other's columns and checks by name, so those are renamed in all of them. */
export function renameInPartitions(
  editor: TableEditor,
  what: 'column' | 'constraint',
  from: string,
  only: boolean,
  rename: (editor: TableEditor) => void,
): void {
  const { definition: table, context } = editor;
  const has = (own: TableDefinition | undefined): boolean =>
    (own?.[what === 'column' ? 'columns' : 'checks'] ?? []).some(({ name }) => name === from);
  if (table.partitionOf && has(linksOf(context).parentOf(table)))
    throw new DatabaseError('42P16', `cannot rename inherited ${what} "${from}"`);
  const below = has(table) ? partitionEditors(editor) : [];
  if (only && below.length > 0)
    throw new DatabaseError('42P16', `inherited ${what} "${from}" must be renamed in child tables too`);
  for (const own of [editor, ...below]) rename(own);
}
