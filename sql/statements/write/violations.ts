import type { Cell } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import type { ColumnDefinition, IndexDefinition, TableDefinition } from '../../catalog/definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { quoteIdentifier } from '../../functions/text/quoting.js';
import { codecOf } from '../../types/column-codec.js';
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Environment, Value } from '../../types/value.js';
import { clip } from '../clip.js';

const SHOWN_VALUE_BYTES = 64;

function show(
  { type, slot }: Pick<ColumnDefinition, 'type' | 'slot'>,
  cells: readonly Cell[],
  environment: Environment,
): string {
  return cells[slot] === null ? 'null' : definitionOf(type).format(codecOf(type).decode(cells[slot]), environment);
}

function failingRow(table: TableDefinition, cells: readonly Cell[], environment: Environment): string {
  const values = table.columns.map((column) => clip(show(column, cells, environment), SHOWN_VALUE_BYTES, '...'));
  return `Failing row contains (${values.join(', ')}).`;
}

/** `Key (a, b)=(1, 2)`. */
export function describeKey(
  table: TableDefinition,
  index: IndexDefinition,
  cells: readonly Cell[],
  environment: Environment,
): string {
  const columns = index.keys.map(({ type }, place) => ({ type, slot: index.slots[place] }));
  const names = index.keys.map(({ column, expression }) =>
    !expression
      ? quoteIdentifier(columnsAt(table, [column!])[0].name)
      : /^\w+\(.*\)$/.test(expression.text)
        ? expression.text
        : `(${expression.text})`,
  );
  return `Key (${names.join(', ')})=(${columns.map((column) => show(column, cells, environment)).join(', ')})`;
}

export function notNullViolation(
  table: TableDefinition,
  column: string,
  cells: readonly Cell[],
  environment: Environment,
): DatabaseError {
  return new DatabaseError(
    '23502',
    `null value in column "${column}" of relation "${table.name}" violates not-null constraint`,
    { detail: failingRow(table, cells, environment), schema: table.schema, table: table.name, column },
  );
}

export function checkViolation(
  table: TableDefinition,
  constraint: string,
  cells: readonly Cell[],
  environment: Environment,
): DatabaseError {
  return new DatabaseError('23514', `new row for relation "${table.name}" violates check constraint "${constraint}"`, {
    detail: failingRow(table, cells, environment),
    schema: table.schema,
    table: table.name,
    constraint,
  });
}

export function uniqueViolation(
  table: TableDefinition,
  index: IndexDefinition,
  cells: readonly Cell[],
  environment: Environment,
): DatabaseError {
  return new DatabaseError('23505', `duplicate key value violates unique constraint "${index.name}"`, {
    detail: `${describeKey(table, index, cells, environment)} already exists.`,
    schema: table.schema,
    table: table.name,
    constraint: index.name,
  });
}

function showValues(
  typed: readonly { readonly type: SqlType }[],
  values: readonly Value[],
  environment: Environment,
): string {
  const texts = typed.map(({ type }, place) =>
    values[place] === null ? 'null' : definitionOf(type).format(values[place], environment),
  );
  return texts.map((text) => clip(text, SHOWN_VALUE_BYTES, '...')).join(', ');
}

export function partitionViolation(
  table: TableDefinition,
  row: readonly Value[],
  environment: Environment,
): DatabaseError {
  return new DatabaseError('23514', `new row for relation "${table.name}" violates partition constraint`, {
    detail: `Failing row contains (${showValues(table.columns, row, environment)}).`,
    schema: table.schema,
    table: table.name,
  });
}

export function noPartition(table: TableDefinition, key: readonly Value[], environment: Environment): DatabaseError {
  const { parts } = table.partitionKey!;
  const names = parts.map(
    ({ column, expression }) => expression?.text ?? quoteIdentifier(columnsAt(table, [column!])[0].name),
  );
  return new DatabaseError('23514', `no partition of relation "${table.name}" found for row`, {
    detail: `Partition key of the failing row contains (${names.join(', ')}) = (${showValues(parts, key, environment)}).`,
    schema: table.schema,
    table: table.name,
  });
}
