import type { SelectStmt } from 'libpg-query';
import { resolveCall } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import { allOf, compare, constant } from '../plan/expressions.js';
import type { AggregateCall, Expression, Relation } from '../plan/logical.js';
import { BIGINT, BOOLEAN, type SqlType } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { coerceBranch, isUnknown, meetingType, requireComparable } from './coerce.js';
import { passThrough, project, type OpenQuery, type Projection } from './open-query.js';
import { applyOperator } from './operator.js';
import { removeDuplicates } from './ordering.js';
import { isSetOperation } from './parse-tree.js';
import { builtInCall, filter, not } from './plan-nodes.js';
import type { Scope } from './scope.js';

/** Operands of UNION that wait to become one node. */
interface Union {
  readonly operands: OpenQuery[];
  /** For each column, a value of its type so far. */
  samples: readonly Expression[];
  distinct: boolean;
}

/** A chain of operations leans left, and may be thousands long: it is walked in a loop, and its unions are merged. */
export function bindSetOperation(root: SelectStmt, scope: Scope): OpenQuery {
  const { binder } = scope;
  const chain = [root];
  for (let left = root.larg!; isBareSetOperation(left); left = left.larg!) chain.push(left);
  chain.reverse();

  let union = unionOf(bindOperand(chain[0].larg!, scope));
  for (const { op, all = false, rarg } of chain) {
    const construct = op!.slice('SETOP_'.length);
    if (construct !== 'UNION' || (union.distinct && all)) union = unionOf(finish(binder, union));
    const right = bindOperand(rarg!, scope);
    const types = columnTypes(binder, construct, union.samples, right);
    union.operands.push(right);
    // Literals take their type from the first operation that they meet.
    for (
      let index = union.operands.length === 2 ? 0 : union.operands.length - 1;
      index < union.operands.length;
      index++
    ) {
      union.operands[index] = typeLiterals(binder, construct, union.operands[index], types);
    }
    union.samples = types.map((type) => constant(null, type));
    if (construct !== 'UNION' || !all)
      union.samples.forEach((sample, index) =>
        requireComparable(binder, sample, 'equality', right.outputs[index].expression),
      );
    if (construct === 'UNION') union.distinct = !all;
    else union = unionOf(countMatches(binder, construct, all, union));
  }
  return finish(binder, union);
}

export function bindOperand(select: SelectStmt, scope: Scope): OpenQuery {
  if (select.lockingClause) throw scope.binder.error('0A000', 'FOR UPDATE is not allowed with UNION/INTERSECT/EXCEPT');
  return scope.subquery(select);
}

export function columnTypes(
  binder: Binder,
  construct: string,
  left: readonly Expression[],
  { outputs }: OpenQuery,
): SqlType[] {
  if (left.length !== outputs.length) {
    throw binder.error('42601', `each ${construct} query must have the same number of columns`, outputs[0]?.expression);
  }
  return left.map((sample, index) => meetingType(binder, construct, [sample, outputs[index].expression]));
}

/** Gives exactly those types, modifiers included. */
export function projectAs(
  binder: Binder,
  construct: string,
  { input, outputs }: OpenQuery,
  types: readonly SqlType[],
): Projection {
  const converted = outputs.map(({ name, expression }, index) => {
    const type = types[index];
    const operand = coerceBranch(binder, construct, expression, type);
    const exact: Expression =
      operand.type.modifier === type.modifier ? operand : { kind: 'cast', operand, explicit: false, type };
    return { name, expression: exact };
  });
  return project(binder, input, converted);
}

function isBareSetOperation(select: SelectStmt): boolean {
  const { sortClause, limitCount, limitOffset, withClause, lockingClause } = select;
  return isSetOperation(select) && !(sortClause ?? limitCount ?? limitOffset ?? withClause ?? lockingClause);
}

function unionOf(query: OpenQuery): Union {
  return { operands: [query], samples: query.outputs.map(({ expression }) => expression), distinct: false };
}

function typeLiterals(
  binder: Binder,
  construct: string,
  { input, outputs }: OpenQuery,
  types: readonly SqlType[],
): OpenQuery {
  const typed = outputs.map(({ name, expression }, index) => ({
    name,
    expression: isUnknown(expression) ? coerceBranch(binder, construct, expression, types[index]) : expression,
  }));
  return { input, outputs: typed };
}

function finish(binder: Binder, { operands, samples, distinct }: Union, construct = 'UNION'): OpenQuery {
  if (operands.length === 1) return operands[0];
  const types = samples.map(({ type }) => type);
  const inputs = operands.map((operand) => projectAs(binder, construct, operand, types));
  const columns = inputs[0].columns.map(({ name }, index) => binder.column(name, types[index]));
  const all = passThrough({ kind: 'union', inputs, columns });
  return distinct ? removeDuplicates(binder, all) : all;
}

/** INTERSECT and EXCEPT: tags the rows of both sides, and counts each distinct row's copies on either. */
function countMatches(binder: Binder, construct: string, all: boolean, { operands, samples }: Union): OpenQuery {
  const tagged = operands.map(({ input, outputs }, side) => ({
    input,
    outputs: [...outputs, { name: 'left', expression: constant(side === 0, BOOLEAN) }],
  }));
  const both = finish(
    binder,
    { operands: tagged, samples: [...samples, constant(null, BOOLEAN)], distinct: false },
    construct,
  );
  const isLeft = both.outputs[samples.length].expression;
  const keys = both.outputs.slice(0, -1).map(({ name, expression }) => binder.computed(name, expression));
  const count = resolveCall('function', 'count', []).id;
  const aggregates = [isLeft, not(isLeft)].map((side): AggregateCall => ({
    ...binder.column('count', BIGINT),
    function: count,
    args: [],
    distinct: false,
    order: [],
    filter: side,
  }));
  const counted: Relation = { kind: 'aggregate', input: both.input, keys, aggregates };
  const outputs = keys.map((key) => ({ name: key.name, expression: reference(key) }));
  const [left, right] = aggregates.map(reference);
  if (!all) {
    const zero = constant(0, BIGINT);
    return {
      input: filter(
        counted,
        allOf([compare('>', left, zero), compare(construct === 'EXCEPT' ? '=' : '>', right, zero)]),
      ),
      outputs,
    };
  }
  const copies =
    construct === 'EXCEPT'
      ? applyOperator(binder, '-', [left, right], undefined)
      : builtInCall('least', [left, right], BIGINT);
  const series = resolveCall('function', 'generate_series', [BIGINT, BIGINT]).id;
  const call = { function: series, args: [constant(1, BIGINT), copies], columns: [binder.column('copy', BIGINT)] };
  return { input: { kind: 'expand', input: counted, calls: [call] }, outputs };
}
