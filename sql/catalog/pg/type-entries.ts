/** What `pg_type` lists: the registry's types, the pseudo-types of signatures, enums and the row types of relations. */
import { BUILT_IN_TYPES, definitionOf, elementOf } from '../../types/registry.js';
import { NAME, type SqlType } from '../../types/sql-type.js';
import type { Inventory } from './inventory.js';

export interface TypeEntry {
  readonly oid: number;
  readonly name: string;
  readonly schema: string;
  /** `typtype`. */
  readonly kind: 'b' | 'c' | 'e' | 'p';
  readonly category: string;
  readonly length: number;
  readonly preferred?: boolean;
  readonly elementOid?: number;
  readonly arrayOid?: number;
  /** The start of the names of its input and output functions. */
  readonly functionPrefix: string;
  /** Of a type in the registry. */
  readonly type?: SqlType;
}

export const DEFAULT_COLLATION = 100;
const C_COLLATION = 950;

export const COLLATIONS: readonly { readonly oid: number; readonly name: string }[] = [
  { oid: DEFAULT_COLLATION, name: 'default' },
  { oid: C_COLLATION, name: 'C' },
  { oid: 951, name: 'POSIX' },
  { oid: 12340, name: 'ucs_basic' },
];

const PSEUDO_TYPES = {
  cstring: 2275,
  any: 2276,
  trigger: 2279,
  internal: 2281,
  anyelement: 2283,
  anynonarray: 2776,
  anyenum: 3500,
  event_trigger: 3838,
  anycompatible: 5077,
  anycompatiblearray: 5078,
};

/** `int4in`, but `date_in`. */
const UNDERSCORED =
  /^(date|time|timetz|timestamp|timestamptz|interval|numeric|uuid|jsonb?|jsonpath|inet|cidr|record|void|any.*|pg_.*)$/;

export const BUILT_IN_ENTRIES: readonly TypeEntry[] = [
  ...BUILT_IN_TYPES.map(({ oid, name, category, length, preferred, element, arrayOid }): TypeEntry => {
    const isPseudo = category === 'P' || category === 'X' || name === '_record';
    return {
      oid,
      name,
      schema: 'pg_catalog',
      kind: isPseudo ? 'p' : 'b',
      category: name === '_record' ? 'P' : category,
      length,
      preferred,
      elementOid: element?.oid,
      arrayOid,
      functionPrefix: name.startsWith('_') ? 'array_' : UNDERSCORED.test(name) ? `${name}_` : name,
      type: { oid, modifier: -1 },
    };
  }),
  ...Object.entries(PSEUDO_TYPES).map(([name, oid]): TypeEntry => ({
    oid,
    name,
    schema: 'pg_catalog',
    kind: 'p',
    category: 'P',
    length: 4,
    functionPrefix: `${name}_`,
  })),
];

export function typeEntries(inventory: Inventory): ReadonlyMap<number, TypeEntry> {
  return inventory.once('types', () => {
    const enums = inventory.enums.flatMap(({ oid, arrayOid, name, schema }): TypeEntry[] => [
      { oid, name, schema, kind: 'e', category: 'E', length: 4, arrayOid, functionPrefix: 'enum_' },
      {
        oid: arrayOid,
        name: `_${name}`,
        schema,
        kind: 'b',
        category: 'A',
        length: -1,
        elementOid: oid,
        functionPrefix: 'array_',
      },
    ]);
    const rows = inventory
      .relationsOfKind('rvmp')
      .filter(({ definition }) => definition.kind !== 'system')
      .map(({ oid, name, schema }): TypeEntry => ({
        oid,
        name,
        schema,
        kind: 'c',
        category: 'C',
        length: -1,
        functionPrefix: 'record_',
      }));
    return new Map([...BUILT_IN_ENTRIES, ...enums, ...rows].map((entry) => [entry.oid, entry]));
  });
}

/** Zero for a type that has no collation. */
export function collationOf(type: SqlType): number {
  const base = elementOf(type) ?? type;
  return base.oid === NAME.oid ? C_COLLATION : definitionOf(base).category === 'S' ? DEFAULT_COLLATION : 0;
}

const DOUBLE_ALIGNED = /^_?(int8|float8|time|timetz|timestamp|timestamptz|interval|pg_lsn|record|anyarray)$/;

/** How PostgreSQL lays out the values of a type. Nothing here depends on it, but tools show it. */
export function layoutOf({ name, length }: Pick<TypeEntry, 'name' | 'length'>): {
  byValue: boolean;
  alignment: string;
  storage: string;
} {
  const isByteAligned = length === 1 || length === -2 || name === 'name' || name === 'uuid';
  return {
    byValue: [1, 2, 4, 8].includes(length),
    alignment: DOUBLE_ALIGNED.test(name) ? 'd' : isByteAligned ? 'c' : length === 2 || length === 6 ? 's' : 'i',
    storage: length !== -1 || name.endsWith('vector') ? 'p' : /^(numeric|inet|cidr)$/.test(name) ? 'm' : 'x',
  };
}
