import type { PartitionElem, PartitionSpec } from 'libpg-query';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { IndexDefinition, IndexKey, TableDefinition } from '../../catalog/definitions.js';
import type { PartitionKey } from '../../catalog/link-definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { hashedBytes } from '../../plan/partitions/key-hash.js';
import { definitionOf, typeName } from '../../types/registry.js';
import { checkCollation, isImmutable } from '../ddl/column-declaration.js';
import type { TableEditor } from '../ddl/table-editor.js';
import { recordExpression } from '../stored-expressions.js';

const MOST_PARTS = 32;

/** PARTITION BY. */
export function declareKey(
  editor: TableEditor,
  { strategy: written = 'PARTITION_STRATEGY_RANGE', partParams = [] }: PartitionSpec,
): void {
  const strategy = written.replace('PARTITION_STRATEGY_', '').toLowerCase() as PartitionKey['strategy'];
  if (partParams.length > MOST_PARTS)
    throw new DatabaseError('54011', `cannot partition using more than ${MOST_PARTS} columns`);
  if (strategy === 'list' && partParams.length > 1) {
    throw new DatabaseError('42P17', 'cannot use "list" partition strategy with more than one column');
  }
  requireNoStorageParameters(Object.keys(editor.definition.options));
  const parts = partParams.map((node) => readPart(editor, 'PartitionElem' in node ? node.PartitionElem : {}));
  for (const { type } of parts) {
    if (!definitionOf(type).compare) {
      const method = strategy === 'hash' ? 'hash' : 'btree';
      throw new DatabaseError(
        '42704',
        `data type ${typeName(type)} has no default operator class for access method "${method}"`,
      );
    }
    if (strategy === 'hash' && !hashedBytes(type)) throw unsupported(`hash partitioning on type ${typeName(type)}`);
  }
  editor.change({ partitionKey: { strategy, parts } });
}

export function requireNoStorageParameters([name]: readonly (string | undefined)[]): void {
  if (name === undefined) return;
  throw new DatabaseError('22023', `unrecognized parameter "${name}"`, {
    hint: 'A partitioned table has no storage of its own. Set the parameter on its partitions.',
  });
}

function readPart(
  { definition: table, context, text }: TableEditor,
  { name, expr, collation, opclass }: PartitionElem,
): IndexKey {
  if (opclass) throw unsupported('an operator class in a partition key');
  let part: IndexKey;
  if (expr) {
    const { stored, bound } = recordExpression(expr, { clause: 'partition key expressions', table }, context, text);
    const [value] = bound.expressions;
    if (!isImmutable(value))
      throw new DatabaseError('42P17', 'functions in partition key expression must be marked IMMUTABLE');
    if (stored.columns.length === 0)
      throw new DatabaseError('42P17', 'cannot use constant expression as partition key');
    part =
      value.kind === 'column'
        ? { type: value.type, column: stored.columns[0].slot }
        : { type: value.type, expression: stored };
  } else {
    const column = table.columns.find((candidate) => candidate.name === name);
    if (!column) throw new DatabaseError('42703', `column "${name}" named in partition key does not exist`);
    part = { type: column.type, column: column.slot };
  }
  if (collation) checkCollation(collation, part.type);
  const generated = columnsAt(table, slotsOf(part)).find((column) => column.generated);
  if (!generated) return part;
  throw new DatabaseError('42P17', 'cannot use generated column in partition key', {
    detail: `Column "${generated.name}" is a generated column.`,
  });
}

export function slotsOf({ column, expression }: IndexKey): number[] {
  return expression ? expression.columns.map(({ slot }) => slot) : [column!];
}

/** Each partition enforces its own part of a unique index, which suffices only if equal keys share a partition. */
export function requireKeyColumns(
  table: TableDefinition,
  { unique, keys, constraint }: Pick<IndexDefinition, 'unique' | 'keys' | 'constraint'>,
): void {
  const kind = (constraint ?? 'unique').toUpperCase();
  for (const { column } of unique ? (table.partitionKey?.parts ?? []) : []) {
    if (column === undefined) {
      throw new DatabaseError('0A000', `unsupported ${kind} constraint with partition key definition`, {
        detail: `${kind} constraints cannot be used when partition keys include expressions.`,
      });
    }
    if (keys.some((key) => key.column === column)) continue;
    throw new DatabaseError('0A000', 'unique constraint on partitioned table must include all partitioning columns', {
      detail: `${kind} constraint on table "${table.name}" lacks column "${columnsAt(table, [column])[0].name}" which is part of the partition key.`,
    });
  }
}
