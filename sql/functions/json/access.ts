/** Reading `json` and `jsonb`. Both are text, and a part of canonical text is canonical, so one code serves both. */
import { DatabaseError } from '../../../storage/database-error.js';
import { listOf } from '../../types/array.js';
import { invalidParameter } from '../../types/errors.js';
import { jsonKind, jsonMembers, jsonParts, unquoteJson } from '../../types/json-text.js';
import { toJsonb } from '../../types/json-tree.js';
import { arrayOf, definitionOf, elementOf } from '../../types/registry.js';
import { ANY_ELEMENT, INTEGER, JSON_TEXT, JSONB, RECORD, type SqlType, TEXT } from '../../types/sql-type.js';
import type { Environment, SqlArray, Value } from '../../types/value.js';
import { stackArrays } from '../constructors.js';
import { immutable, nonStrict, setReturning, stable, variadic } from '../define.js';
import type { CallSite, FunctionDefinition } from '../definition.js';

export const JSON_TYPES = [
  ['json', JSON_TEXT],
  ['jsonb', JSONB],
] as const;

function member(json: string, key: string): string | null {
  if (jsonKind(json) !== 'object') return null;
  const parts = jsonParts(json);
  for (let i = parts.length - 2; i >= 0; i -= 2) if (unquoteJson(parts[i]) === key) return parts[i + 1];
  return null;
}

function element(json: string, index: number): string | null {
  return jsonKind(json) === 'array' ? (jsonParts(json).at(index) ?? null) : null;
}

/** NaN unless the step of a path is an integer. */
export function pathIndex(step: string): number {
  return /^\s*[+-]?\d+$/.test(step) ? Number(step) : NaN;
}

function follow(json: Value, path: readonly Value[]): string | null {
  let current = json as string | null;
  for (const step of path as (string | null)[]) {
    if (current === null || step === null) return null;
    current =
      jsonKind(current) === 'array' && !Number.isNaN(pathIndex(step))
        ? element(current, pathIndex(step))
        : member(current, step);
  }
  return current && current.trim();
}

function asText(json: string | null): string | null {
  if (json === null || json === 'null') return null;
  return json[0] === '"' ? unquoteJson(json) : json;
}

/** Returns the text if it is of the kind. The messages are for a scalar and for the other kind of container. */
function expect(kind: 'object' | 'array', json: string, forScalar: string, forContainer: string): string {
  const actual = jsonKind(json);
  if (actual !== kind) throw invalidParameter(actual === 'object' || actual === 'array' ? forContainer : forScalar);
  return json;
}

/** Each of these has one form that gives JSON and one that gives text. */
function extractors(prefix: string, type: SqlType, returns: SqlType): FunctionDefinition[] {
  const [arrow, suffix, convert] =
    returns === TEXT ? ['>>', '_text', asText] : ['>', '', (json: string | null) => json];
  const elements = (json: string): string[] => {
    const called = `cannot call json_array_elements${suffix} on a`;
    const messages =
      type === JSONB
        ? ['cannot extract elements from a scalar', 'cannot extract elements from an object']
        : [`${called} scalar`, `${called} non-array`];
    return jsonParts(expect('array', json, messages[0], messages[1]));
  };
  const members = (json: string): [string, string][] => {
    const called = `cannot call jsonb_each${suffix} on a non-object`;
    const messages =
      type === JSONB ? [called, called] : ['cannot deconstruct a scalar', 'cannot deconstruct an array as an object'];
    return jsonMembers(expect('object', json, messages[0], messages[1]));
  };
  const columns = [
    { name: 'key', type: TEXT },
    { name: 'value', type: returns },
  ];
  return [
    immutable(`-${arrow}`, [type, TEXT], returns, (json: string, key: string) => convert(member(json, key))),
    // PostgreSQL treats a jsonb scalar as an array of one.
    immutable(`-${arrow}`, [type, INTEGER], returns, (json: string, index: number) =>
      convert(element(type === JSONB && !'[{'.includes(json[0]) ? `[${json}]` : json, index)),
    ),
    immutable(`#${arrow}`, [type, arrayOf(TEXT)], returns, (json: string, path: SqlArray) =>
      convert(follow(json, path.elements)),
    ),
    variadic('immutable', `${prefix}_extract_path${suffix}`, [type, TEXT], returns, ([json, ...path]) =>
      convert(follow(json, path)),
    ),
    {
      ...setReturning(`${prefix}_array_elements${suffix}`, [type], returns, (json: string) =>
        elements(json).map(convert),
      ),
      columnName: 'value',
    },
    {
      ...setReturning(`${prefix}_each${suffix}`, [type], { ...RECORD, fields: columns }, (json: string) =>
        members(json).map(([key, value]) => [key, convert(value)]),
      ),
      columns,
    },
  ];
}

