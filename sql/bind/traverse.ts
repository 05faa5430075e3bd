// Walks over bound expressions and relations. They are plain data, so these need not know each kind of node.
import type { TableDefinition } from '../catalog/definitions.js';
import type { FileTable } from '../files/file-table.js';
import { functionById, type FunctionId } from '../functions/registry.js';
import type { Expression } from '../plan/logical.js';

type Part = Record<string, unknown>;
export type ColumnReference = Extract<Expression, { kind: 'column' }>;

/** Types, table definitions and the values of constants are not part of the tree. */
function isChild(parent: Part, key: string): boolean {
  return (
    typeof parent[key] === 'object' &&
    key !== 'type' &&
    key !== 'table' &&
    key !== 'partitions' &&
    parent.kind !== 'constant'
  );
}

export function forEachPart(tree: object, visit: (part: Part) => void): void {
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
  const [a, b] = [first as Part, second as Part];
  if (a.kind !== b.kind) return false;
  return a.kind === 'column' ? a.id === b.id : fingerprint(first) === fingerprint(second);
}

/** A query may compare each of a thousand expressions with each other, so none is walked twice. */
const fingerprints = new WeakMap<object, string>();

function fingerprint(tree: object): string {
  let text = fingerprints.get(tree);
  if (text !== undefined) return text;
  const names = new Map<unknown, string>(freeColumns(tree).map(({ id }) => [id, `#${id}`]));
  text = JSON.stringify(tree, (key, value: unknown) => {
    if (key === 'table') return (value as FileTable).call ?? (value as TableDefinition).oid;
    if (key === 'partitions') return value !== undefined;
    if (key === 'id') return names.get(value) ?? names.set(value, `own ${names.size}`).get(value);
    // JSON has no bigint, NaN, infinity or negative zero.
    return typeof value === 'bigint' || typeof value === 'number' ? (Object.is(value, -0) ? '-0' : `${value}`) : value;
  });
  fingerprints.set(tree, text);
  return text;
}
