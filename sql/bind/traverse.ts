// Walks over bound expressions and relations. They are plain data, so these need not know each kind of node.
import { isDeepStrictEqual } from 'node:util';
import { functionById, type FunctionId } from '../functions/registry.js';
import type { ColumnId, Expression } from '../plan/logical.js';

type Part = Record<string, unknown>;
export type ColumnReference = Extract<Expression, { kind: 'column' }>;

/** Types, table definitions and the values of constants are not part of the tree. */
function isChild(parent: Part, key: string): boolean {
  return typeof parent[key] === 'object' && key !== 'type' && key !== 'table' && parent.kind !== 'constant';
}

function forEachPart(tree: object, visit: (part: Part) => void): void {
  const part = tree as Part;
  visit(part);
  for (const key in part) if (isChild(part, key)) forEachPart(part[key] as object, visit);
}

/** The references to columns that the tree does not itself produce. */
export function freeColumns(tree: object): ColumnReference[] {
  const references: ColumnReference[] = [];
  const produced = new Set<unknown>();
  forEachPart(tree, (part) => {
    if (part.kind === 'column') references.push(part as ColumnReference);
    else if (part.id !== undefined) produced.add(part.id);
  });
  return references.filter(({ id }) => !produced.has(id));
}

export function isVolatile(tree: object): boolean {
  let volatile = false;
  forEachPart(tree, (part) => {
    if (part.kind !== 'call') return;
    const definition = functionById(part.function as FunctionId);
    volatile ||= definition.kind === 'scalar' && definition.volatility === 'volatile';
  });
  return volatile;
}

/** Copies a tree. Where `replace` gives an expression, that is taken as it is. */
export function replaceExpressions<T extends object>(tree: T, replace: (old: Expression) => Expression | undefined): T {
  if (Array.isArray(tree)) return tree.map((element: object) => replaceExpressions(element, replace)) as T;
  const part = tree as Part;
  const isExpression = part.kind !== undefined && typeof part.type === 'object';
  const replacement = isExpression ? replace(part as Expression) : undefined;
  if (replacement) return replacement as T;
  const copy = { ...part };
  for (const key in part) if (isChild(part, key)) copy[key] = replaceExpressions(part[key] as object, replace);
  return copy as T;
}

/** Equality, up to the ids of the columns that the trees themselves produce. */
export function sameTree(first: object, second: object): boolean {
  if ((first as Part).kind === 'column')
    return (second as Part).kind === 'column' && (first as Part).id === (second as Part).id;
  const produced = new Map<ColumnId, ColumnId>();
  const used: (readonly [ColumnId, ColumnId])[] = [];

  function same(a: Part, b: Part): boolean {
    if (a.kind !== b.kind || a.length !== b.length) return false;
    for (const key in { ...a, ...b }) {
      if (key === 'id' && a.kind === 'column') used.push([a.id as ColumnId, b.id as ColumnId]);
      else if (key === 'id') produced.set(a.id as ColumnId, b.id as ColumnId);
      else if (isChild(a, key) && isChild(b, key)) {
        if (!same(a[key] as Part, b[key] as Part)) return false;
      } else if (a[key] !== b[key] && !isDeepStrictEqual(a[key], b[key])) return false;
    }
    return true;
  }
  return same(first as Part, second as Part) && used.every(([a, b]) => (produced.get(a) ?? a) === b);
}
