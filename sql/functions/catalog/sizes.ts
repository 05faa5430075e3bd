/** Sizes are the bytes that mains and deltas take, as `sys.tables` counts them. */
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { CatalogReader } from '../../catalog/pg/catalog-reader.js';
import { tableBytes } from '../../catalog/stored-sizes.js';
import { rescale } from '../../types/decimal.js';
import { invalidParameter } from '../../types/errors.js';
import { checkBigint, type Int64, normalizeInteger } from '../../types/integer.js';
import { parseDecimal } from '../../types/numeric.js';
import { BIGINT, NAME, OID, REGCLASS, TEXT } from '../../types/sql-type.js';
import { immutable, withDefaults } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { SIZE_UNITS } from '../formatting/functions.js';
import { lookup } from './define-lookup.js';

function ownBytes({ inventory, context }: CatalogReader, oid: number): number | undefined {
  const relation = inventory.relation(oid);
  return relation && (relation.table ? tableBytes(context.store, relation.table, relation.index) : 0);
}

function indicesBytes({ inventory, context }: CatalogReader, oid: number): number | undefined {
  const relation = inventory.relation(oid);
  if (!relation?.table || relation.index) return relation && 0;
  const { table } = relation;
  return table.indices.reduce((sum, index) => sum + tableBytes(context.store, table, index), 0);
}

function totalBytes({ context }: CatalogReader, tables: readonly TableDefinition[]): number {
  const statistics = tables.map(({ storageId }) => context.store.table(storageId).statistics());
  return statistics.reduce((sum, { mainBytes, deltaBytes }) => sum + mainBytes + deltaBytes, 0);
}

function databaseBytes(objects: CatalogReader, database: string | number): number | undefined {
  const found = objects.view.databases().find(({ oid, name }) => oid === database || name === database);
  if (!found && typeof database === 'string') throw new DatabaseError('3D000', `database "${database}" does not exist`);
  const { authority } = objects.context;
  if (found && !authority.actsAs('pg_read_all_stats')) authority.require('CONNECT', found);
  return found && totalBytes(objects, objects.view.tables(found.oid));
}

function sizeInBytes(text: string): Int64 {
  const match = /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)\s*$/i.exec(text);
  const unit = match ? SIZE_UNITS.findIndex((name) => name.toLowerCase() === (match[2].toLowerCase() || 'bytes')) : -1;
  if (!match || unit < 0) throw invalidParameter(`invalid size: "${text}"`);
  const { digits, scale } = parseDecimal(match[1]);
  return checkBigint(normalizeInteger(rescale({ digits: digits << BigInt(10 * unit), scale }, 0).digits));
}

const MEASURES: readonly ScalarFunction[] = [
  ...withDefaults(
    lookup('pg_relation_size', [REGCLASS, TEXT], BIGINT, (objects, oid: number, fork: string) => {
      if (!['main', 'fsm', 'vm', 'init'].includes(fork)) throw invalidParameter('invalid fork name');
      const bytes = ownBytes(objects, oid);
      return bytes && (fork === 'main' ? bytes : 0);
    }),
    'main',
  ),
  lookup('pg_table_size', [REGCLASS], BIGINT, ownBytes),
  lookup('pg_indexes_size', [REGCLASS], BIGINT, indicesBytes),
  lookup('pg_total_relation_size', [REGCLASS], BIGINT, (objects, oid: number) => {
    const own = ownBytes(objects, oid);
    return own === undefined ? null : own + indicesBytes(objects, oid)!;
  }),
  ...[NAME, OID].flatMap((type) => [
    lookup('pg_database_size', [type], BIGINT, databaseBytes),
    lookup('pg_tablespace_size', [type], BIGINT, (objects, tablespace: string | number) =>
      objects.listing('pg_tablespace')[0].includes(tablespace) ? totalBytes(objects, objects.view.tables()) : null,
    ),
  ]),
];

export const SIZE_FUNCTIONS: readonly ScalarFunction[] = [
  ...MEASURES.map((measure): ScalarFunction => ({ ...measure, volatility: 'volatile' })),
  immutable('pg_size_bytes', [TEXT], BIGINT, sizeInBytes),
];
