/** What `pg_proc` and `pg_operator` list. Their oids follow the order of the registry, and so may differ by release. */
import type { FunctionDefinition } from '../../functions/definition.js';
import { FUNCTIONS } from '../../functions/registry.js';
import { BUILT_IN_TYPES } from '../../types/registry.js';
import { BOOLEAN, BYTEA } from '../../types/sql-type.js';
import { groupBy } from './group-by.js';
import { BUILT_IN_ENTRIES } from './type-entries.js';

export interface Routine {
  readonly oid: number;
  readonly name: string;
  readonly parameters: readonly number[];
  readonly returns: number;
  /** Absent for what is part of a type: its comparisons, input and output. */
  readonly definition?: FunctionDefinition;
}

/** Tools take lower oids than 16384 for built in. */
const FIRST_OID = 7000;
const [CSTRING, INTERNAL, ANY_ARRAY, RECORD, ANY_ENUM] = [2275, 2281, 2277, 2249, 3500];

function numbered(routines: readonly Omit<Routine, 'oid'>[]): ReadonlyMap<number, Routine> {
  return new Map(routines.map((routine, place) => [FIRST_OID + place, { ...routine, oid: FIRST_OID + place }]));
}

const registered = FUNCTIONS.map((definition) => {
  const { name, parameters, returns } = definition;
  return { name, parameters: parameters.map(({ oid }) => oid), returns: returns.oid, definition };
});

const isOperator = ({ name }: { name: string }): boolean => !/^\w/.test(name);

/** Drivers tell arrays, enums and rows by the names of these. */
const inputAndOutput = [
  ...new Map([
    ...BUILT_IN_ENTRIES.map(({ functionPrefix, oid }) => [functionPrefix, oid] as const),
    ['array_', ANY_ARRAY],
    ['record_', RECORD],
    ['enum_', ANY_ENUM],
  ]),
].flatMap(([prefix, type]) => [
  { name: `${prefix}in`, parameters: [CSTRING], returns: type },
  { name: `${prefix}out`, parameters: [type], returns: CSTRING },
  { name: `${prefix}recv`, parameters: [INTERNAL], returns: type },
  { name: `${prefix}send`, parameters: [type], returns: BYTEA.oid },
]);

/** The types that have an order. Two pseudo-types stand for all arrays and all enums. */
export const ORDERED_TYPES: readonly { readonly oid: number; readonly name: string }[] = [
  ...BUILT_IN_TYPES.filter(({ compare, name, category }) => compare && name[0] !== '_' && !'PX'.includes(category)),
  { oid: ANY_ARRAY, name: 'array' },
  { oid: ANY_ENUM, name: 'enum' },
];

const comparisons = ORDERED_TYPES.flatMap(({ oid }) =>
  ['=', '<>', '<', '<=', '>', '>='].map((name) => ({ name, parameters: [oid, oid], returns: BOOLEAN.oid })),
);

export const PROCEDURES = numbered([
  ...inputAndOutput,
  { name: 'array_subscript_handler', parameters: [INTERNAL], returns: INTERNAL },
  ...registered.filter((routine) => !isOperator(routine)),
]);

export const OPERATORS = numbered([...comparisons, ...registered.filter(isOperator)]);

const proceduresByName = groupBy(PROCEDURES.values(), ({ name }) => name);

export function proceduresNamed(name: string): readonly Routine[] {
  return proceduresByName.get(name) ?? [];
}

export function operatorsNamed(name: string): readonly Routine[] {
  return [...OPERATORS.values()].filter((operator) => operator.name === name);
}
