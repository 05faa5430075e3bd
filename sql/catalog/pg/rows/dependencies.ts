/** `pg_depend`, by which pg_dump orders a dump, and `pg_description`. */
import { type Address, dependencies } from '../../dependencies.js';
import type { CatalogReader } from '../catalog-reader.js';
import { classOid } from '../catalog-tables.js';
import { descriptions } from '../descriptions.js';
import type { Inventory } from '../inventory.js';
import { type RowSources, rowsFrom } from '../row-source.js';
import { oid } from './common-columns.js';

type Entry = readonly [catalog: string, oid: number, column?: number];

interface Edge {
  readonly from: Entry;
  readonly to: Entry;
  /** `deptype`. */
  readonly kind: string;
}

const CATALOGS = {
  schema: 'pg_namespace',
  enum: 'pg_type',
  extension: 'pg_extension',
  table: 'pg_class',
  view: 'pg_class',
  sequence: 'pg_class',
};

function edgesOf(inventory: Inventory): Edge[] {
  const { view, databaseOid, constraints, defaults } = inventory;
  const parts = new Map<string, Entry>();
  for (const { oid, table, name } of constraints.values())
    parts.set(`constraint ${table.oid} ${name}`, ['pg_constraint', oid]);
  for (const { oid, table, column } of defaults.values())
    parts.set(`default ${table.oid} ${column.number}`, ['pg_attrdef', oid]);
  for (const { oid, table, name } of inventory.relationsOfKind('iI'))
    parts.set(`index ${table!.oid} ${name}`, ['pg_class', oid]);

  const entryOf = (address: Address): Entry | undefined => {
    if (address.part === 'column') return ['pg_class', address.oid, address.number];
    if (address.part)
      return parts.get(`${address.part} ${address.oid} ${'name' in address ? address.name : address.number}`);
    const object = view.object(databaseOid, address.oid);
    return object && [CATALOGS[object.kind], object.oid];
  };
  const views = new Set(
    inventory.relationsOfKind('vm').flatMap(({ oid, definition }) => (definition.kind === 'system' ? [] : oid)),
  );

  const edges: Edge[] = [];
  for (const { dependent, referenced, kind } of dependencies(view, databaseOid)) {
    let from = entryOf(dependent);
    const to = entryOf(referenced);
    // What a view's query needs, its rule needs, and what a generated column reads, its expression reads.
    if (!dependent.part && views.has(dependent.oid) && to?.[0] !== 'pg_namespace') from = ['pg_rewrite', dependent.oid];
    if (dependent.part === 'column' && referenced.part === 'column') from = entryOf({ ...dependent, part: 'default' });
    if (from && to) edges.push({ from, to, kind: kind[0] });
  }
  for (const oid of views) edges.push({ from: ['pg_rewrite', oid], to: ['pg_class', oid], kind: 'i' });
  for (const { oid, arrayOid } of inventory.enums)
    edges.push({ from: ['pg_type', arrayOid], to: ['pg_type', oid], kind: 'i' });
  return edges;
}

export const DEPENDENCY_ROWS: RowSources = {
  pg_depend: rowsFrom(({ inventory }: CatalogReader) => inventory.once('dependencies', () => edgesOf(inventory)), {
    classid: ({ from }) => classOid(from[0]),
    objid: ({ from }) => from[1],
    objsubid: ({ from }) => from[2] ?? 0,
    refclassid: ({ to }) => classOid(to[0]),
    refobjid: ({ to }) => to[1],
    refobjsubid: ({ to }) => to[2] ?? 0,
    deptype: ({ kind }) => kind,
  }),
  pg_description: rowsFrom(({ inventory }: CatalogReader) => descriptions(inventory), {
    objoid: oid,
    classoid: ({ catalog }) => classOid(catalog),
    objsubid: ({ part }) => part,
    description: ({ text }) => text,
  }),
};
