import type { Node, RangeFunction } from 'libpg-query';
import { reference } from '../plan/columns.js';
import { constant, ONE_ROW } from '../plan/expressions.js';
import type { Expression, Relation } from '../plan/logical.js';
import { BIGINT } from '../types/sql-type.js';
import { project, type Output } from './open-query.js';
import { outputName } from './output-name.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';
import { FUNCTIONS_IN_FROM } from './set-call.js';
import { addSource, type FromItem } from './source.js';
import { freeColumns } from './traverse.js';
import { builtInName } from './type-name.js';

/** A function in FROM, or several under ROWS FROM. */
export function bindFunctionSource(range: RangeFunction, scope: Scope): FromItem {
  const { binder } = scope;
  const entries = unwrapAll(range.functions, 'List').map(({ items }) => items!);
  if (range.coldeflist || entries.some(([, definitions]) => definitions && 'List' in definitions)) {
    throw binder.unsupported('a column definition list', range);
  }
  const nodes = entries.flatMap(([call]) => splitUnnest(call));
  const values = nodes.map((node) => scope.bindIn(FUNCTIONS_IN_FROM, node));
  const calls = scope.setCalls;
  const isSet = (value: Expression): boolean => {
    const first = fieldsOf(value)?.[0]?.expression ?? value;
    return [value, first].some((part) => part.kind === 'column' && scope.setCallOf(part.id));
  };
  const nested = freeColumns([calls.map(({ args }) => args), values.filter((value) => !isSet(value))]).find(({ id }) =>
    scope.setCallOf(id),
  );
  if (nested) throw binder.error('0A000', 'set-returning functions must appear at top level of FROM', nested);
  if (calls.length > 0 && !values.every(isSet))
    throw binder.unsupported('ROWS FROM with a function that returns no set', range);

  const name = range.alias?.aliasname ?? outputName(nodes[0], values[0]);
  const outputs = values.flatMap((expression, index): Output[] => {
    const own = outputName(nodes[index], expression);
    const column = expression.kind === 'column' ? scope.setCallOf(expression.id)?.columns[0] : undefined;
    // A function may name its only result; otherwise the alias does.
    const named = column && column.name !== own ? column.name : values.length === 1 ? name : own;
    return fieldsOf(expression) ?? [{ name: named, expression }];
  });
  scope.setCalls = [];

  const ordinality = range.ordinality ? binder.column('ordinality', BIGINT) : undefined;
  const input: Relation =
    calls.length > 0 ? { kind: 'expand', input: ONE_ROW, calls, ...(ordinality && { ordinality }) } : ONE_ROW;
  if (ordinality)
    outputs.push({ name: ordinality.name, expression: calls.length > 0 ? reference(ordinality) : constant(1, BIGINT) });
  const relation = project(binder, input, outputs);
  return addSource(scope, { kind: 'function', name, relation, columns: relation.columns }, range.alias);
}

/** In FROM, `unnest(a, b)` means `ROWS FROM (unnest(a), unnest(b))`. */
function splitUnnest(node: Node): Node[] {
  if (!('FuncCall' in node) || builtInName(namesOf(node.FuncCall.funcname)) !== 'unnest' || !node.FuncCall.args)
    return [node];
  return node.FuncCall.args.map((argument) => ({ FuncCall: { ...node.FuncCall, args: [argument] } }));
}
