/**
 * Evaluates an expression for one row, as a tree of closures. This defines what expressions mean: key lookups,
 * constant folding and constraints use it directly, and the vectorized engine falls back on it wherever it has no
 * kernel.
 */
import { DatabaseError, unsupported, type ErrorReport } from '../../storage/database-error.js';
import type { CallContext, ScalarFunction } from '../functions/definition.js';
import { functionById } from '../functions/registry.js';
import type { ColumnId, Comparison, Expression, ExpressionOf } from '../plan/logical.js';
import type { Subplan } from '../plan/physical.js';
import { findCast } from '../types/casts.js';
import { applyModifier, definitionOf } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { SqlArray, Value } from '../types/value.js';
import { noteEffect } from './effort.js';
import { metered } from './metered-call.js';
import { subqueryValue } from './subquery-value.js';

/** A subquery that failed raises its error only if its value is used. */
export type Binding = { readonly value: Value } | { readonly error: ErrorReport };

/** Everything that an expression can read besides its row. */
export interface Frame extends CallContext {
  readonly parameters: readonly Value[];
  /** The values of columns that are not the row's: outer references and the results of subqueries. */
  readonly bindings?: ReadonlyMap<ColumnId, Binding>;
  runSubplan?(plan: Subplan, outer: readonly Value[]): readonly (readonly Value[])[];
  /** Stands between the evaluator and functions that need the session, where they are allowed to wait. */
  intercept?(call: () => Value | Promise<Value>): Value;
}

export type Scalar = (row: readonly Value[], frame: Frame) => Value;
type Scope = ReadonlyMap<ColumnId, Scalar>;

const NO_ROW: readonly Value[] = [];

/** `columns` names the values of the rows that the result is called with. */
export function compileScalar(node: Expression, columns: readonly { readonly id: ColumnId }[]): Scalar {
  return compile(node, new Map(columns.map(({ id }, index) => [id, (row) => row[index]])));
}

/** For an expression that reads no row. */
export function evaluateConstant(node: Expression, frame: Frame): Value {
  return node.kind === 'constant' ? node.value : compile(node, new Map())(NO_ROW, frame);
}

function compile(node: Expression, scope: Scope): Scalar {
  switch (node.kind) {
    case 'constant': {
      const { value } = node;
      return () => value;
    }
    case 'parameter': {
      const { index } = node;
      return (_row, frame) => frame.parameters[index];
    }
    case 'column':
      return scope.get(node.id) ?? ((_row, frame) => boundValue(frame, node.id));
    case 'call':
      return compileCall(node, scope);
    case 'cast': {
      const operand = compile(node.operand, scope);
      const { convert } = findCast(node.operand.type, node.type)!;
      const { type, explicit } = node;
      const site = { argumentTypes: [node.operand.type], type };
      const cast = metered('', site, (args, { environment }) => convert(args[0], environment));
      const values: Value[] = [null];
      return (row, frame) => {
        const result = (values[0] = operand(row, frame)) === null ? null : cast(values, frame, site);
        values[0] = null;
        return result === null || type.modifier < 0 ? result : applyModifier(type, result, explicit);
      };
    }
    case 'compare': {
      const [left, right] = [compile(node.left, scope), compile(node.right, scope)];
      const test = comparisonOf(node.operator, node.left.type);
      return (row, frame) => test(left(row, frame), right(row, frame));
    }
    case 'and':
    case 'or': {
      const args = node.args.map((arg) => compile(arg, scope));
      const decisive = node.kind === 'or';
      return (row, frame) => {
        let result: Value = !decisive;
        for (const arg of args) {
          const value = arg(row, frame);
          if (value === decisive) return decisive;
          if (value === null) result = null;
        }
        return result;
      };
    }
    case 'coalesce': {
      const args = node.args.map((arg) => compile(arg, scope));
      return (row, frame) => {
        let value: Value = null;
        for (let index = 0; value === null && index < args.length; index++) value = args[index](row, frame);
        return value;
      };
    }
    case 'not': {
      const operand = compile(node.operand, scope);
      return (row, frame) => {
        const value = operand(row, frame);
        return value === null ? null : !value;
      };
    }
    case 'isNull': {
      const operand = compile(node.operand, scope);
      return (row, frame) => operand(row, frame) === null;
    }
    case 'in': {
      const operand = compile(node.operand, scope);
      const list = node.list.map((item) => compile(item, scope));
      const equals = comparisonOf('=', node.operand.type);
      return (row, frame) => {
        const value = operand(row, frame);
        return any(list, (item) => equals(value, item(row, frame)));
      };
    }
    case 'case': {
      const branches = node.branches.map(({ when, then }) => [compile(when, scope), compile(then, scope)]);
      const otherwise = compile(node.otherwise, scope);
      return (row, frame) => {
        for (const [when, then] of branches) if (when(row, frame) === true) return then(row, frame);
        return otherwise(row, frame);
      };
    }
    case 'let': {
      const value = compile(node.value, scope);
      const body = compileWith(node.body, scope, [node]);
      return (row, frame) => body([value(row, frame)], row, frame);
    }
    case 'anyElement': {
      const array = compile(node.array, scope);
      const test = compileWith(node.test, scope, [node.element]);
      return (row, frame) => {
        const value = array(row, frame) as SqlArray | null;
        return value && any(value.elements, (element) => test([element], row, frame));
      };
    }
    case 'subplan': {
      const { plan, form, type } = node;
      const outer = plan.outer.map(({ id, type }) => compile({ kind: 'column', id, type }, scope));
      const test = node.test && compileWith(node.test, scope, plan.columns);
      return (row, frame) => {
        const values = outer.map((column) => column(row, frame));
        const rows = frame.runSubplan!(plan, values);
        if (form === 'any') return any(rows, (inner) => test!(inner, row, frame));
        return subqueryValue(form, rows, type.oid === plan.columns[0]?.type.oid);
      };
    }
    case 'subquery':
    case 'anyRow':
      throw new Error('a subquery was not planned');
  }
}

