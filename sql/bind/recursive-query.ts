import type { CommonTableExpr, SelectStmt } from 'libpg-query';
import { reference } from '../plan/columns.js';
import type { Relation } from '../plan/logical.js';
import { typeName } from '../types/registry.js';
import type { Place } from './binder.js';
import { requireComparable, sameFields } from './coerce.js';
import { passThrough, project, type OpenQuery } from './open-query.js';
import { removeDuplicates } from './ordering.js';
import { forEachProperty } from './parse-tree.js';
import type { Scope } from './scope.js';
import { bindOperand, columnTypes, projectAs } from './set-operation.js';
import { renamed } from './source.js';
import type { CommonTable } from './with-clause.js';

/** Says what the query's own name means from now on. */
export type SelfReference = (read: CommonTable['read']) => void;

/** `start UNION [ALL] step`, where `step` reads the rows of the round before. */
export function bindRecursiveQuery(
  common: CommonTableExpr,
  union: SelectStmt,
  scope: Scope,
  onSelfReference: SelfReference,
): OpenQuery {
  const { binder } = scope;
  const misplaced = (where: string, place: Place): Error =>
    binder.error('42P19', `recursive reference to query "${common.ctename}" must not appear ${where}`, place);
  const clauses = {
    'ORDER BY': union.sortClause,
    OFFSET: union.limitOffset,
    LIMIT: union.limitCount,
    'FOR UPDATE/SHARE': union.lockingClause,
  };
  for (const [clause, syntax] of Object.entries(clauses)) {
    if (syntax) throw binder.error('0A000', `${clause} in a recursive query is not implemented`, syntax);
  }

  onSelfReference((_, place) => {
    throw misplaced('within its non-recursive term', place);
  });
  const first = bindOperand(union.larg!, scope);
  const start = project(binder, first.input, first.outputs);
  const shape = renamed(
    binder,
    start.columns,
    { aliasname: common.ctename, colnames: common.aliascolnames },
    'WITH query',
    common.location,
  );

  const name = binder.nextId();
  let use: { reader: Scope; relation: Relation; place: Place } | undefined;
  onSelfReference((reader, place) => {
    if (use) throw misplaced('more than once', place);
    for (let level: Scope | undefined = reader; level && level !== scope; level = level.parent) {
      if (level.inExpression) throw misplaced('within a subquery', place);
    }
    const columns = shape.map((column) => binder.column(column.name, column.type));
    use = { reader, relation: { kind: 'shared', name, columns }, place };
    return { relation: use.relation, columns };
  });
  const second = bindOperand(union.rarg!, scope);
  if (use) {
    const { reader, relation, place } = use;
    if (reader.sources.some((source) => source.relation === relation && source.nullable))
      throw misplaced('within an outer join', place);
    const operation = countingOperation(union.rarg!, place);
    if (operation) throw misplaced(`within ${operation}`, place);
    if (reader.aggregates.length > 0)
      throw binder.error('42P19', "aggregate functions are not allowed in a recursive query's recursive term", place);
  }
  forEachProperty(union.rarg!, (key, value) => {
    if (key === 'lockingClause')
      throw binder.error('0A000', 'FOR UPDATE/SHARE in a recursive query is not implemented', value as object);
  });

  const types = columnTypes(binder, 'UNION', start.columns.map(reference), second);
  const columns = start.columns.map((column, index) => {
    const type = types[index];
    if (!union.all) requireComparable(binder, reference({ ...column, type }), 'equality');
    if (
      !use ||
      (type.oid === column.type.oid && type.modifier === column.type.modifier && sameFields(type, column.type))
    )
      return binder.column(column.name, type);
    const message = `recursive query "${common.ctename}" column ${index + 1} has type ${typeName(column.type)} in non-recursive term but type ${typeName(type)} overall`;
    const hint = 'Cast the output of the non-recursive term to the correct type.';
    throw binder.error('42804', message, first.outputs[index].expression, { hint });
  });
  const step = projectAs(binder, 'UNION', second, types);
  if (use) return passThrough({ kind: 'recursive', name, start, step, distinct: !union.all, columns });

  // An inner WITH has shadowed the name, so this is a plain union.
  const all = passThrough({
    kind: 'union',
    inputs: [projectAs(binder, 'UNION', passThrough(start), types), step],
    columns,
  });
  return union.all ? all : removeDuplicates(binder, all);
}

/** EXCEPT or INTERSECT ALL, if one around that place would need all the rows of the query and not one round's. */
function countingOperation(step: SelectStmt, place: Place): string | undefined {
  let found: string | undefined;
  forEachProperty({ step }, (_, value) => {
    const { op, all, rarg } = (value ?? {}) as SelectStmt;
    if (op !== 'SETOP_EXCEPT' && !(op === 'SETOP_INTERSECT' && all)) return;
    forEachProperty(all ? (value as SelectStmt) : rarg!, (key, location) => {
      if (key === 'location' && location === place) found = op.slice('SETOP_'.length);
    });
  });
  return found;
}
