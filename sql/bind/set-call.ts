// Set-returning functions.
import type { FunctionId } from '../functions/registry.js';
import type { Column, Expression, Relation, SetCall } from '../plan/logical.js';
import type { SqlType } from '../types/sql-type.js';
import type { Place } from './binder.js';
import { SELECT_LIST, type Scope } from './scope.js';
import { freeColumns, isVolatile, sameTree } from './traverse.js';

export const FUNCTIONS_IN_FROM = 'functions in FROM';

const ALLOWED_IN = new Set([SELECT_LIST, 'ORDER BY', 'GROUP BY', 'DISTINCT ON', 'VALUES', FUNCTIONS_IN_FROM]);

/** Leaves the call for its query to expand, and gives the columns that will hold its results. */
export function addSetCall(
  scope: Scope,
  id: FunctionId,
  args: readonly Expression[],
  shape: readonly { name: string; type: SqlType }[],
  place: Place,
): readonly Column[] {
  if (!ALLOWED_IN.has(scope.clause)) {
    throw scope.binder.error('0A000', `set-returning functions are not allowed in ${scope.clause}`, place);
  }
  const earlier = scope.setCalls.find((call) => call.function === id && sameTree(call.args, args));
  if (earlier && !isVolatile(args)) return earlier.columns;
  const columns = shape.map(({ name, type }) => scope.binder.column(name, type));
  scope.setCalls.push({ function: id, args, columns });
  return columns;
}

/** Calls run in step, except that one in the arguments of another runs before it. */
export function expandSetCalls(input: Relation, calls: readonly SetCall[]): Relation {
  if (calls.length === 0) return input;
  const pending = new Set(calls.flatMap(({ columns }) => columns.map(({ id }) => id)));
  const ready = calls.filter(({ args }) => !freeColumns(args).some(({ id }) => pending.has(id)));
  return expandSetCalls(
    { kind: 'expand', input, calls: ready },
    calls.filter((call) => !ready.includes(call)),
  );
}

/** VALUES may call them only as the single row of an INSERT. */
export function refuseSetCallsInValues(scope: Scope, rows: readonly (readonly Expression[])[]): void {
  if (scope.setCalls.length === 0) return;
  const call = freeColumns(rows).find(({ id }) => scope.setCallOf(id));
  throw scope.binder.error('0A000', 'set-returning functions are not allowed in VALUES', call);
}
