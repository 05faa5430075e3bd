/** The rows of `pg_catalog` and `information_schema`. A table without a source is empty: there are no such objects. */
import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import type { SystemTableDefinition } from '../definitions.js';
import type { CatalogReader } from './catalog-reader.js';
import type { Getter, RowSources } from './row-source.js';
import { CLUSTER_ROWS } from './rows/cluster.js';
import { CONSTRAINT_ROWS } from './rows/constraints.js';
import { DEPENDENCY_ROWS } from './rows/dependencies.js';
import { FUNCTION_ROWS } from './rows/functions.js';
import { INFORMATION_COLUMN_ROWS } from './rows/information-columns.js';
import { INFORMATION_CONSTRAINT_ROWS } from './rows/information-constraints.js';
import { INFORMATION_OBJECT_ROWS } from './rows/information-objects.js';
import { INFORMATION_PRIVILEGE_ROWS } from './rows/information-privileges.js';
import { PARTITION_ROWS } from './rows/partitions.js';
import { RELATION_ROWS } from './rows/relations.js';
import { ROLE_ROWS } from './rows/roles.js';
import { SESSION_ROWS } from './rows/sessions.js';
import { STATISTICS_ROWS } from './rows/statistics.js';
import { TYPE_ROWS } from './rows/types.js';

/** No name is in both schemas. */
export const ROW_SOURCES: RowSources = {
  ...CLUSTER_ROWS,
  ...ROLE_ROWS,
  ...RELATION_ROWS,
  ...CONSTRAINT_ROWS,
  ...DEPENDENCY_ROWS,
  ...PARTITION_ROWS,
  ...TYPE_ROWS,
  ...FUNCTION_ROWS,
  ...SESSION_ROWS,
  ...STATISTICS_ROWS,
  ...INFORMATION_OBJECT_ROWS,
  ...INFORMATION_COLUMN_ROWS,
  ...INFORMATION_CONSTRAINT_ROWS,
  ...INFORMATION_PRIVILEGE_ROWS,
};

/** Apart from these, a table's rows follow from the definitions alone, and are kept with them. A view's do not. */
const LIVE_COLUMNS = ['relpages', 'reltuples', 'xmin'];
const KEPT_READS = 64;

const BLANKS: Readonly<Record<string, Value>> = { bool: false, char: '', xid: 0 };

function blankOf(type: SqlType): Value {
  const { name, category } = definitionOf(type);
  return BLANKS[name] ?? (category === 'N' ? 0 : null);
}

/** Each row has the columns with these names, and no others are computed. */
export function catalogRows(
  table: SystemTableDefinition,
  names: readonly string[],
  reader: CatalogReader,
): Iterable<Value[]> {
  const source = ROW_SOURCES[table.name];
  if (!source) return [];
  const getters = names.map((name): Getter<never> => {
    if (name === 'tableoid') return () => table.oid;
    if (name === 'xmin' && table.hasSystemColumns) return () => reader.context.store.entriesVersion >>> 0;
    const { type } = table.columns.find((column) => column.name === name)!;
    const column = name in source.columns ? source.columns[name] : table.hasSystemColumns ? blankOf(type) : null;
    return typeof column === 'function' ? column : () => column;
  });
  const rowOf = (item: unknown): Value[] => getters.map((getter) => getter(item as never, reader));
  if (source.isSliced) return oneByOne(source.items(reader), rowOf);
  if (!table.hasSystemColumns || names.some((name) => LIVE_COLUMNS.includes(name)))
    return source.items(reader).map(rowOf);
  const kept = reader.inventory.once('rows', () => new Map<string, Value[][]>());
  const key = [table.name, ...names].join();
  if (kept.size >= KEPT_READS && !kept.has(key)) kept.clear();
  return kept.get(key) ?? kept.set(key, source.items(reader).map(rowOf)).get(key)!;
}

function* oneByOne(items: readonly unknown[], rowOf: (item: unknown) => Value[]): Iterable<Value[]> {
  for (const item of items) yield rowOf(item);
}
