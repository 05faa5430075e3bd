/**
 * What needs what, as PostgreSQL's `pg_depend` has it. Nothing is stored: the edges follow from the definitions.
 *
 *   view v ──normal──▶ column t.a ◀──auto── sequence t_a_seq ◀──normal── default of t.a
 *
 * DROP removes what depends on its target by `auto` and `internal` edges, and refuses for `normal` ones unless it has
 * CASCADE. The dependent of an `internal` edge cannot be dropped by itself. A new kind of dependency is one more
 * `yield` here; sql/statements/ddl/drop-objects.ts knows how to remove each kind of address.
 */
import type { CatalogView } from './catalog-view.js';
import type { ObjectDefinition, StoredExpression, StoredSql, TableDefinition } from './definitions.js';
import type { SqlType } from '../types/sql-type.js';
import { sameColumns, TableLinks } from './table-links.js';

/** A catalog entry, or a part of the relation with that oid. */
export type Address =
  | { readonly oid: number; readonly part?: undefined }
  | { readonly oid: number; readonly part: 'column' | 'default'; readonly number: number }
  | { readonly oid: number; readonly part: 'index' | 'constraint'; readonly name: string };

export interface Dependency {
  readonly dependent: Address;
  readonly referenced: Address;
  readonly kind: 'normal' | 'auto' | 'internal';
}

type Edges = Generator<Dependency>;

export function dependencies(view: CatalogView, databaseOid: number): Dependency[] {
  return view.objects(databaseOid).flatMap((object) => [...edgesOf(object, view, databaseOid)]);
}

export function* edgesOf(object: ObjectDefinition, view: CatalogView, databaseOid: number): Edges {
  if (object.kind === 'schema') return;
  const dependent = { oid: object.oid };
  const schema = view.schema(databaseOid, object.schema);
  if (schema) yield { dependent, referenced: { oid: schema.oid }, kind: 'normal' };
  if (object.kind === 'table') yield* tableEdges(object);
  if (object.kind === 'table') yield* linkEdges(object, TableLinks.of(view));
  if (object.kind === 'view') {
    yield* sqlEdges(dependent, object.query);
    for (const { type } of object.columns) yield* typeEdges(dependent, type);
  }
  if (object.kind === 'sequence' && object.ownedBy) {
    const { tableOid: oid, columnNumber: number, identity } = object.ownedBy;
    yield { dependent, referenced: { oid, part: 'column', number }, kind: identity ? 'internal' : 'auto' };
  }
}

function* tableEdges(table: TableDefinition): Edges {
  const { oid } = table;
  if (table.materialized) yield* sqlEdges({ oid }, table.materialized.query);
  for (const { number, type, default: stored, identity, generated } of table.columns) {
    const column: Address = { oid, part: 'column', number };
    yield* typeEdges(table.materialized ? { oid } : column, type);
    if (generated) yield* expressionEdges(column, table, generated, 'normal');
    if (!stored || identity) continue;
    yield { dependent: { oid, part: 'default', number }, referenced: column, kind: 'auto' };
    yield* sqlEdges({ oid, part: 'default', number }, stored);
  }
  for (const { name, expression } of table.checks) {
    yield* expressionEdges({ oid, part: 'constraint', name }, table, expression, 'auto');
  }
  for (const { name, keys, included = [], predicate, constraint } of table.indices) {
    const index: Address = { oid, part: 'index', name };
    const owner: Address = constraint ? { oid, part: 'constraint', name } : index;
    if (constraint) yield { dependent: index, referenced: owner, kind: 'internal' };
    yield* columnEdges(owner, table, [...keys.flatMap((key) => key.column ?? []), ...included], 'auto');
    for (const expression of [...keys.map((key) => key.expression), predicate]) {
      if (expression) yield* expressionEdges(index, table, expression, 'auto');
    }
  }
}

/** Of foreign keys and partitions. */
function* linkEdges(table: TableDefinition, links: TableLinks): Edges {
  const { oid } = table;
  for (const { name, slots, referenced } of table.foreignKeys ?? []) {
    const dependent: Address = { oid, part: 'constraint', name };
    const target = links.table(referenced.table)!;
    const index = target.indices.find((own) => own.oid === referenced.index)!;
    yield* columnEdges(dependent, table, slots, 'auto');
    yield* columnEdges(dependent, target, referenced.slots, 'normal');
    yield { dependent, referenced: { oid: target.oid, part: 'index', name: index.name }, kind: 'normal' };
    for (const below of links.family(target).slice(1))
      yield { dependent, referenced: { oid: below.oid }, kind: 'normal' };
  }
  for (const { column, expression } of table.partitionKey?.parts ?? []) {
    yield* expression
      ? expressionEdges({ oid }, table, expression, 'normal')
      : columnEdges({ oid }, table, [column!], 'normal');
  }
  const parent = links.parentOf(table);
  if (!parent) return;
  yield { dependent: { oid }, referenced: { oid: parent.oid }, kind: 'auto' };
  for (const { slot, number } of parent.columns) {
    const dependent: Address = { oid, part: 'column', number: sameColumns(parent, [slot], table)[0].number };
    yield { dependent, referenced: { oid: parent.oid, part: 'column', number }, kind: 'auto' };
  }
  for (const { name } of parent.checks) {
    yield {
      dependent: { oid, part: 'constraint', name },
      referenced: { oid: parent.oid, part: 'constraint', name },
      kind: 'auto',
    };
  }
  for (const { name, parent: whole } of table.indices) {
    const index = parent.indices.find((own) => own.oid === whole);
    if (index)
      yield {
        dependent: { oid, part: 'index', name },
        referenced: { oid: parent.oid, part: 'index', name: index.name },
        kind: 'internal',
      };
  }
}

function* columnEdges(
  dependent: Address,
  table: TableDefinition,
  slots: readonly number[],
  kind: Dependency['kind'],
): Edges {
  for (const { slot, number } of table.columns) {
    if (slots.includes(slot)) yield { dependent, referenced: { oid: table.oid, part: 'column', number }, kind };
  }
}

function* expressionEdges(
  dependent: Address,
  table: TableDefinition,
  expression: StoredExpression,
  kind: Dependency['kind'],
): Edges {
  yield* columnEdges(
    dependent,
    table,
    expression.columns.map(({ slot }) => slot),
    kind,
  );
  yield* sqlEdges(dependent, expression);
}

function* sqlEdges(dependent: Address, { relations = [], types = [], extensions = [] }: StoredSql): Edges {
  for (const { oid, columns = [] } of relations) {
    const used = columns.filter((column) => column.used);
    if (used.length === 0) yield { dependent, referenced: { oid }, kind: 'normal' };
    for (const { number } of used) yield { dependent, referenced: { oid, part: 'column', number }, kind: 'normal' };
  }
  for (const oid of [...types.map((type) => type.oid), ...extensions])
    yield { dependent, referenced: { oid }, kind: 'normal' };
}

function* typeEdges(dependent: Address, { enumeration }: SqlType): Edges {
  if (enumeration) yield { dependent, referenced: { oid: enumeration.oid }, kind: 'normal' };
}
