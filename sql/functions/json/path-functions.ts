import { DatabaseError } from '../../../storage/database-error.js';
import { parseJsonPath } from '../../types/json-path-syntax.js';
import { formatTree, type JsonNode, parseTree } from '../../types/json-tree.js';
import { BOOLEAN, JSON_PATH, JSONB, type SqlType } from '../../types/sql-type.js';
import { immutable, setReturning, withDefaults } from '../define.js';
import type { FunctionDefinition, ScalarFunction } from '../definition.js';
import { memoize } from '../memoize.js';
import { PathEvaluator, silently } from './path-evaluator.js';

type Arguments = [document: string, path: string, variables: string, silent: boolean];

const PARAMETERS = [JSONB, JSON_PATH, JSONB, BOOLEAN];
const pathOf = memoize(parseJsonPath);

function evaluator(document: string, path: string, variables: string): PathEvaluator {
  const named = parseTree(variables);
  if (named instanceof Map) return new PathEvaluator(pathOf(path), parseTree(document), named);
  throw new DatabaseError('22023', '"vars" argument is not an object', {
    detail: 'Jsonpath parameters should be encoded as key-value pairs of "vars" object.',
  });
}

/** A silent query keeps the items that came before an error. */
function query(...[document, path, variables, silent]: Arguments): JsonNode[] {
  const results = evaluator(document, path, variables).results();
  if (!silent) return [...results];
  const items: JsonNode[] = [];
  silently(() => {
    for (const item of results) items.push(item);
  });
  return items;
}

function exists(...[document, path, variables, silent]: Arguments): boolean | null {
  const search = evaluator(document, path, variables);
  return silent ? silently(() => search.isAny()) : search.isAny();
}

function match(...args: Arguments): boolean | null {
  const items = query(...args);
  if (items.length === 1 && (items[0] === null || typeof items[0] === 'boolean')) return items[0];
  if (args[3]) return null;
  throw new DatabaseError('22038', 'single boolean result is expected');
}

function texts(...args: Arguments): string[] {
  return query(...args).map((item) => formatTree(item));
}

function scalar(
  name: string,
  returns: SqlType,
  body: (...args: Arguments) => string | boolean | null,
): ScalarFunction[] {
  return withDefaults(immutable(name, PARAMETERS, returns, body), '{}', false);
}

export const JSON_PATH_FUNCTIONS: readonly FunctionDefinition[] = [
  ...withDefaults(setReturning('jsonb_path_query', PARAMETERS, JSONB, texts), '{}', false),
  ...scalar('jsonb_path_query_array', JSONB, (...args) => formatTree(query(...args))),
  ...scalar('jsonb_path_query_first', JSONB, (...args) => texts(...args)[0] ?? null),
  ...scalar('jsonb_path_exists', BOOLEAN, exists),
  ...scalar('jsonb_path_match', BOOLEAN, match),
  immutable('@?', [JSONB, JSON_PATH], BOOLEAN, (document: string, path: string) => exists(document, path, '{}', true)),
  immutable('@@', [JSONB, JSON_PATH], BOOLEAN, (document: string, path: string) => match(document, path, '{}', true)),
];
