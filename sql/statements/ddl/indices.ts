import { DatabaseError } from '../../../storage/database-error.js';
import { DuplicateKey } from '../../../txn/transaction.js';
import type { ColumnDefinition, IndexDefinition } from '../../catalog/definitions.js';
import { canonicalSlots, largestPageRows, storedIndices } from '../../catalog/stored-indices.js';
import { codecOf } from '../../types/column-codec.js';
import { definitionOf, typeName } from '../../types/registry.js';
import { describeKey } from '../write/violations.js';
import { claimName, generatedNames } from './names.js';
import type { TableEditor } from './table-editor.js';

const MAX_KEY_COLUMNS = 32;

interface IndexRequest extends Pick<IndexDefinition, 'unique' | 'constraint' | 'pageRows'> {
  /** Already claimed. Absent: one is generated. */
  readonly name: string | undefined;
  readonly columns: readonly ColumnDefinition[];
}

export async function addIndex(editor: TableEditor, request: IndexRequest): Promise<void> {
  const { catalog, transaction, environment } = editor.context;
  const { columns, unique, constraint, pageRows } = request;
  checkKey(columns);
  const needsCanonical = unique && columns.some((column) => !codecOf(column.type).exact);
  const index: IndexDefinition = {
    oid: catalog.allocateOid(transaction),
    name: request.name ?? (await chooseName(editor, request)),
    kind: pageRows ? 'paged' : columns.length === 1 ? 'group_key' : 'composite_group_key',
    keys: columns.map(({ slot, type }) => ({ column: slot, type })),
    slots: columns.map((column) => column.slot),
    unique,
    constraint,
    pageRows,
    canonical: needsCanonical
      ? { id: catalog.allocateOid(transaction), slots: await provideCanonicalSlots(editor, columns) }
      : undefined,
  };
  try {
    for (const stored of storedIndices(index)) await transaction.addIndex(editor.table, stored);
  } catch (error) {
    if (!(error instanceof DuplicateKey)) throw error;
    const table = editor.definition;
    throw new DatabaseError('23505', `could not create unique index "${index.name}"`, {
      detail: `${describeKey(table, index, error.cells, environment)} is duplicated.`,
      schema: table.schema,
      table: table.name,
      constraint: index.name,
    });
  }
  editor.change({ indices: [...editor.definition.indices, index] });
  const coarsened = largestPageRows(index, editor.table.partitions);
  if (coarsened !== pageRows) {
    const message = `index "${index.name}" uses pages of up to ${coarsened} rows, because with page_rows = ${pageRows} it would be larger than its column`;
    editor.context.notice('NOTICE', '00000', message);
  }
}

export function dropIndex(editor: TableEditor, index: IndexDefinition): void {
  for (const { id } of storedIndices(index)) editor.context.transaction.dropIndex(editor.table, id);
  editor.change({ indices: editor.definition.indices.filter((other) => other.oid !== index.oid) });
}

function checkKey(columns: readonly ColumnDefinition[]): void {
  if (columns.length > MAX_KEY_COLUMNS) {
    throw new DatabaseError('54011', `cannot use more than ${MAX_KEY_COLUMNS} columns in an index`);
  }
  const unordered = columns.find((column) => !definitionOf(column.type).compare);
  if (!unordered) return;
  throw new DatabaseError(
    '42704',
    `data type ${typeName(unordered.type)} has no default operator class for access method "btree"`,
    { hint: 'You must specify an operator class for the index or define a default operator class for the data type.' },
  );
}

async function chooseName(editor: TableEditor, { columns, constraint }: IndexRequest): Promise<string> {
  const { schema, name: table } = editor.definition;
  const parts = columns.map((column) => column.name);
  const names =
    constraint === 'primary key'
      ? generatedNames(table, [], 'pkey')
      : generatedNames(table, parts, constraint ? 'key' : 'idx');
  for (;;) {
    const name = names.next().value;
    if (!editor.hasConstraint(name) && (await claimName(schema, name, editor.context, false))) return name;
  }
}

/** The key's slots with a hidden one for each inexact column. Those that are new are filled for the rows so far. */
async function provideCanonicalSlots(editor: TableEditor, columns: readonly ColumnDefinition[]): Promise<number[]> {
  const hidden = canonicalSlots(editor.definition);
  const added = [...new Set(columns)]
    .map(({ slot, type }) => ({ slot, codec: codecOf(type) }))
    .filter(({ slot, codec }) => !codec.exact && !hidden.has(slot))
    .map((column) => ({ ...column, hiddenSlot: editor.addSlot({ type: column.codec.physical, fill: null }) }));
  for (const { slot, hiddenSlot } of added) hidden.set(slot, hiddenSlot);
  if (added.length > 0) {
    await editor.updateAll((cells) => {
      for (const { slot, codec, hiddenSlot } of added) {
        cells[hiddenSlot] = cells[slot] === null ? null : codec.canonical(codec.decode(cells[slot]));
      }
    });
  }
  return columns.map(({ slot }) => hidden.get(slot) ?? slot);
}
