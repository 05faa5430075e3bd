// Creating and altering foreign keys.
import type { AlterTableCmd, Constraint, Node } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition, ReferentialAction } from '../../catalog/link-definitions.js';
import { isTemporarySchema } from '../../catalog/schemas.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { typeName } from '../../types/registry.js';
import { generatedNames } from '../ddl/names.js';
import type { TableEditor } from '../ddl/table-editor.js';
import { namesIn } from '../options.js';
import { linksOf, lockFamily, lockTable } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { validateRows } from './check-keys.js';
import { comparedAs, KeyLink } from './key-link.js';

/** By the parser's letters. */
const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  a: 'no action',
  r: 'restrict',
  c: 'cascade',
  n: 'set null',
  d: 'set default',
};

/** After a column's constraint, the parser gives DEFERRABLE and INITIALLY DEFERRED as constraints of their own. */
export function withAttributes(constraints: readonly Constraint[]): Constraint[] {
  const merged: Constraint[] = [];
  for (const constraint of constraints) {
    const { contype = '' } = constraint;
    if (!/^CONSTR_ATTR_(DEFERR|NOT_DEFERR|IMMEDIATE)/.test(contype)) merged.push(constraint);
    else if (contype.startsWith('CONSTR_ATTR_DEFERR')) {
      const last = merged.pop();
      const isDeferred = contype === 'CONSTR_ATTR_DEFERRED';
      if (!last || last.contype === 'CONSTR_CHECK' || namesIn(last.keys)[0] !== namesIn(constraint.keys)[0]) {
        throw new DatabaseError('42601', `misplaced ${isDeferred ? 'INITIALLY DEFERRED' : 'DEFERRABLE'} clause`);
      }
      merged.push({ ...last, deferrable: true, initdeferred: isDeferred || last.initdeferred });
    }
  }
  return merged;
}

export async function addForeignKey(editor: TableEditor, node: Constraint): Promise<void> {
  const { context } = editor;
  if (node.fk_with_period || node.pk_with_period) throw unsupported('PERIOD in a foreign key');
  if (!node.is_enforced) throw unsupported('NOT ENFORCED');
  const referenced = await lockTable(node.pktable!, 'share row exclusive', context, ['REFERENCES']);
  const table = editor.definition;
  if (isTemporarySchema(table.schema) !== isTemporarySchema(referenced.schema)) {
    const kind = isTemporarySchema(table.schema) ? 'temporary' : 'permanent';
    throw new DatabaseError('42P16', `constraints on ${kind} tables may reference only ${kind} tables`);
  }
  const columns = columnsNamed(table, node.fk_attrs ?? node.keys);
  const cleared = node.fk_del_set_cols && columnsNamed(table, node.fk_del_set_cols);
  const stray = cleared?.find((column) => !columns.includes(column));
  if (stray)
    throw new DatabaseError(
      '42P10',
      `column "${stray.name}" referenced in ON DELETE SET action must be part of foreign key`,
    );
  const { index, slots } = referencedKey(referenced, node.pk_attrs);
  const key: ForeignKeyDefinition = {
    oid: context.catalog.allocateOid(context.transaction),
    name: node.conname ?? freeName(editor, columns),
    slots: columns.map(({ slot }) => slot),
    referenced: { table: referenced.oid, slots, index: index.oid },
    match: node.fk_matchtype === 'f' ? 'full' : 'simple',
    onUpdate: ACTIONS[node.fk_upd_action ?? 'a'],
    onDelete: ACTIONS[node.fk_del_action ?? 'a'],
    clearedSlots: cleared && [...new Set(cleared)].map(({ slot }) => slot),
    deferrable: node.deferrable ?? false,
    initiallyDeferred: node.initdeferred ?? false,
    validated: !node.skip_validation,
  };
  if (editor.hasConstraint(key.name))
    throw new DatabaseError('42710', `constraint "${key.name}" for relation "${table.name}" already exists`);
  if (columns.some((column) => column.generated)) requireNoAssignment(key);
  if (slots.length !== columns.length) {
    throw new DatabaseError('42830', 'number of referencing and referenced columns for foreign key disagree');
  }
  requireComparable(key, table, referenced);
  editor.change({ foreignKeys: [...(table.foreignKeys ?? []), key] });
  // Partitions get a new column only after this, and alter-table.ts checks their rows then.
  if (key.validated && !table.partitionKey) await validateKey(key, editor.definition, context);
}

export function freeName(editor: TableEditor, columns: readonly ColumnDefinition[]): string {
  const names = generatedNames(
    editor.definition.name,
    columns.map(({ name }) => name),
    'fkey',
  );
  for (;;) {
    const name = names.next().value;
    if (!editor.hasConstraint(name)) return name;
  }
}

function columnsNamed(table: TableDefinition, names: readonly Node[] | undefined): ColumnDefinition[] {
  return namesIn(names).map((name) => {
    const column = table.columns.find((candidate) => candidate.name === name);
    if (!column)
      throw new DatabaseError('42703', `column "${name}" referenced in foreign key constraint does not exist`);
    return column;
  });
}

