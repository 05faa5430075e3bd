// Tables, views, WITH queries and subqueries in FROM.
import type { Alias, RangeSubselect, RangeVar } from 'libpg-query';
import type { RelationDefinition, TableDefinition, ViewDefinition } from '../catalog/definitions.js';
import { hasComputedKeys } from '../catalog/stored-indices.js';
import type { Relation, Scan } from '../plan/logical.js';
import { BIGINT, BOOLEAN } from '../types/sql-type.js';
import type { Binder, Place } from './binder.js';
import { project } from './open-query.js';
import { namesOf, unwrap } from './parse-tree.js';
import { parse } from './parse.js';
import { partitionTree } from './partitions.js';
import { Scope, type RangeName, type Source } from './scope.js';
import { systemSource } from './system-source.js';

const SEQUENCE_COLUMNS = [
  { name: 'last_value', type: BIGINT },
  { name: 'log_cnt', type: BIGINT },
  { name: 'is_called', type: BOOLEAN },
];

export interface FromItem {
  readonly relation: Relation;
  readonly names: readonly RangeName[];
}

export function bindNamedSource(range: RangeVar, scope: Scope): FromItem {
  const { binder } = scope;
  const name = range.alias?.aliasname ?? range.relname!;
  for (let level: Scope | undefined = scope; level && !range.schemaname; level = level.parent) {
    const common = level.commonTables?.get(range.relname!);
    if (common)
      return addSource(scope, { kind: 'WITH query', name, ...common.read(scope, range.location) }, range.alias);
  }

  const definition = findRelation(binder, range);
  binder.lock(definition.oid, 'access share');
  binder.need('SELECT', definition);
  const source = sourceOf(binder, definition, name, range.inh);
  const then = binder.names.shape(range.schemaname, range.relname!, definition, source.columns);
  const schema = range.alias ? undefined : (then?.schema ?? definition.schema);
  if (!then) return addSource(scope, source, range.alias, schema);
  const aliases = namesOf(range.alias?.colnames);
  const attributes = then.columns.flatMap((column, place) =>
    column ? { ...column, name: aliases[place] ?? column.name } : [],
  );
  scope.sources.push(source);
  return { relation: source.relation, names: [{ name, schema, attributes, source }] };
}

function sourceOf(binder: Binder, definition: RelationDefinition, name: string, withPartitions?: boolean): Source {
  if (definition.kind === 'table') {
    if (definition.materialized?.populated === false) binder.unpopulated ??= definition.name;
    const scan = scanOf(binder, definition, name, withPartitions);
    return { kind: 'table', name, relation: scan, columns: scan.columns };
  }
  if (definition.kind === 'system') return systemSource(binder, definition, name);
  if (definition.kind === 'sequence')
    return systemSource(binder, { ...definition, kind: 'system', columns: SEQUENCE_COLUMNS }, name);
  const origins = definition.columns.map((_, index) => ({ tableOid: definition.oid, columnNumber: index + 1 }));
  const relation = bindView(binder, definition);
  return { kind: 'view', name, relation, columns: relation.columns, origins };
}

export function bindSubquerySource({ subquery, alias }: RangeSubselect, scope: Scope): FromItem {
  const { input, outputs } = scope.subquery(unwrap(subquery!, 'SelectStmt'));
  const relation = project(scope.binder, input, outputs);
  const name = alias?.aliasname ?? `unnamed_subquery_${scope.sources.length}`;
  const origins = outputs.map(({ origin }) => origin);
  return addSource(scope, { kind: 'subquery', name, relation, columns: relation.columns, origins }, alias);
}

export function findRelation(
  binder: Binder,
  { catalogname, schemaname, relname, location }: RangeVar,
): RelationDefinition {
  if (catalogname) {
    const message = `cross-database references are not implemented: "${catalogname}.${schemaname}.${relname}"`;
    throw binder.error('0A000', message, location);
  }
  const definition = binder.names.relation(schemaname, relname!);
  if (definition) return definition;
  throw binder.error('42P01', `relation "${schemaname ? `${schemaname}.` : ''}${relname}" does not exist`, location);
}

export function scanOf(binder: Binder, table: TableDefinition, alias: string, withPartitions = false): Scan {
  binder.meetsComputedKeys ||= table.indices.some(hasComputedKeys);
  const columns = table.columns.map(({ name, type, slot }) => ({ id: binder.nextId(), type, name, slot }));
  if (withPartitions && table.partitionKey)
    return { kind: 'scan', table, alias, columns, partitions: partitionTree(binder, table) };
  return { kind: 'scan', table, alias, columns };
}

export function addTable(scope: Scope, scan: Scan, alias: Alias | undefined): FromItem {
  const source: Source = { kind: 'table', name: scan.alias, relation: scan, columns: scan.columns };
  return addSource(scope, source, alias, alias ? undefined : scan.table.schema);
}

export function addSource(scope: Scope, bound: Source, alias?: Alias, schema?: string): FromItem {
  const source = alias?.colnames ? { ...bound, columns: renamed(scope.binder, bound.columns, alias, 'table') } : bound;
  scope.sources.push(source);
  // A projection may gain a column later, which is not for names to find.
  const attributes = source.relation.kind === 'project' ? [...source.columns] : source.columns;
  return { relation: source.relation, names: [{ name: source.name, schema, attributes, source }] };
}

/** Applies the column list of an alias. */
export function renamed<T extends { name: string }>(
  binder: Binder,
  columns: readonly T[],
  alias: Alias,
  what: string,
  place?: Place,
): T[] {
  const names = namesOf(alias.colnames);
  if (names.length > columns.length) {
    const message = `${what} "${alias.aliasname}" has ${columns.length} columns available but ${names.length} columns specified`;
    throw binder.error('42P10', message, place);
  }
  return columns.map((column, index) => (index < names.length ? { ...column, name: names[index] } : column));
}

function bindView(binder: Binder, view: ViewDefinition): Relation & { kind: 'project' } {
  const {
    actor,
    context: { authority },
  } = binder;
  const isOn = (option: string): boolean => /^(t|y|on|1)/i.test(view.options?.[option] ?? '');
  // No condition passes a limit, so the reader's cannot fail on a hidden row, and show it in the error.
  const hasBarrier = isOn('security_barrier') && authority?.owns(view) === false;
  binder.actor = isOn('security_invoker') ? authority : authority?.of(authority.accessTo(view).owner);
  const relation = binder.withStoredText(view.query, () => {
    const { input, outputs } = new Scope(binder).subquery(unwrap(parse(view.query.text)[0].node, 'SelectStmt'));
    return project(
      binder,
      hasBarrier ? { kind: 'limit', input } : input,
      view.columns.map(({ name }, index) => ({ name, expression: outputs[index].expression })),
    );
  });
  binder.actor = actor;
  return relation;
}
