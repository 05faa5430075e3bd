/** Moves each condition as close to the scans as it can go. */
import { codecOf } from '../../types/column-codec.js';
import { idsOf, outputOf, passThrough, reference } from '../columns.js';
import {
  allOf,
  anyOf,
  conjunctsOf,
  filtered,
  hasSubquery,
  isVolatile,
  mayFail,
  partition,
  rejectsNulls,
} from '../expressions.js';
import type { Column, ColumnId, Computed, Expression, Relation, RelationOf } from '../logical.js';
import { dependsOn, mapInputs, substitute, usesAny } from '../traverse.js';
import { simplify } from './simplify.js';

export function pushDown(relation: Relation, conditions: readonly Expression[] = []): Relation {
  switch (relation.kind) {
    case 'filter': {
      const [fixed, movable] = partition(conjunctsOf(relation.condition), isVolatile);
      return filtered(pushDown(relation.input, [...movable, ...conditions]), fixed);
    }
    case 'project': {
      const opaque = relation.columns.filter(({ expression }) => isVolatile(expression) || hasSubquery(expression));
      return pushThrough(relation, conditions, opaque, relation.columns);
    }
    case 'aggregate': {
      if (relation.keys.length === 0) break;
      // Where equal keys can differ (1.5 and 1.50), a condition could tell them apart and split a group.
      const opaque = relation.keys.filter(
        ({ expression, type }) => isVolatile(expression) || hasSubquery(expression) || !codecOf(type).exact,
      );
      return pushThrough(relation, conditions, [...opaque, ...relation.aggregates], relation.keys);
    }
    case 'expand':
      return pushThrough(relation, conditions, outputOf(relation).slice(outputOf(relation.input).length), []);
    case 'window': {
      const keys = new Set(relation.partition.map((key) => key.kind === 'column' && codecOf(key.type).exact && key.id));
      const opaque = outputOf(relation).filter((column) => !keys.has(column.id));
      return pushThrough(relation, conditions, opaque, []);
    }
    case 'sort':
      return { ...relation, input: pushDown(relation.input, conditions) };
    case 'with':
      return { ...relation, definition: pushDown(relation.definition), input: pushDown(relation.input, conditions) };
    case 'union': {
      const [kept, pushed] = partition(conditions, hasSubquery);
      const inputs = relation.inputs.map((input) => {
        const own = outputOf(input);
        const renames = new Map(relation.columns.map((column, index) => [column.id, reference(own[index])]));
        return pushDown(input, rewrite(pushed, renames));
      });
      return filtered({ ...relation, inputs }, kept);
    }
    case 'join':
      return pushIntoJoin(relation, conditions);
  }
  const pushed = mapInputs(relation, (input) => pushDown(input));
  return filtered(pushed, conditions);
}

function rewrite(conditions: readonly Expression[], replacements: ReadonlyMap<ColumnId, Expression>): Expression[] {
  return conditions.flatMap((condition) => conjunctsOf(simplify(substitute(condition, replacements))));
}

function pushThrough(
  relation: RelationOf<'project' | 'aggregate' | 'expand' | 'window'>,
  conditions: readonly Expression[],
  opaque: readonly Column[],
  defined: readonly Computed[],
): Relation {
  const blocked = idsOf(opaque);
  const [kept, pushed] = partition(conditions, (condition) => usesAny(condition, blocked));
  const replacements = new Map(defined.map((column) => [column.id, column.expression]));
  return filtered({ ...relation, input: pushDown(relation.input, rewrite(pushed, replacements)) }, kept);
}

function pushIntoJoin(join: RelationOf<'join'>, conditions: readonly Expression[]): Relation {
  const [leftIds, rightIds] = [idsOf(outputOf(join.left)), idsOf(outputOf(join.right))];
  const rejects = (ids: ReadonlySet<ColumnId>): boolean => conditions.some((condition) => rejectsNulls(condition, ids));
  if (join.type === 'left' && rejects(rightIds)) return pushIntoJoin({ ...join, type: 'inner' }, conditions);
  if (join.type === 'full') {
    if (rejects(leftIds)) return pushIntoJoin({ ...join, type: 'left' }, conditions);
    if (!rejects(rightIds))
      return filtered({ ...join, left: pushDown(join.left), right: pushDown(join.right) }, conditions);
    const input = pushIntoJoin({ ...join, type: 'left', left: join.right, right: join.left }, conditions);
    return { kind: 'project', input, columns: outputOf(join).map(passThrough) };
  }
  const avoids = (ids: ReadonlySet<ColumnId>) => (condition: Expression) =>
    !usesAny(condition, ids) && !isVolatile(condition);
  const own = conjunctsOf(join.condition);
  if (join.type === 'inner') {
    const [toLeft, others] = partition([...own, ...conditions], avoids(rightIds));
    const [toRight, between] = partition(others, avoids(leftIds));
    return {
      ...join,
      left: pushDown(join.left, [...toLeft, ...implied(between, avoids(rightIds))]),
      right: pushDown(join.right, [...toRight, ...implied(between, avoids(leftIds))]),
      condition: allOf(between),
    };
  }
  const [toLeft, kept] = partition(conditions, avoids(rightIds));
  const [toRight, between] = partition(own, avoids(leftIds));
  const [left, right] = [pushDown(join.left, toLeft), pushDown(join.right, toRight)];
  return filtered({ ...join, left, right, condition: allOf(between) }, kept);
}

/** `(a.x AND b.x) OR (a.y AND b.y)` implies `a.x OR a.y`, which can filter one side before the join. */
function implied(conditions: readonly Expression[], isOfSide: (condition: Expression) => boolean): Expression[] {
  return conditions.flatMap((condition) => {
    if (condition.kind !== 'or') return [];
    const parts = condition.args.map((arg) => conjunctsOf(arg).filter((part) => isOfSide(part) && !mayFail(part)));
    return parts.some((part) => part.length === 0) ? [] : conjunctsOf(simplify(anyOf(parts.map(allOf))));
  });
}

/** Whether the right side must be computed anew for each left row. */
export function isLateral(join: RelationOf<'join'>): boolean {
  return dependsOn(join.right, idsOf(outputOf(join.left)));
}