function referencedKey(
  table: TableDefinition,
  names: readonly Node[] | undefined,
): { index: IndexDefinition; slots: readonly number[] } {
  const usable = table.indices.filter((index) => index.unique && !index.incomplete);
  if (!names) {
    const index = usable.find(({ constraint }) => constraint === 'primary key');
    if (!index) throw new DatabaseError('42704', `there is no primary key for referenced table "${table.name}"`);
    return { index, slots: index.slots };
  }
  const slots = columnsNamed(table, names).map(({ slot }) => slot);
  if (new Set(slots).size < slots.length)
    throw new DatabaseError('42830', 'foreign key referenced-columns list must not contain duplicates');
  const index = usable.find(
    (own) => own.slots.length === slots.length && slots.every((slot) => own.slots.includes(slot)),
  );
  if (index) return { index, slots };
  throw new DatabaseError(
    '42830',
    `there is no unique constraint matching given keys for referenced table "${table.name}"`,
  );
}

function requireNoAssignment({ onUpdate, onDelete }: ForeignKeyDefinition): void {
  const event =
    onUpdate === 'cascade' || onUpdate.startsWith('set') ? 'UPDATE' : onDelete.startsWith('set') && 'DELETE';
  if (event)
    throw new DatabaseError(
      '42601',
      `invalid ON ${event} action for foreign key constraint containing generated column`,
    );
}

function requireComparable(key: ForeignKeyDefinition, table: TableDefinition, referenced: TableDefinition): void {
  const others = columnsAt(referenced, key.referenced.slots);
  for (const [place, own] of columnsAt(table, key.slots).entries()) {
    if (comparedAs(own.type, others[place].type)) continue;
    const types = [own, others[place]].map(({ type }) => typeName({ ...type, modifier: -1 }));
    throw new DatabaseError('42804', `foreign key constraint "${key.name}" cannot be implemented`, {
      detail: `Key columns "${own.name}" and "${others[place].name}" are of incompatible types: ${types.join(' and ')}.`,
    });
  }
}

/** Checks the rows of a table, and those of its partitions. */
export async function validateKey(
  { oid }: ForeignKeyDefinition,
  table: TableDefinition,
  context: StatementContext,
): Promise<void> {
  for (const own of linksOf(context).family(table)) await validateRows(KeyLink.of(oid, context)!, own, context);
}

export function changeKey(editor: TableEditor, name: string, changes: Partial<ForeignKeyDefinition>): void {
  editor.change({
    foreignKeys: editor.definition.foreignKeys!.map((key) => (key.name === name ? { ...key, ...changes } : key)),
  });
}

export function keyNamed({ foreignKeys }: TableDefinition, name: string | undefined): ForeignKeyDefinition | undefined {
  return foreignKeys?.find((key) => key.name === name);
}

/** VALIDATE CONSTRAINT. */
export async function validateForeignKey(editor: TableEditor, key: ForeignKeyDefinition): Promise<void> {
  if (key.validated) return;
  await editor.context.transaction.lock(key.referenced.table, 'row share', true);
  await validateKey(key, editor.definition, editor.context);
  changeKey(editor, key.name, { validated: true });
}

export function alterConstraint(editor: TableEditor, { def }: AlterTableCmd): void {
  const {
    conname: name = '',
    deferrable = false,
    initdeferred = false,
    alterEnforceability,
    alterInheritability,
  } = def && 'ATAlterConstraint' in def ? def.ATAlterConstraint : {};
  if (alterEnforceability || alterInheritability) throw unsupported('ALTER CONSTRAINT … ENFORCED or INHERIT');
  if (keyNamed(editor.definition, name))
    return changeKey(editor, name, { deferrable, initiallyDeferred: initdeferred });
  const [code, problem] = editor.hasConstraint(name)
    ? ['42809', 'is not a foreign key constraint']
    : ['42704', 'does not exist'];
  throw new DatabaseError(code, `constraint "${name}" of relation "${editor.definition.name}" ${problem}`);
}

/** After ALTER COLUMN TYPE, for the keys with one of these columns at either end. */
export async function revalidateKeys(
  { definition: table, context }: TableEditor,
  names: readonly (string | undefined)[],
): Promise<void> {
  const uses = (own: TableDefinition, slots: readonly number[]): boolean =>
    columnsAt(own, slots).some(({ name }) => names.includes(name));
  const links = linksOf(context);
  const family = links.family(table);
  const affected = new Set(
    [
      ...family.flatMap((own) => links.keysFrom(own)).filter(({ key, table: own }) => uses(own, key.slots)),
      ...family
        .flatMap((own) => links.keysTo(own))
        .filter(({ key }) => uses(links.table(key.referenced.table)!, key.referenced.slots)),
    ].map(({ key }) => key.oid),
  );
  for (const oid of affected) {
    const { key, table: child } = links.foreignKey(oid)!;
    for (const own of [child, links.table(key.referenced.table)!]) await lockFamily(own, 'access exclusive', context);
    const now = linksOf(context);
    const declared = now.foreignKey(oid);
    if (!declared) continue;
    requireComparable(key, declared.table, now.table(key.referenced.table)!);
    if (key.validated) await validateKey(key, declared.table, context);
  }
}