/** Compiles an expression that can also see the columns `extra`, whose values are given with each call. */
function compileWith(
  node: Expression,
  scope: Scope,
  extra: readonly { readonly id: ColumnId }[],
): (values: readonly Value[], row: readonly Value[], frame: Frame) => Value {
  let current = NO_ROW;
  const inner = new Map(scope);
  extra.forEach(({ id }, index) => inner.set(id, () => current[index]));
  const body = compile(node, inner);
  return (values, row, frame) => {
    current = values;
    return body(row, frame);
  };
}

function compileCall(node: ExpressionOf<'call'>, scope: Scope): Scalar {
  const definition = functionById(node.function) as ScalarFunction;
  const args = node.args.map((arg) => compile(arg, scope));
  const site = { argumentTypes: node.args.map((arg) => arg.type), type: node.type };
  const values: Value[] = args.map(() => null);
  const { strict, needs } = definition;
  const run = needs ? definition.run : metered(definition.name, site, definition.run);
  return (row, frame) => {
    let hasNull = false;
    for (let index = 0; index < args.length; index++) {
      if ((values[index] = args[index](row, frame)) === null) hasNull = true;
    }
    if (strict && hasNull) return null;
    if (needs) noteEffect();
    if (needs && frame.intercept) return frame.intercept(() => definition.run([...values], frame, site));
    if (needs === 'waiting') throw unsupported(`calling ${definition.name}() in this part of a statement`);
    return run(values, frame, site) as Value;
  };
}

function boundValue(frame: Frame, id: ColumnId): Value {
  const binding = frame.bindings?.get(id);
  if (!binding) throw new Error(`column ${id} is not available`);
  if ('error' in binding) throw DatabaseError.from(binding.error);
  return binding.value;
}

/** The three-valued OR of a test over items. */
function any<T>(items: readonly T[], test: (item: T) => Value): boolean | null {
  let result: boolean | null = false;
  for (const item of items) {
    const value = test(item);
    if (value === true) return true;
    if (value === null) result = null;
  }
  return result;
}

export function comparisonOf(operator: Comparison, type: SqlType): (a: Value, b: Value) => boolean | null {
  const order = definitionOf(type).compare!;
  switch (operator) {
    case '=':
      return (a, b) => (a === null || b === null ? null : order(a, b) === 0);
    case '<>':
      return (a, b) => (a === null || b === null ? null : order(a, b) !== 0);
    case '<':
      return (a, b) => (a === null || b === null ? null : order(a, b) < 0);
    case '<=':
      return (a, b) => (a === null || b === null ? null : order(a, b) <= 0);
    case '>':
      return (a, b) => (a === null || b === null ? null : order(a, b) > 0);
    case '>=':
      return (a, b) => (a === null || b === null ? null : order(a, b) >= 0);
    case 'is distinct from':
      return (a, b) => (a === null || b === null ? a !== b : order(a, b) !== 0);
    case 'is not distinct from':
      return (a, b) => (a === null || b === null ? a === b : order(a, b) === 0);
  }
}
