/** Generic walks over expressions and relations, so that a rule names only the nodes that it cares about. */
import { spendOnNode } from '../evaluate/effort.js';
import { outputOf } from './columns.js';
import type { ColumnId, Expression, FrameBound, Relation, SortKey } from './logical.js';

type MapExpression = (expression: Expression) => Expression;
type MapRelation = (relation: Relation) => Relation;

/** Maps the direct operands. A subquery's relation is not one. */
export function mapOperands(node: Expression, map: MapExpression): Expression {
  spendOnNode();
  switch (node.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
    case 'subquery':
      return node;
    case 'call':
    case 'and':
    case 'or':
    case 'coalesce':
      return { ...node, args: node.args.map((arg) => map(arg)) };
    case 'cast':
    case 'not':
    case 'isNull':
      return { ...node, operand: map(node.operand) };
    case 'compare':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'in':
      return { ...node, operand: map(node.operand), list: node.list.map((item) => map(item)) };
    case 'case': {
      const branches = node.branches.map(({ when, then }) => ({ when: map(when), then: map(then) }));
      return { ...node, branches, otherwise: map(node.otherwise) };
    }
    case 'let':
      return { ...node, value: map(node.value), body: map(node.body) };
    case 'anyElement':
      return { ...node, array: map(node.array), test: map(node.test) };
    case 'anyRow':
      return { ...node, test: map(node.test) };
    case 'subplan':
      return node.test ? { ...node, test: map(node.test) } : node;
  }
}

export function operandsOf(node: Expression): readonly Expression[] {
  spendOnNode();
  switch (node.kind) {
    case 'constant':
    case 'parameter':
    case 'column':
    case 'subquery':
      return [];
    case 'call':
    case 'and':
    case 'or':
    case 'coalesce':
      return node.args;
    case 'cast':
    case 'not':
    case 'isNull':
      return [node.operand];
    case 'compare':
      return [node.left, node.right];
    case 'in':
      return [node.operand, ...node.list];
    case 'case':
      return [...node.branches.flatMap(({ when, then }) => [when, then]), node.otherwise];
    case 'let':
      return [node.value, node.body];
    case 'anyElement':
      return [node.array, node.test];
    case 'anyRow':
    case 'subplan':
      return node.test ? [node.test] : [];
  }
}

export function mapInputs(node: Relation, map: MapRelation): Relation {
  spendOnNode();
  switch (node.kind) {
    case 'scan':
    case 'file':
    case 'values':
    case 'input':
    case 'shared':
      return node;
    case 'join':
      return { ...node, left: map(node.left), right: map(node.right) };
    case 'union':
      return { ...node, inputs: node.inputs.map((input) => map(input)) };
    case 'with':
      return { ...node, definition: map(node.definition), input: map(node.input) };
    case 'recursive':
      return { ...node, start: map(node.start), step: map(node.step) };
    default:
      return { ...node, input: map(node.input) };
  }
}

export function inputsOf(node: Relation): Relation[] {
  const inputs: Relation[] = [];
  mapInputs(node, (input) => (inputs.push(input), input));
  return inputs;
}

/** Maps the node's own expressions, not those of its inputs. */
export function mapExpressions(node: Relation, map: MapExpression): Relation {
  const all = (list: readonly Expression[]): Expression[] => list.map((item) => map(item));
  const each = <T extends Pick<SortKey, 'expression'>>(list: readonly T[]): T[] =>
    list.map((item) => ({ ...item, expression: map(item.expression) }));
  const bound = (edge: FrameBound): FrameBound => ('offset' in edge ? { ...edge, offset: map(edge.offset) } : edge);
  switch (node.kind) {
    case 'values':
      return { ...node, rows: node.rows.map(all) };
    case 'filter':
    case 'join':
      return { ...node, condition: map(node.condition) };
    case 'project':
      return { ...node, columns: each(node.columns) };
    case 'expand':
      return { ...node, calls: node.calls.map((call) => ({ ...call, args: all(call.args) })) };
    case 'aggregate': {
      const aggregates = node.aggregates.map((call) => ({
        ...call,
        args: all(call.args),
        filter: call.filter && map(call.filter),
        order: each(call.order),
      }));
      return { ...node, keys: each(node.keys), carried: node.carried && each(node.carried), aggregates };
    }
    case 'window': {
      const calls = node.calls.map((call) => ({
        ...call,
        args: all(call.args),
        filter: call.filter && map(call.filter),
        frame: { ...call.frame, start: bound(call.frame.start), end: bound(call.frame.end) },
      }));
      return { ...node, partition: all(node.partition), order: each(node.order), calls };
    }
    case 'sort':
      return { ...node, keys: each(node.keys) };
    case 'limit':
      return { ...node, count: node.count && map(node.count), offset: node.offset && map(node.offset) };
    default:
      return node;
  }
}

