/**
 * The table of functions, operators and aggregates. Each file of this folder lists the definitions of one topic.
 *
 *   name and argument types  --resolveCall-->  id  --functionById-->  definition
 *            (binder)                        (plan)                  (any thread)
 *
 * A plan holds ids only, so it stays plain data, and every thread finds the same code behind an id.
 */
import { DatabaseError } from '../../storage/database-error.js';
import type { SqlType } from '../types/sql-type.js';
import { ADMINISTRATION_FUNCTIONS } from './administration.js';
import { AGGREGATES } from './aggregates/basic.js';
import { COLLECTING_AGGREGATES } from './aggregates/collections.js';
import { STATISTICAL_AGGREGATES } from './aggregates/statistics.js';
import { ARRAY_FUNCTIONS } from './arrays.js';
import { BINARY_FUNCTIONS } from './binary.js';
import { OBJECT_FUNCTIONS } from './catalog/objects.js';
import { PRIVILEGE_FUNCTIONS } from './catalog/privileges.js';
import { SERVER_FUNCTIONS } from './catalog/server.js';
import { SIZE_FUNCTIONS } from './catalog/sizes.js';
import { bareName } from './common-type.js';
import { CONSTRUCTORS } from './constructors.js';
import { DATETIME_ARITHMETIC } from './datetime/arithmetic.js';
import { CLOCK_FUNCTIONS } from './datetime/clock.js';
import { EXTRACT_FUNCTIONS } from './datetime/extract.js';
import { TRUNCATE_FUNCTIONS } from './datetime/truncate.js';
import { ZONED_TIME_FUNCTIONS } from './datetime/zoned-time.js';
import type { FunctionDefinition } from './definition.js';
import { ENUM_FUNCTIONS } from './enums.js';
import { FORMATTING_FUNCTIONS } from './formatting/functions.js';
import { JSON_ACCESS } from './json/access.js';
import { JSON_CONSTRUCTION } from './json/construction.js';
import { JSONB_OPERATORS } from './json/jsonb-operators.js';
import { JSON_PATH_FUNCTIONS } from './json/path-functions.js';
import { ARITHMETIC_FUNCTIONS } from './math/arithmetic.js';
import { FLOAT_FUNCTIONS } from './math/float.js';
import { NUMERIC_FUNCTIONS } from './math/numeric.js';
import { NETWORK_FUNCTIONS } from './network.js';
import { chooseOverloads, settleTypes } from './overloads.js';
import { SEQUENCE_FUNCTIONS } from './sequences.js';
import { SERIES_FUNCTIONS } from './series.js';
import { SESSION_FUNCTIONS } from './session.js';
import { LIKE_FUNCTIONS } from './text/like.js';
import { NORMALIZATION_FUNCTIONS } from './text/normalization.js';
import { QUOTING_FUNCTIONS } from './text/quoting.js';
import { REGEX_FUNCTIONS } from './text/regex.js';
import { STRING_FUNCTIONS } from './text/strings.js';
import { WINDOW_FUNCTIONS } from './window.js';

export { commonType, comparisonType } from './common-type.js';

/** Names one overload in every thread, as in `+(23,23)`. */
export type FunctionId = string & { readonly brand: 'FunctionId' };

export interface ResolvedCall {
  readonly id: FunctionId;
  readonly definition: FunctionDefinition;
  /** What each argument must be cast to, with pseudo-types settled. */
  readonly argumentTypes: readonly SqlType[];
  readonly type: SqlType;
}

