import type { FuncCall, Node, WindowDef } from 'libpg-query';
import type { ResolvedCall } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import type { Expression, Relation, SortKey, WindowCall } from '../plan/logical.js';
import { bindFilter, WINDOW_DEFINITIONS } from './aggregate.js';
import { requireComparable } from './coerce.js';
import { unwrapAll } from './parse-tree.js';
import { SELECT_LIST, type Scope } from './scope.js';
import { sortKey } from './sort-key.js';
import { freeColumns, isVolatile, sameTree } from './traverse.js';
import { bindFrame, hasFrameClause } from './window-frame.js';

export interface BoundWindow {
  readonly partition: readonly Expression[];
  readonly order: readonly SortKey[];
  readonly frame: WindowCall['frame'];
}

/** The calls that share one partitioning and order. */
export interface WindowGroup extends Omit<BoundWindow, 'frame'> {
  readonly calls: WindowCall[];
}

const ALLOWED_IN = new Set([SELECT_LIST, 'ORDER BY', 'DISTINCT ON']);

export function bindWindowCall(node: FuncCall, resolved: ResolvedCall, args: Expression[], scope: Scope): Expression {
  const { binder } = scope;
  for (const column of freeColumns(args)) {
    if (scope.isWindowCall(column.id)) throw binder.error('42P20', 'window function calls cannot be nested', column);
    if (scope.setCallOf(column.id)) {
      throw binder.error('0A000', 'window function calls cannot contain set-returning function calls', column);
    }
  }
  if (!ALLOWED_IN.has(scope.clause))
    throw binder.error('42P20', `window functions are not allowed in ${scope.clause}`, node.location);
  const filter = bindFilter(node, scope);
  const over = node.over!;
  const { partition, order, frame } = bindWindow(
    over.name ? namedWindow(over.name, over, scope.windowClause, scope) : over,
    scope,
  );

  let group = scope.windows.find((other) => sameTree(other.partition, partition) && sameTree(other.order, order));
  if (!group) scope.windows.push((group = { partition, order, calls: [] }));
  const column = binder.column(resolved.definition.name, resolved.type);
  const call = { ...column, function: resolved.id, args, frame, ...(filter && { filter }) };
  const earlier = group.calls.find((other) => other.function === call.function && sameTree(other, call));
  if (earlier && !isVolatile(call)) return reference(earlier);
  group.calls.push(call);
  return reference(call);
}

/** Binds the definitions that no call has used too, for their errors. */
export function checkWindowClause(scope: Scope): void {
  for (const definition of scope.windowClause) {
    if (scope.windowClause.find(({ name }) => name === definition.name) !== definition) {
      throw scope.binder.error('42P20', `window "${definition.name}" is already defined`, definition.location);
    }
    bindWindow(definition, scope);
  }
}

export function computeWindows(input: Relation, groups: readonly WindowGroup[]): Relation {
  return groups.reduce<Relation>((below, group) => ({ kind: 'window', input: below, ...group }), input);
}

function namedWindow(name: string, user: WindowDef, candidates: readonly WindowDef[], scope: Scope): WindowDef {
  const found = candidates.find((definition) => definition.name === name);
  if (!found) throw scope.binder.error('42704', `window "${name}" does not exist`, user.location);
  return found;
}

function bindWindow(definition: WindowDef, scope: Scope): BoundWindow {
  const known = scope.boundWindows?.get(definition);
  if (known) return known;
  const { binder } = scope;
  const base = definition.refname === undefined ? undefined : bindBase(definition, definition.refname, scope);
  const bindKey = (node: Node): Expression => scope.bindIn(WINDOW_DEFINITIONS, node);
  const order = definition.orderClause
    ? unwrapAll(definition.orderClause, 'SortBy').map((key) => sortKey(binder, key, bindKey(key.node!)))
    : (base?.order ?? []);
  const partition =
    base?.partition ??
    (definition.partitionClause ?? []).map((node) => requireComparable(binder, bindKey(node), 'equality'));
  const bound = { partition, order, frame: bindFrame(definition, order, scope) };
  (scope.boundWindows ??= new Map()).set(definition, bound);
  return bound;
}

/** The window that `definition` extends, which a named one must come after. */
function bindBase(definition: WindowDef, name: string, scope: Scope): BoundWindow {
  const position = scope.windowClause.indexOf(definition);
  const syntax = namedWindow(
    name,
    definition,
    position < 0 ? scope.windowClause : scope.windowClause.slice(0, position),
    scope,
  );
  const base = bindWindow(syntax, scope);
  const fail = (message: string): never => {
    throw scope.binder.error('42P20', message, definition.location);
  };
  if (definition.partitionClause) fail(`cannot override PARTITION BY clause of window "${name}"`);
  if (definition.orderClause && base.order.length > 0) fail(`cannot override ORDER BY clause of window "${name}"`);
  if (hasFrameClause(syntax)) fail(`cannot copy window "${name}" because it has a frame clause`);
  return base;
}
