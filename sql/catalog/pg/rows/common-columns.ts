/** Columns that many tables have. */
import type { CatalogReader } from '../catalog-reader.js';

export const PG_CATALOG = 11;

export const oid = (item: { oid: number }): number => item.oid;
export const name = (item: { name: string }): string => item.name;
export const schema = (item: { schema: string }): string => item.schema;
export const namespace = (item: { schema: string }, { inventory }: CatalogReader): number =>
  inventory.schemaOid(item.schema);

export const database = (_: unknown, { context }: CatalogReader): string => context.database;
export const yesOrNo = (truth: unknown): string => (truth ? 'YES' : 'NO');
