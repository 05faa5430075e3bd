// A partition has its own copy of its parent's columns, checks and indices. This makes and finds those copies.
import { isDeepStrictEqual } from 'node:util';
import { DatabaseError } from '../../../storage/database-error.js';
import { sameTree } from '../../bind/traverse.js';
import type { IndexDefinition, StoredExpression, TableDefinition } from '../../catalog/definitions.js';
import { sameColumns } from '../../catalog/table-links.js';
import { reference } from '../../plan/columns.js';
import type { Expression } from '../../plan/logical.js';
import { keyColumnId } from '../../plan/partitions/partition-tree.js';
import { substitute } from '../../plan/traverse.js';
import { appendColumn } from '../ddl/alter-column.js';
import { setNotNull, validateCheck } from '../ddl/constraints.js';
import { addIndex } from '../ddl/indices.js';
import { TableEditor } from '../ddl/table-editor.js';
import { linksOf } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { bindStored } from '../stored-expressions.js';

/** Gives all partitions below a table what it has gained. */
export async function passDown({ definition, context, text }: TableEditor): Promise<void> {
  if (!definition.partitionKey) return;
  for (const partition of linksOf(context).partitionsOf(definition)) {
    await inherit(new TableEditor(partition, context, text), definition, false);
  }
}

/** A partition that was there already gets its part of an index `ON ONLY` from ALTER INDEX … ATTACH PARTITION. */
export async function inherit(editor: TableEditor, parent: TableDefinition, isNew: boolean): Promise<void> {
  const { context } = editor;
  const own = (name: string): TableDefinition['columns'][number] | undefined =>
    editor.definition.columns.find((column) => column.name === name);
  for (const column of parent.columns) {
    if (!own(column.name)) {
      const generated = column.generated && moved(column.generated, parent, editor.definition);
      await appendColumn(editor, { ...column, generated, identity: undefined, comment: undefined });
    }
    if (column.notNull) await setNotNull(editor, own(column.name)!);
  }
  for (const { name, expression, notValid } of parent.checks) {
    const existing = editor.definition.checks.find((check) => check.name === name);
    const check = {
      name,
      expression: moved(expression, parent, editor.definition),
      notValid: isNew ? undefined : notValid,
    };
    if (
      existing
        ? !sameExpression(existing.expression, check.expression, editor.definition, context)
        : editor.hasConstraint(name)
    ) {
      throw new DatabaseError('42710', `constraint "${name}" for relation "${editor.definition.name}" already exists`);
    }
    if (existing && (!existing.notValid || notValid)) continue;
    if (!check.notValid) await validateCheck(editor, check);
    editor.change({ checks: [...editor.definition.checks.filter((other) => other !== existing), check] });
  }
  for (const index of parent.indices) {
    const { definition } = editor;
    if ((index.incomplete && !isNew) || definition.indices.some((part) => part.parent === index.oid)) continue;
    const fitting = definition.indices.find(
      (part) => !part.parent && !part.incomplete && isPartOf(part, definition, index, parent, context),
    );
    if (fitting)
      editor.change({
        indices: definition.indices.map((part) => (part === fitting ? { ...part, parent: index.oid } : part)),
      });
    else await addIndex(editor, { ...movedIndex(index, parent, definition), parent: index.oid });
  }
  await passDown(editor);
}

export function moved(stored: StoredExpression, from: TableDefinition, to: TableDefinition): StoredExpression {
  return {
    ...stored,
    columns: stored.columns.map(({ name, slot }) => ({ name, slot: sameColumns(from, [slot], to)[0].slot })),
  };
}

function movedIndex(
  index: IndexDefinition,
  from: TableDefinition,
  to: TableDefinition,
): Parameters<typeof addIndex>[1] {
  const { keys, predicate, included, unique, constraint, nullsNotDistinct, pageRows, method } = index;
  const slotOf = (slot: number): number => sameColumns(from, [slot], to)[0].slot;
  return {
    keys: keys.map((key) =>
      key.expression
        ? { ...key, expression: moved(key.expression, from, to) }
        : { ...key, column: slotOf(key.column!) },
    ),
    predicate: predicate && moved(predicate, from, to),
    included: included?.map(slotOf),
    ...{ unique, constraint, nullsNotDistinct, pageRows, method },
  };
}

/** Both are over the table's columns. They may be written differently. */
export function sameExpression(
  a: StoredExpression | undefined,
  b: StoredExpression | undefined,
  table: TableDefinition,
  context: StatementContext,
): boolean {
  const bind = (stored: StoredExpression): Expression => {
    const { over, expressions } = bindStored(stored, table, context);
    const bySlot = over.map(
      (column, place) => [column.id, reference({ ...column, id: keyColumnId(stored.columns[place].slot) })] as const,
    );
    return substitute(expressions[0], new Map(bySlot));
  };
  return a && b ? sameTree(bind(a), bind(b)) : a === b;
}

export function isPartOf(
  part: IndexDefinition,
  table: TableDefinition,
  whole: IndexDefinition,
  parent: TableDefinition,
  context: StatementContext,
): boolean {
  const wanted = movedIndex(whole, parent, table);
  return (
    part.unique === whole.unique &&
    !part.nullsNotDistinct === !whole.nullsNotDistinct &&
    part.kind === whole.kind &&
    (!whole.constraint || part.constraint !== undefined) &&
    isDeepStrictEqual(
      part.keys.map((key) => key.column),
      wanted.keys.map((key) => key.column),
    ) &&
    isDeepStrictEqual(part.included ?? [], wanted.included ?? []) &&
    part.keys.every((key, place) => sameExpression(key.expression, wanted.keys[place].expression, table, context)) &&
    sameExpression(part.predicate, wanted.predicate, table, context)
  );
}
