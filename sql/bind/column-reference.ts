import type { ColumnRef } from 'libpg-query';
import type { DatabaseError } from '../../storage/database-error.js';
import { reference } from '../plan/columns.js';
import { constant, TRUE } from '../plan/expressions.js';
import type { Column, Computed, Expression, Scan } from '../plan/logical.js';
import { rowAddress } from '../plan/row-address.js';
import { BIGINT } from '../types/sql-type.js';
import type { Binder, Place } from './binder.js';
import type { Output } from './open-query.js';
import { namesOf } from './parse-tree.js';
import { tableOid } from './partitions.js';
import { choose, isNull } from './plan-nodes.js';
import { makeRow } from './row-value.js';
import type { Attribute, RangeName, Scope, Source } from './scope.js';

export function bindColumnReference({ fields, location }: ColumnRef, scope: Scope): Expression {
  const { binder } = scope;
  if (scope.standalone && scope.visible.length === 0) {
    throw binder.error('0A000', `cannot use column reference in ${scope.clause.replace(/s$/, '')}`, location);
  }
  const names = namesOf(fields);
  const name = names[names.length - 1];
  if (names.length === 1) {
    for (let level: Scope | undefined = scope; level; level = level.parent) {
      const attribute = findColumn(level, name, location);
      if (attribute) return valueOf(attribute);
    }
    const range = findRange(scope, undefined, name, location);
    if (range) return wholeRow(binder, range);
    throw binder.error('42703', `column "${name}" does not exist`, location);
  }
  const range = qualifier(scope, names, location);
  if ('A_Star' in fields![names.length - 1]) return wholeRow(binder, range);
  const matches = attributesFor(binder, range, name).filter((attribute) => attribute.name === name);
  if (matches.length === 1) return valueOf(matches[0]);
  if (matches.length > 1) throw ambiguousColumn(binder, name, location);
  throw binder.error('42703', `column ${names.at(-2)}.${name} does not exist`, location);
}

/** The columns of `*` or `t.*`. */
export function expandStar(star: ColumnRef, scope: Scope): Output[] {
  const names = namesOf(star.fields);
  const ranges =
    names.length > 1 ? [qualifier(scope, names, star.location)] : scope.visible.filter((range) => !range.qualifiedOnly);
  if (ranges.length === 0)
    throw scope.binder.error('42601', 'SELECT * with no tables specified is not valid', star.location);
  const outputs: Output[] = [];
  for (const range of ranges) {
    for (const attribute of range.attributes) {
      const expression = valueOf(attribute);
      scope.binder.noteSource(expression, star);
      outputs.push({ name: attribute.name, expression });
    }
  }
  return outputs;
}

export function valueOf(attribute: Attribute): Expression {
  return 'id' in attribute ? reference(attribute) : { ...attribute.expression };
}

/** Looks in one level only. */
export function findColumn(scope: Scope, name: string, location: Place): Attribute | undefined {
  let found: Attribute | undefined;
  for (const range of scope.visible) {
    if (range.qualifiedOnly) continue;
    for (const attribute of attributesFor(scope.binder, range, name)) {
      if (attribute.name !== name) continue;
      if (found) throw ambiguousColumn(scope.binder, name, location);
      if (range.barred) throw barredReference(scope.binder, range, location);
      found = attribute;
    }
  }
  return found;
}

const SYSTEM_COLUMNS = new Map([
  ['tableoid', tableOid],
  ['ctid', rowAddress],
]);

/** A table gains a system column only when a query asks for it. */
function attributesFor(binder: Binder, range: RangeName, name: string): readonly Attribute[] {
  const scan = range.source?.relation;
  const computeFrom = SYSTEM_COLUMNS.get(name);
  if (!computeFrom || scan?.kind !== 'scan') return namedIn(range);
  return [{ name, expression: computeFrom(scan, rowIdOf(binder, scan)) }];
}

/** The row id of a scan, which it gives from now on. */
export function rowIdOf(binder: Binder, scan: Scan): Column {
  return ((scan as { rowId?: Column }).rowId ??= binder.column('row id', BIGINT));
}

function namedIn({ attributes, source }: RangeName): readonly Attribute[] {
  return source?.hidden ? [...attributes, ...source.hidden] : attributes;
}

function findRange(scope: Scope, schema: string | undefined, name: string, location: Place): RangeName | undefined {
  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const matches = level.visible.filter(
      (range) => range.name === name && (schema === undefined || range.schema === schema),
    );
    if (matches.length > 1) throw scope.binder.error('42P09', `table reference "${name}" is ambiguous`, location);
    if (matches[0]?.barred) throw barredReference(scope.binder, matches[0], location);
    if (matches.length === 1) return matches[0];
  }
  return undefined;
}

/** What all but the last of `names` refer to. */
function qualifier(scope: Scope, names: readonly string[], location: Place): RangeName {
  const { binder } = scope;
  if (names.length > 4)
    throw binder.error('42601', `improper qualified name (too many dotted names): ${names.join('.')}`, location);
  if (names.length === 4)
    throw binder.error('0A000', `cross-database references are not implemented: ${names.join('.')}`, location);
  const name = names[names.length - 2];
  const range = findRange(scope, names.length === 3 ? names[0] : undefined, name, location);
  if (range) return range;

  for (let level: Scope | undefined = scope; level; level = level.parent) {
    const source = level.sources.find(
      ({ name: alias, relation }) => alias === name || (relation.kind === 'scan' && relation.table.name === name),
    );
    if (!source) continue;
    const hint =
      source.name === name
        ? `There is an entry for table "${name}", but it cannot be referenced from this part of the query.`
        : `Perhaps you meant to reference the table alias "${source.name}".`;
    throw binder.error('42P01', `invalid reference to FROM-clause entry for table "${name}"`, location, { hint });
  }
  throw binder.error('42P01', `missing FROM-clause entry for table "${name}"`, location);
}

function wholeRow(binder: Binder, { attributes, source }: RangeName): Expression {
  if (source?.scalar) return valueOf(attributes[0]);
  const row = makeRow(
    binder,
    attributes.map((attribute) => ({ name: attribute.name, expression: valueOf(attribute) })),
  );
  const marker = source?.nullable ? rowMarker(binder, source) : undefined;
  return marker ? choose(isNull(reference(marker)), constant(null, row.type), row) : row;
}

/** A column that is NULL only where an outer join has padded the source. */
function rowMarker(binder: Binder, { relation }: Source): Column | undefined {
  if (relation.kind === 'scan') {
    return relation.columns.find((_, index) => relation.table.columns[index].notNull) ?? rowIdOf(binder, relation);
  }
  if (relation.kind !== 'project') return undefined;
  const columns = relation.columns as Computed[];
  if (columns.at(-1)?.expression !== TRUE) columns.push(binder.computed('present', TRUE));
  return columns.at(-1);
}

function ambiguousColumn(binder: Binder, name: string, location: Place): DatabaseError {
  return binder.error('42702', `column reference "${name}" is ambiguous`, location);
}

function barredReference(binder: Binder, range: RangeName, location: Place): DatabaseError {
  const message = `invalid reference to FROM-clause entry for table "${range.name ?? 'unnamed_join'}"`;
  return binder.error('42P10', message, location, {
    detail: 'The combining JOIN type must be INNER or LEFT for a LATERAL reference.',
  });
}