export const FUNCTIONS: readonly FunctionDefinition[] = [
  ...ARITHMETIC_FUNCTIONS,
  ...FLOAT_FUNCTIONS,
  ...NUMERIC_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...LIKE_FUNCTIONS,
  ...DATETIME_ARITHMETIC,
  ...CLOCK_FUNCTIONS,
  ...EXTRACT_FUNCTIONS,
  ...TRUNCATE_FUNCTIONS,
  ...CONSTRUCTORS,
  ...SERIES_FUNCTIONS,
  ...SESSION_FUNCTIONS,
  ...SEQUENCE_FUNCTIONS,
  ...ENUM_FUNCTIONS,
  ...AGGREGATES,
  ...COLLECTING_AGGREGATES,
  ...STATISTICAL_AGGREGATES,
  ...ARRAY_FUNCTIONS,
  ...BINARY_FUNCTIONS,
  ...FORMATTING_FUNCTIONS,
  ...JSON_ACCESS,
  ...JSON_CONSTRUCTION,
  ...JSONB_OPERATORS,
  ...JSON_PATH_FUNCTIONS,
  ...NETWORK_FUNCTIONS,
  ...ZONED_TIME_FUNCTIONS,
  ...QUOTING_FUNCTIONS,
  ...REGEX_FUNCTIONS,
  ...OBJECT_FUNCTIONS,
  ...PRIVILEGE_FUNCTIONS,
  ...SERVER_FUNCTIONS,
  ...SIZE_FUNCTIONS,
  ...ADMINISTRATION_FUNCTIONS,
  ...NORMALIZATION_FUNCTIONS,
  ...WINDOW_FUNCTIONS,
];

function idOf({ name, parameters }: FunctionDefinition): FunctionId {
  return `${name}(${parameters.map(({ oid }) => oid).join(',')})` as FunctionId;
}

const byId = new Map<FunctionId, FunctionDefinition>();
const byName = new Map<string, FunctionDefinition[]>();
for (const definition of FUNCTIONS) {
  const id = idOf(definition);
  if (byId.has(id)) throw new Error(`${id} is defined twice`);
  byId.set(id, definition);
  byName.set(definition.name, [...(byName.get(definition.name) ?? []), definition]);
}

export function functionById(id: FunctionId): FunctionDefinition {
  const definition = byId.get(id);
  if (!definition) throw new Error(`${id} is not defined`);
  return definition;
}

function resolutionError(
  form: 'function' | 'operator',
  name: string,
  types: readonly SqlType[],
  ambiguous: boolean,
): DatabaseError {
  const names = types.map(bareName);
  const problem = ambiguous ? 'is not unique' : 'does not exist';
  const message =
    form === 'function'
      ? `function ${name}(${names.join(', ')}) ${problem}`
      : `operator ${problem}: ${[...names.slice(0, -1), name, names.at(-1)].join(' ')}`;
  const hint = ambiguous
    ? `Could not choose a best candidate ${form}. You might need to add explicit type casts.`
    : form === 'operator' && types.length === 1
      ? 'No operator matches the given name and argument type. You might need to add an explicit type cast.'
      : `No ${form} matches the given name and argument types. You might need to add explicit type casts.`;
  return new DatabaseError(ambiguous ? '42725' : '42883', message, { hint });
}

const MAX_REMEMBERED_CALLS = 4096;
/** Statements without parameters are bound anew each time, and ask for the same few calls. */
const remembered = new Map<string, ResolvedCall>();

/** PostgreSQL's choice among overloads, for functions and operators. Throws 42883 or 42725. */
export function resolveCall(
  form: 'function' | 'operator',
  name: string,
  argumentTypes: readonly SqlType[],
): ResolvedCall {
  let key = `${form} ${name}\0`;
  for (const { oid, modifier } of argumentTypes) key += modifier < 0 ? `${oid},` : `${oid}:${modifier},`;
  const known = remembered.get(key);
  const plain = argumentTypes.length <= 8 && argumentTypes.every((type) => !type.fields && !type.enumeration);
  if (known && plain) return known;

  const chosen = chooseOverloads(byName.get(name) ?? [], argumentTypes, form === 'operator');
  if (chosen.length !== 1) throw resolutionError(form, name, argumentTypes, chosen.length > 1);
  const [definition] = chosen;
  const call = { id: idOf(definition), definition, ...settleTypes(definition, argumentTypes) };
  if (remembered.size >= MAX_REMEMBERED_CALLS) remembered.clear();
  if (plain) remembered.set(key, call);
  return call;
}