/** As `json_to_record` reads a field: a JSON array becomes a SQL array, and anything else goes through its text. */
function toSql(json: string | null, type: SqlType, environment: Environment): Value {
  if (json === null || json === 'null') return null;
  if (type.oid === JSON_TEXT.oid || type.oid === JSONB.oid) return definitionOf(type).parse(json, environment);
  const element = elementOf(type);
  if (!element || json[0] === '"') return definitionOf(type).parse(asText(json)!, environment);
  if (json[0] !== '[') throw new DatabaseError('22P02', 'expected JSON array');
  const parts = jsonParts(json);
  if (!parts[0]?.startsWith('[')) return listOf(parts.map((part) => toSql(part, element, environment)));
  return stackArrays(
    parts.map((part) => (toSql(part, type, environment) as SqlArray | null) ?? listOf([])),
    'malformed JSON array',
  );
}

/** One column of `json_to_record`. The third argument only lends its type. */
function recordField(json: string | null, key: string, _: Value, environment: Environment, site: CallSite): Value {
  if (json === null) return null;
  const object = expect(
    'object',
    json,
    'cannot call populate_composite on a scalar',
    'cannot call populate_composite on an array',
  );
  return toSql(member(object, key), site.type, environment);
}

function stripNulls(json: string): string {
  const kind = jsonKind(json);
  if (kind === 'array') return `[${jsonParts(json).map(stripNulls).join(',')}]`;
  if (kind !== 'object') return kind === 'string' ? JSON.stringify(unquoteJson(json.trim())) : json.trim();
  const kept = jsonMembers(json).filter(([, value]) => value !== 'null');
  return `{${kept.map(([key, value]) => `${JSON.stringify(key)}:${stripNulls(value)}`).join(',')}}`;
}

function pretty(json: string, indent: string): string {
  const inner = `${indent}    `;
  if (json[0] !== '[' && json[0] !== '{') return json;
  const lines =
    json[0] === '['
      ? jsonParts(json).map((value) => pretty(value, inner))
      : jsonMembers(json).map(([key, value]) => `${JSON.stringify(key)}: ${pretty(value, inner)}`);
  return `${json[0]}${lines.map((line) => `\n${inner}${line}`).join(',')}\n${indent}${json.at(-1)}`;
}

export const JSON_ACCESS: readonly FunctionDefinition[] = [
  ...JSON_TYPES.flatMap(([prefix, type]) => [
    ...extractors(prefix, type, type),
    ...extractors(prefix, type, TEXT),
    nonStrict(stable('json_record_field', [type, TEXT, ANY_ELEMENT], ANY_ELEMENT, recordField)),
    immutable(`${prefix}_typeof`, [type], TEXT, jsonKind),
    immutable(
      `${prefix}_array_length`,
      [type],
      INTEGER,
      (json: string) =>
        jsonParts(
          expect('array', json, 'cannot get array length of a scalar', 'cannot get array length of a non-array'),
        ).length,
    ),
    setReturning(`${prefix}_object_keys`, [type], TEXT, (json: string) => {
      const called = `cannot call ${prefix}_object_keys on`;
      return jsonMembers(expect('object', json, `${called} a scalar`, `${called} an array`)).map(([key]) => key);
    }),
    immutable(`${prefix}_strip_nulls`, [type], type, (json: string) =>
      type === JSONB ? toJsonb(stripNulls(json)) : stripNulls(json),
    ),
  ]),
  immutable('jsonb_pretty', [JSONB], TEXT, (json: string) => pretty(json, '')),
];