export function expressionsOf(node: Relation): Expression[] {
  const expressions: Expression[] = [];
  mapExpressions(node, (expression) => (expressions.push(expression), expression));
  return expressions;
}

export function queryOf(node: Expression): Relation | undefined {
  return node.kind === 'subquery' || node.kind === 'anyRow' ? node.query : undefined;
}

/** Replaces the relation of each outermost subquery in an expression. */
export function mapQueries(node: Expression, map: MapRelation): Expression {
  if (!someExpression(node, (part) => queryOf(part) !== undefined)) return node;
  const mapped = mapOperands(node, (operand) => mapQueries(operand, map));
  return mapped.kind === 'subquery' || mapped.kind === 'anyRow' ? { ...mapped, query: map(mapped.query) } : mapped;
}

interface Tests {
  readonly expression?: (node: Expression) => boolean;
  readonly relation?: (node: Relation) => boolean;
}

function searchExpression(node: Expression, tests: Tests): boolean {
  if (tests.expression?.(node)) return true;
  for (const operand of operandsOf(node)) if (searchExpression(operand, tests)) return true;
  const query = queryOf(node);
  return query !== undefined && searchRelation(query, tests);
}

/** Whether a test holds anywhere in the relation, subqueries included. */
export function searchRelation(node: Relation, tests: Tests): boolean {
  return (
    (tests.relation?.(node) ?? false) ||
    expressionsOf(node).some((expression) => searchExpression(expression, tests)) ||
    inputsOf(node).some((input) => searchRelation(input, tests))
  );
}

export function someExpression(node: Expression, test: (node: Expression) => boolean): boolean {
  return searchExpression(node, { expression: test });
}

/** The references found by `search` to columns that it does not also find produced. */
function collectFree(search: (tests: Tests) => void): Map<ColumnId, Expression> {
  const used = new Map<ColumnId, Expression>();
  const produced: ColumnId[] = [];
  search({
    expression(node) {
      if (node.kind === 'column') used.set(node.id, node);
      else if (node.kind === 'let') produced.push(node.id);
      else if (node.kind === 'anyElement') produced.push(node.element.id);
      else if (node.kind === 'subplan') {
        for (const { id, type } of node.plan.outer) used.set(id, { kind: 'column', id, type });
        for (const { id } of node.plan.columns) produced.push(id);
      }
      return false;
    },
    relation(node) {
      if (node.kind !== 'join' && node.kind !== 'filter') for (const { id } of outputOf(node)) produced.push(id);
      return false;
    },
  });
  for (const id of produced) used.delete(id);
  return used;
}

/** The columns that an expression needs from outside itself, each with a reference to it. */
export function columnsUsedBy(node: Expression): Map<ColumnId, Expression> {
  return collectFree((tests) => searchExpression(node, tests));
}

/** The correlated references of a relation. */
export function outerColumnsOf(node: Relation): Map<ColumnId, Expression> {
  return collectFree((tests) => searchRelation(node, tests));
}

export function usesAny(node: Expression, ids: { has(id: ColumnId): boolean }): boolean {
  return someExpression(
    node,
    (part) =>
      (part.kind === 'column' && ids.has(part.id)) ||
      (part.kind === 'subplan' && part.plan.outer.some((column) => ids.has(column.id))),
  );
}

export function dependsOn(node: Relation, ids: { has(id: ColumnId): boolean }): boolean {
  return searchRelation(node, { expression: (part) => part.kind === 'column' && ids.has(part.id) });
}

/** Replaces column references, also inside subqueries. */
export function substitute(node: Expression, replacements: ReadonlyMap<ColumnId, Expression>): Expression {
  const inExpression = (part: Expression): Expression => {
    if (part.kind === 'column') {
      const replacement = replacements.get(part.id);
      if (!replacement) return part;
      if (replacement.type.oid === part.type.oid) return replacement;
      // The reference had absorbed a widening cast.
      return replacement.kind === 'column'
        ? { ...replacement, type: part.type }
        : { kind: 'cast', type: part.type, operand: replacement, explicit: false };
    }
    const mapped = mapOperands(part, inExpression);
    return mapped.kind === 'subquery' || mapped.kind === 'anyRow'
      ? { ...mapped, query: inRelation(mapped.query) }
      : mapped;
  };
  const inRelation = (part: Relation): Relation => mapExpressions(mapInputs(part, inRelation), inExpression);
  return inExpression(node);
}
