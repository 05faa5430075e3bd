// Foreign keys when a partition comes or goes.
import { isDeepStrictEqual } from 'node:util';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition } from '../../catalog/link-definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { sameColumns, type DeclaredKey } from '../../catalog/table-links.js';
import type { TableEditor } from '../ddl/table-editor.js';
import { linksOf, lockFamily } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { freeName, validateKey } from './declare.js';

function keyFor({ table, key }: DeclaredKey, partition: TableDefinition): ForeignKeyDefinition {
  const own = (slots: readonly number[]): number[] => sameColumns(table, slots, partition).map(({ slot }) => slot);
  return { ...key, slots: own(key.slots), clearedSlots: key.clearedSlots && own(key.clearedSlots), comment: undefined };
}

function meaning(key: ForeignKeyDefinition): unknown[] {
  const { slots, referenced, match, onUpdate, onDelete, clearedSlots, deferrable, initiallyDeferred, validated } = key;
  return [slots, referenced, match, onUpdate, onDelete, clearedSlots, deferrable, initiallyDeferred, validated];
}

/** A new partition's rows must satisfy the keys above it. One of its own that says the same spares the check, and goes. */
export async function takeParentKeys(editor: TableEditor, parent: TableDefinition): Promise<void> {
  const { context } = editor;
  for (const declared of linksOf(context).keysFrom(parent)) {
    const { foreignKeys } = editor.definition;
    const wanted = meaning(keyFor(declared, editor.definition));
    const same = foreignKeys?.find((key) => isDeepStrictEqual(meaning(key), wanted));
    if (same) editor.change({ foreignKeys: foreignKeys!.filter((key) => key !== same) });
    else {
      await lockFamily(linksOf(context).table(declared.key.referenced.table)!, 'share row exclusive', context);
      await validateKey(declared.key, editor.definition, context);
    }
  }
}

/** A table that has been detached goes on referring to what its parent refers to. */
export function keepParentKeys(editor: TableEditor, parent: TableDefinition): void {
  const { context } = editor;
  for (const declared of linksOf(context).keysFrom(parent)) {
    const table = editor.definition;
    const key = keyFor(declared, table);
    const name = editor.hasConstraint(key.name) ? freeName(editor, columnsAt(table, key.slots)) : key.name;
    editor.change({
      foreignKeys: [
        ...(table.foreignKeys ?? []),
        { ...key, name, oid: context.catalog.allocateOid(context.transaction) },
      ],
    });
  }
}

/** No row may have lost its parent with the table that has been detached. */
export async function requireUnreferenced(
  detached: TableDefinition,
  parent: TableDefinition,
  context: StatementContext,
): Promise<void> {
  for (const {
    key: { oid },
    table: locked,
  } of linksOf(context).keysTo(parent)) {
    await lockFamily(locked, 'share', context);
    const declared = linksOf(context).foreignKey(oid);
    if (!declared) continue;
    const { key, table } = declared;
    try {
      await validateKey(key, table, context);
      if (
        linksOf(context)
          .lineage(parent)
          .some((own) => own.oid === table.oid)
      )
        await validateKey(key, linksOf(context).table(detached.oid)!, context);
    } catch (error) {
      if (!(error instanceof DatabaseError) || error.code !== '23503') throw error;
      throw new DatabaseError(
        '23503',
        `removing partition "${detached.name}" violates foreign key constraint "${key.name}"`,
        {
          detail: error.fields.detail?.replace(
            /is not present in table ".*"\.$/s,
            () => `is still referenced from table "${table.name}".`,
          ),
        },
      );
    }
  }
}
