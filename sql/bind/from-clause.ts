import type { JoinExpr, Node } from 'libpg-query';
import { allOf, ONE_ROW, TRUE } from '../plan/expressions.js';
import type { Expression, Relation } from '../plan/logical.js';
import type { Binder } from './binder.js';
import { toBoolean, unify } from './coerce.js';
import { valueOf } from './column-reference.js';
import { bindFileSource } from './file-source.js';
import { bindFunctionSource } from './function-source.js';
import { applyOperator } from './operator.js';
import { kindOf, namesOf } from './parse-tree.js';
import { crossJoin } from './plan-nodes.js';
import type { Attribute, RangeName, Scope } from './scope.js';
import { bindNamedSource, bindSubquerySource, renamed, type FromItem } from './source.js';

const FROM_CLAUSE = 'FROM clause of their own query level';

/** Makes the names of the items visible in `scope`. `target` is the table of an UPDATE or DELETE. */
export function bindFromClause(items: readonly Node[] | undefined, scope: Scope, target?: FromItem): Relation {
  const { clause } = scope;
  scope.clause = FROM_CLAUSE;
  let relation = target?.relation;
  let names = target?.names ?? [];
  let lateral = items && target ? barred(names) : names;
  for (const node of items ?? []) {
    const item = bindItem(node, lateral, scope);
    checkDistinctNames(scope.binder, names, item.names);
    relation = relation ? crossJoin(relation, item.relation) : item.relation;
    names = names.concat(item.names);
    lateral = target ? lateral.concat(item.names) : names;
  }
  scope.visible = names;
  scope.clause = clause;
  return relation ?? ONE_ROW;
}

/** `lateral` has the names to the left of the item, which functions and LATERAL subqueries may use. */
function bindItem(node: Node, lateral: readonly RangeName[], scope: Scope): FromItem {
  if ('RangeVar' in node) return bindNamedSource(node.RangeVar, scope);
  if ('JoinExpr' in node) {
    scope.binder.descend();
    const join = bindJoin(node.JoinExpr, lateral, scope);
    scope.binder.ascend();
    return join;
  }
  if ('RangeSubselect' in node) {
    scope.visible = node.RangeSubselect.lateral ? lateral : [];
    return bindSubquerySource(node.RangeSubselect, scope);
  }
  if ('RangeFunction' in node) {
    scope.visible = lateral;
    return bindFileSource(node.RangeFunction, scope) ?? bindFunctionSource(node.RangeFunction, scope);
  }
  const feature = 'RangeTableSample' in node ? 'TABLESAMPLE' : kindOf(node) === 'JsonTable' ? 'JSON_TABLE' : 'XMLTABLE';
  throw scope.binder.unsupported(feature, node);
}

function bindJoin(join: JoinExpr, lateral: readonly RangeName[], scope: Scope): FromItem {
  const { binder, sources } = scope;
  const padsLeft = join.jointype === 'JOIN_RIGHT' || join.jointype === 'JOIN_FULL';
  const padsRight = join.jointype === 'JOIN_LEFT' || join.jointype === 'JOIN_FULL';
  const firstLeft = sources.length;
  const left = bindItem(join.larg!, lateral, scope);
  const firstRight = sources.length;
  const right = bindItem(join.rarg!, [...lateral, ...(padsLeft ? barred(left.names) : left.names)], scope);
  checkDistinctNames(binder, left.names, right.names);

  let names = [...left.names, ...right.names];
  let condition = TRUE;
  if (join.quals) {
    scope.visible = names;
    condition = toBoolean(binder, scope.bindIn('JOIN conditions', join.quals), 'JOIN/ON');
  } else if (join.isNatural || join.usingClause) {
    const using = mergeColumns(binder, join, attributesOf(left.names), attributesOf(right.names));
    condition = using.condition;
    names = [
      ...names.map((range) => ({ ...range, qualifiedOnly: true })),
      { attributes: [...using.merged, ...using.rest] },
    ];
    if (join.join_using_alias) {
      const alias = { name: join.join_using_alias.aliasname, attributes: using.merged, qualifiedOnly: true };
      checkDistinctNames(binder, names, [alias]);
      names.push(alias);
    }
  }
  if (join.alias)
    names = [
      { name: join.alias.aliasname, attributes: renamed(binder, attributesOf(names), join.alias, 'join expression') },
    ];
  for (let index = firstLeft; index < sources.length; index++)
    sources[index].nullable ||= index < firstRight ? padsLeft : padsRight;

  const type = padsLeft && padsRight ? 'full' : padsLeft || padsRight ? 'left' : 'inner';
  const [outer, inner] = join.jointype === 'JOIN_RIGHT' ? [right, left] : [left, right];
  return { relation: { kind: 'join', type, left: outer.relation, right: inner.relation, condition }, names };
}

/** USING and NATURAL. */
function mergeColumns(
  binder: Binder,
  join: JoinExpr,
  left: readonly Attribute[],
  right: readonly Attribute[],
): { merged: Attribute[]; rest: Attribute[]; condition: Expression } {
  const names = join.isNatural
    ? left.map(({ name }) => name).filter((name) => right.some((other) => other.name === name))
    : namesOf(join.usingClause);
  const find = (attributes: readonly Attribute[], name: string, side: string): Expression => {
    const matches = attributes.filter((attribute) => attribute.name === name);
    if (matches.length === 1) return valueOf(matches[0]);
    if (matches.length > 1)
      throw binder.error('42702', `common column name "${name}" appears more than once in ${side} table`);
    throw binder.error('42703', `column "${name}" specified in USING clause does not exist in ${side} table`);
  };
  const tests: Expression[] = [];
  const merged = names.map((name, index): Attribute => {
    if (names.indexOf(name) !== index)
      throw binder.error('42701', `column name "${name}" appears more than once in USING clause`);
    const sides = [find(left, name, 'left'), find(right, name, 'right')];
    const { type, args } = unify(binder, 'JOIN/USING', sides);
    tests.push(applyOperator(binder, '=', sides, undefined));
    if (join.jointype === 'JOIN_FULL') return { name, expression: { kind: 'coalesce', args, type } };
    const takesRight =
      join.jointype === 'JOIN_RIGHT' ||
      (join.jointype === 'JOIN_INNER' && args[0] !== sides[0] && args[1] === sides[1]);
    return { name, expression: args[takesRight ? 1 : 0] };
  });
  return { merged, rest: [...left, ...right].filter(({ name }) => !names.includes(name)), condition: allOf(tests) };
}

function attributesOf(names: readonly RangeName[]): Attribute[] {
  return names.flatMap((range) => (range.qualifiedOnly ? [] : range.attributes));
}

function barred(names: readonly RangeName[]): RangeName[] {
  return names.map((range) => ({ ...range, barred: true }));
}

/** Tables of different schemas may share a name, as long as neither has an alias. */
function checkDistinctNames(binder: Binder, earlier: readonly RangeName[], added: readonly RangeName[]): void {
  for (const { name, schema } of added) {
    const clashes = (other: RangeName): boolean =>
      other.name === name && (!schema || !other.schema || schema === other.schema);
    if (name !== undefined && earlier.some(clashes))
      throw binder.error('42712', `table name "${name}" specified more than once`);
  }
}
