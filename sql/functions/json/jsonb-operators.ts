/** Containment, existence and the changes that only `jsonb` has. */
import { DatabaseError } from '../../../storage/database-error.js';
import { compareDecimals } from '../../types/decimal.js';
import { invalidParameter } from '../../types/errors.js';
import { formatTree, isContainer, type JsonNode, parseTree } from '../../types/json-tree.js';
import { arrayOf } from '../../types/registry.js';
import { BOOLEAN, INTEGER, JSONB, TEXT } from '../../types/sql-type.js';
import type { SqlArray, Value } from '../../types/value.js';
import { aliased, immutable, withDefaults } from '../define.js';
import type { ScalarFunction } from '../definition.js';
import { memoize } from '../memoize.js';
import { pathIndex } from './access.js';

const TEXT_ARRAY = arrayOf(TEXT);

function contains(outer: JsonNode, inner: JsonNode): boolean {
  if (Array.isArray(inner))
    return Array.isArray(outer) && inner.every((wanted) => outer.some((element) => contains(element, wanted)));
  if (inner instanceof Map)
    return (
      outer instanceof Map && [...inner].every(([key, wanted]) => outer.has(key) && contains(outer.get(key)!, wanted))
    );
  if (inner === null || outer === null || typeof inner !== 'object' || typeof outer !== 'object')
    return inner === outer;
  return !isContainer(outer) && compareDecimals(outer, inner) === 0;
}

const sought = memoize(parseTree);

/** At the top level only, an array contains its scalars. */
function containsText(outer: string, inner: string): boolean {
  const [tree, wanted] = [parseTree(outer), sought(inner)];
  return contains(tree, Array.isArray(tree) && !isContainer(wanted) ? [wanted] : wanted);
}

function keyTest(json: string): (key: Value) => boolean {
  const tree = parseTree(json);
  return (key) =>
    tree instanceof Map ? tree.has(key as string) : Array.isArray(tree) ? tree.includes(key as string) : tree === key;
}

function present({ elements }: SqlArray): Value[] {
  return elements.filter((key) => key !== null);
}

function concatenate(left: string, right: string): string {
  const [a, b] = [parseTree(left), parseTree(right)];
  return formatTree(a instanceof Map && b instanceof Map ? new Map([...a, ...b]) : [a, b].flat());
}

function removeKeys(json: string, keys: readonly Value[]): string {
  const tree = parseTree(json);
  if (!isContainer(tree)) throw invalidParameter('cannot delete from scalar');
  const kept = (key: JsonNode): boolean => !keys.includes(key as Value);
  return formatTree(Array.isArray(tree) ? tree.filter(kept) : new Map([...tree].filter(([key]) => kept(key))));
}

function removeElement(json: string, index: number): string {
  const tree = parseTree(json);
  if (!Array.isArray(tree))
    throw invalidParameter(`cannot delete from ${tree instanceof Map ? 'object using integer index' : 'scalar'}`);
  return formatTree(tree.filter((_, i) => i !== (index < 0 ? index + tree.length : index)));
}

type Change = 'delete' | 'replace' | 'set' | 'insert before' | 'insert after';

function changeElement(array: JsonNode[], index: number, change: Change, value: JsonNode): void {
  if (index < 0 || index >= array.length) {
    if (change !== 'delete' && change !== 'replace') array.splice(Math.max(index, 0), 0, value);
  } else if (change === 'delete') array.splice(index, 1);
  else if (change === 'replace' || change === 'set') array[index] = value;
  else array.splice(change === 'insert after' ? index + 1 : index, 0, value);
}

function changeMember(object: Map<string, JsonNode>, key: string, change: Change, value: JsonNode): void {
  if (change.startsWith('insert') && object.has(key)) {
    throw new DatabaseError('22023', 'cannot replace existing key', {
      hint: 'Try using the function jsonb_set to replace key value.',
    });
  }
  if (change === 'delete') object.delete(key);
  else if (change !== 'replace' || object.has(key)) object.set(key, value);
}

/** Nothing changes unless every step but the last exists. */
function changeAtPath(json: string, path: SqlArray, change: Change, value = 'null'): string {
  const tree = parseTree(json);
  if (!isContainer(tree)) throw invalidParameter(`cannot ${change === 'delete' ? 'delete' : 'set'} path in scalar`);
  let node: JsonNode | undefined = tree;
  for (const [i, step] of (path.elements as (string | null)[]).entries()) {
    if (node === undefined) break;
    if (step === null) throw new DatabaseError('22004', `path element at position ${i + 1} is null`);
    const last = i === path.elements.length - 1;
    if (node instanceof Map) {
      if (last) changeMember(node, step, change, parseTree(value));
      node = node.get(step);
    } else if (Array.isArray(node)) {
      const written = pathIndex(step);
      if (Number.isNaN(written))
        throw new DatabaseError('22P02', `path element at position ${i + 1} is not an integer: "${step}"`);
      const index: number = written < 0 ? written + node.length : written;
      if (last) changeElement(node, index, change, parseTree(value));
      node = node[index];
    } else break;
  }
  return formatTree(tree);
}

const PATH_CHANGE = [JSONB, TEXT_ARRAY, JSONB, BOOLEAN];

export const JSONB_OPERATORS: readonly ScalarFunction[] = [
  ...aliased(immutable('@>', [JSONB, JSONB], BOOLEAN, containsText), 'jsonb_contains'),
  immutable('<@', [JSONB, JSONB], BOOLEAN, (inner: string, outer: string) => containsText(outer, inner)),
  ...aliased(
    immutable('?', [JSONB, TEXT], BOOLEAN, (json: string, key: string) => keyTest(json)(key)),
    'jsonb_exists',
  ),
  ...aliased(
    immutable('?|', [JSONB, TEXT_ARRAY], BOOLEAN, (json: string, keys: SqlArray) => present(keys).some(keyTest(json))),
    'jsonb_exists_any',
  ),
  ...aliased(
    immutable('?&', [JSONB, TEXT_ARRAY], BOOLEAN, (json: string, keys: SqlArray) => present(keys).every(keyTest(json))),
    'jsonb_exists_all',
  ),
  ...aliased(immutable('||', [JSONB, JSONB], JSONB, concatenate), 'jsonb_concat'),
  immutable('-', [JSONB, TEXT], JSONB, (json: string, key: string) => removeKeys(json, [key])),
  immutable('-', [JSONB, TEXT_ARRAY], JSONB, (json: string, keys: SqlArray) => removeKeys(json, present(keys))),
  immutable('-', [JSONB, INTEGER], JSONB, removeElement),
  immutable('#-', [JSONB, TEXT_ARRAY], JSONB, (json: string, path: SqlArray) => changeAtPath(json, path, 'delete')),
  ...withDefaults(
    immutable('jsonb_set', PATH_CHANGE, JSONB, (json: string, path: SqlArray, value: string, create: boolean) =>
      changeAtPath(json, path, create ? 'set' : 'replace', value),
    ),
    true,
  ),
  ...withDefaults(
    immutable('jsonb_insert', PATH_CHANGE, JSONB, (json: string, path: SqlArray, value: string, after: boolean) =>
      changeAtPath(json, path, after ? 'insert after' : 'insert before', value),
    ),
    false,
  ),
];
