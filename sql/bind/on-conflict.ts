import type { InferClause, OnConflictClause } from 'libpg-query';
import type { IndexDefinition } from '../catalog/definitions.js';
import { conjunctsOf } from '../plan/expressions.js';
import type { Expression, Scan } from '../plan/logical.js';
import { bindAssignments } from './assignments.js';
import type { BoundInsert } from './bound-statement.js';
import { bindIndexParts } from './index-expressions.js';
import { unwrapAll } from './parse-tree.js';
import type { Scope } from './scope.js';
import { bindCondition } from './select.js';
import { addTable, scanOf } from './source.js';
import { freeColumns, replaceExpressions, sameTree } from './traverse.js';

/** The existing row is visible in `scope`, as the columns of `target`. */
export function bindOnConflict(clause: OnConflictClause, target: Scan, scope: Scope): BoundInsert['onConflict'] {
  const { binder, visible } = scope;
  const { table } = target;
  const updates = clause.action === 'ONCONFLICT_UPDATE';
  if (updates && !clause.infer) {
    const message = 'ON CONFLICT DO UPDATE requires inference specification or constraint name';
    throw binder.error('42601', message, clause.location, { hint: 'For example, ON CONFLICT (column_name).' });
  }
  const arbiters = clause.infer
    ? inferArbiters(clause.infer, target, scope)
    : table.indices.filter(({ unique }) => unique);
  if (!updates) return { arbiters, anyKey: !clause.infer };

  const excluded = scanOf(binder, table, 'excluded');
  scope.visible = [...visible, ...addTable(scope, excluded, { aliasname: 'excluded' }).names];
  const { assigned, values, rows } = bindAssignments(clause.targetList!, target, scope);
  const condition = bindCondition(clause.whereClause, 'WHERE', scope);
  scope.visible = visible;

  // There is no plan here to compute a subquery's row in, so each of its fields runs the subquery.
  const expressions = replaceExpressions(
    values,
    (old) => rows.find(({ id }) => old.kind === 'column' && id === old.id)?.expression,
  );
  const over = [...target.columns, ...excluded.columns];
  if (
    freeColumns([...expressions, condition ?? {}]).some(
      ({ id }) => id === target.rowId?.id || id === excluded.rowId?.id,
    )
  ) {
    throw binder.unsupported('tableoid or ctid in ON CONFLICT');
  }
  return {
    arbiters,
    update: { assigned, values: { over, expressions }, where: condition && { over, expressions: [condition] } },
  };
}

function inferArbiters(infer: InferClause, target: Scan, scope: Scope): IndexDefinition[] {
  const { binder } = scope;
  const { table } = target;
  if (infer.conname) {
    const index = table.indices.find(({ name, constraint }) => constraint && name === infer.conname);
    if (index) return [index];
    if (table.checks.some(({ name }) => name === infer.conname))
      throw binder.error('42809', 'constraint in ON CONFLICT clause has no associated index');
    throw binder.error('42704', `constraint "${infer.conname}" for table "${table.name}" does not exist`);
  }

  const wanted = unwrapAll(infer.indexElems, 'IndexElem').map(
    ({ name, expr, ordering, nulls_ordering, collation, opclass }) => {
      if (ordering !== 'SORTBY_DEFAULT')
        throw binder.error('42P10', 'ASC/DESC is not allowed in ON CONFLICT clause', infer.location);
      if (nulls_ordering !== 'SORTBY_NULLS_DEFAULT')
        throw binder.error('42P10', 'NULLS FIRST/LAST is not allowed in ON CONFLICT clause', infer.location);
      if (collation ?? opclass)
        throw binder.unsupported('a collation or operator class in ON CONFLICT', infer.location);
      return scope.bindIn(
        'index expressions',
        expr ?? { ColumnRef: { fields: [{ String: { sval: name } }], location: infer.location } },
      );
    },
  );
  const given = infer.whereClause ? conjunctsOf(scope.bindIn('index predicates', infer.whereClause)) : [];
  const among = (all: readonly Expression[]) => (one: Expression) => all.some((other) => sameTree(one, other));
  const arbiters = table.indices.filter((index) => {
    if (!index.unique || index.incomplete) return false;
    const { keys, conditions } = bindIndexParts(binder, index, target);
    return keys.every(among(wanted)) && wanted.every(among(keys)) && conditions.every(among(given));
  });
  if (arbiters.length > 0) return arbiters;
  throw binder.error('42P10', 'there is no unique or exclusion constraint matching the ON CONFLICT specification');
}
