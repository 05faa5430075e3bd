import { listOf } from '../../types/array.js';
import type { SqlArray, Value } from '../../types/value.js';
import type { CatalogReader } from './catalog-reader.js';

export type Getter<Item> = (item: Item, reader: CatalogReader) => Value;
export type Columns<Item> = Readonly<Record<string, Value | Getter<Item>>>;

/** Where the rows of one table come from. */
export interface RowSource {
  readonly items: (reader: CatalogReader) => readonly unknown[];
  readonly columns: Columns<never>;
  /** Its rows are slow to make and owe nothing to the catalog, so other sessions may run between them. */
  readonly isSliced?: boolean;
}

/** By the name of the table. */
export type RowSources = Readonly<Record<string, RowSource>>;

/**
 * One row for each item. A column is a constant or is computed from the item, and then only if a query reads it.
 * One that is left out is blank: NULL in a view, and in a table zero, false or empty if its type has a fixed length.
 */
export function rowsFrom<Item>(
  items: (reader: CatalogReader) => readonly Item[],
  columns: Columns<NoInfer<Item>>,
): RowSource {
  return { items, columns };
}

export function oneRow(columns: Columns<unknown>): RowSource {
  return rowsFrom(() => [{}], columns);
}

/** For items whose properties are named after the columns. */
export function properties<Item extends object>(...names: (keyof Item & string)[]): Columns<Item> {
  return Object.fromEntries(names.map((name) => [name, (item: Item) => (item[name] ?? null) as Value]));
}

export function listOrNull(elements: readonly Value[]): SqlArray | null {
  return elements.length === 0 ? null : listOf(elements);
}

/** An `int2vector` or `oidvector`. */
export function vectorOf(elements: readonly number[]): SqlArray {
  return listOf(elements, 0);
}
