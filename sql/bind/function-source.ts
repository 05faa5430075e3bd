import type { Node, RangeFunction } from 'libpg-query';
import { reference } from '../plan/columns.js';
import { constant, ONE_ROW } from '../plan/expressions.js';
import type { Computed, Expression } from '../plan/logical.js';
import { BIGINT } from '../types/sql-type.js';
import { bindJsonRecord } from './json-record.js';
import { project, type Output } from './open-query.js';
import { outputName } from './output-name.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';
import { FUNCTIONS_IN_FROM } from './set-call.js';
import { addSource, type FromItem } from './source.js';
import { freeColumns } from './traverse.js';
import { builtInName } from './type-name.js';

/** One function's result. `columns` is set if it is a row. */
interface Result {
  readonly node: Node;
  readonly value: Expression;
  readonly columns: readonly Output[] | undefined;
  /** A value that several of `columns` use, to be computed before them. */
  readonly stored?: Computed;
}

/** A function in FROM, or several under ROWS FROM. */
export function bindFunctionSource(range: RangeFunction, scope: Scope): FromItem {
  const { binder } = scope;
  const entries = unwrapAll(range.functions, 'List');
  if (range.coldeflist && entries.length > 1) {
    throw binder.error(
      '42601',
      'ROWS FROM() with multiple functions cannot have a column definition list',
      range.coldeflist,
    );
  }
  const results = entries.flatMap(({ items }) => {
    const [call, own] = items!;
    const definitions = own && 'List' in own ? own.List.items : range.coldeflist;
    return splitUnnest(call).map((node) => bindResult(node, definitions, scope));
  });
  checkSetCalls(results, scope);

  const name = range.alias?.aliasname ?? outputName(results[0].node, results[0].value);
  const outputs = results.flatMap(({ node, value, columns }) => {
    if (columns) return columns;
    // A function may name its only result; otherwise the alias does.
    const own = outputName(node, value);
    const declared = value.kind === 'column' ? scope.setCallOf(value.id)?.columns[0].name : undefined;
    return [{ name: declared && declared !== own ? declared : results.length === 1 ? name : own, expression: value }];
  });

  const calls = scope.setCalls.splice(0);
  const ordinality = range.ordinality ? binder.column('ordinality', BIGINT) : undefined;
  const stored = results.flatMap((result) => result.stored ?? []);
  let input = ONE_ROW;
  if (calls.length > 0) input = { kind: 'expand', input, calls, ordinality };
  else if (stored.length > 0) input = { kind: 'project', input, columns: stored };
  if (ordinality) {
    outputs.push({ name: ordinality.name, expression: calls.length > 0 ? reference(ordinality) : constant(1, BIGINT) });
  }
  const relation = project(binder, input, outputs);
  const scalar = outputs.length === 1 && !results[0].columns;
  return addSource(scope, { kind: 'function', name, relation, columns: relation.columns, scalar }, range.alias);
}

function bindResult(node: Node, definitions: readonly Node[] | undefined, scope: Scope): Result {
  const record = bindJsonRecord(node, definitions, scope);
  if (record) return { node, ...record };
  const value = scope.bindIn(FUNCTIONS_IN_FROM, node);
  return { node, value, columns: fieldsOf(value) };
}

function checkSetCalls(results: readonly Result[], scope: Scope): void {
  if (scope.setCalls.length === 0) return;
  const isSetColumn = (part: Expression | undefined): boolean =>
    part?.kind === 'column' && scope.setCallOf(part.id) !== undefined;
  const single = results.filter(({ value, columns }) => !isSetColumn(value) && !isSetColumn(columns?.[0]?.expression));
  const nested = freeColumns([
    scope.setCalls.map(({ args }) => args),
    single.map(({ value, stored }) => stored ?? value),
  ]).find(isSetColumn);
  if (nested) throw scope.binder.error('0A000', 'set-returning functions must appear at top level of FROM', nested);
  if (single.length > 0)
    throw scope.binder.unsupported('ROWS FROM with a function that returns no set', single[0].node);
}

/** In FROM, `unnest(a, b)` means `ROWS FROM (unnest(a), unnest(b))`. */
function splitUnnest(node: Node): Node[] {
  if (!('FuncCall' in node) || builtInName(namesOf(node.FuncCall.funcname)) !== 'unnest' || !node.FuncCall.args)
    return [node];
  return node.FuncCall.args.map((argument) => ({ FuncCall: { ...node.FuncCall, args: [argument] } }));
}
