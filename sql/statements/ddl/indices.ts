import { DatabaseError } from '../../../storage/database-error.js';
import { DuplicateKey } from '../../../txn/transaction.js';
import { outputName } from '../../bind/output-name.js';
import { parseExpression } from '../../bind/parse.js';
import type { IndexDefinition, IndexKey, TableDefinition } from '../../catalog/definitions.js';
import { canonicalSlots, columnsAt, largestPageRows, storedIndices } from '../../catalog/stored-indices.js';
import { codecOf } from '../../types/column-codec.js';
import { definitionOf, typeName } from '../../types/registry.js';
import { BYTEA } from '../../types/sql-type.js';
import { requireKeyColumns } from '../partitions/declare-key.js';
import { bindStored } from '../stored-expressions.js';
import { indexKeyFillers } from '../write/computed-slots.js';
import { describeKey } from '../write/violations.js';
import { claimName, generatedNames } from './names.js';
import type { TableEditor } from './table-editor.js';

const MAX_KEY_COLUMNS = 32;

/** `name` is already claimed, or else generated. `oid` is given for an index that is built again. */
type IndexRequest = Omit<IndexDefinition, 'oid' | 'name' | 'kind' | 'slots' | 'canonical'> &
  Partial<Pick<IndexDefinition, 'oid' | 'name'>>;

export async function addIndex(editor: TableEditor, request: IndexRequest): Promise<void> {
  const { catalog, transaction, environment } = editor.context;
  const { keys, unique, predicate, pageRows, nullsNotDistinct } = request;
  checkKey(keys);
  requireKeyColumns(editor.definition, request);
  if (request.constraint === 'primary key') requireNoPrimaryKey(editor.definition);
  const addSlot = ({ type }: IndexKey): number => editor.addSlot({ type: codecOf(type).physical, fill: null });
  const slots = keys.map((key) => (key.column === undefined || (unique && predicate) ? addSlot(key) : key.column));
  const existing = nullsNotDistinct ? new Map<number, number>() : canonicalSlots(editor.definition);
  const canonical = new Map(existing);
  for (const [place, key] of keys.entries()) {
    if (!unique || canonical.has(slots[place])) continue;
    if (nullsNotDistinct) canonical.set(slots[place], addSlot({ type: BYTEA }));
    else if (!codecOf(key.type).exact) canonical.set(slots[place], addSlot(key));
  }
  const index: IndexDefinition = {
    ...request,
    oid: request.oid ?? catalog.allocateOid(transaction),
    name: request.name ?? (await chooseName(editor, request)),
    kind: pageRows ? 'paged' : keys.length === 1 ? 'group_key' : 'composite_group_key',
    slots,
    canonical:
      unique && slots.some((slot) => canonical.has(slot))
        ? { id: catalog.allocateOid(transaction), slots: slots.map((slot) => canonical.get(slot) ?? slot) }
        : undefined,
  };
  const fillers = indexKeyFillers(index, editor.definition, editor.context);
  for (const { column, type } of nullsNotDistinct ? [] : keys) {
    if (column === undefined || !canonical.has(column) || existing.has(column)) continue;
    const codec = codecOf(type);
    const hidden = canonical.get(column)!;
    fillers.push(
      (cells) => (cells[hidden] = cells[column] === null ? null : codec.canonical(codec.decode(cells[column]))),
    );
  }
  if (fillers.length > 0) await editor.fillAll(fillers);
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

export function requireNoPrimaryKey({ name, indices }: TableDefinition): void {
  if (!indices.some((index) => index.constraint === 'primary key')) return;
  throw new DatabaseError('42P16', `multiple primary keys for table "${name}" are not allowed`);
}

function checkKey(columns: readonly IndexKey[]): void {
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

async function chooseName(editor: TableEditor, { keys, included = [], constraint }: IndexRequest): Promise<string> {
  const { schema, name: table } = editor.definition;
  const parts: string[] = [];
  for (const { column, expression } of [...keys, ...included.map((slot): Partial<IndexKey> => ({ column: slot }))]) {
    const name = expression
      ? outputName(
          parseExpression(expression.text),
          bindStored(expression, editor.definition, editor.context).expressions[0],
        )
      : columnsAt(editor.definition, [column!])[0].name;
    const stem = name === '?column?' ? 'expr' : name;
    let part = stem;
    for (let attempt = 1; parts.includes(part); attempt++) part = stem + attempt;
    parts.push(part);
  }
  const names =
    constraint === 'primary key'
      ? generatedNames(table, [], 'pkey')
      : generatedNames(table, parts, constraint ? 'key' : 'idx');
  for (;;) {
    const name = names.next().value;
    if (!editor.hasConstraint(name) && (await claimName(schema, name, editor.context, false))) return name;
  }
}
