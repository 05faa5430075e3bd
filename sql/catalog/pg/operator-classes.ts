/** What `pg_opclass` lists: for B-trees, a class for each ordered type, and those that order text for LIKE. */
import { definitionOf } from '../../types/registry.js';
import { CHAR, TEXT, VARCHAR } from '../../types/sql-type.js';
import type { IndexDefinition, IndexKey } from '../definitions.js';
import { ORDERED_TYPES } from './routines.js';

export const ACCESS_METHODS = { heap: 2, btree: 403, hash: 405 } as const;

const FIRST_OID = 10000;

export const OPERATOR_CLASSES = [
  ...ORDERED_TYPES.map(({ oid, name }) => ({ name: `${name}_ops`, type: oid, isDefault: oid !== VARCHAR.oid })),
  { name: 'text_pattern_ops', type: TEXT.oid, isDefault: false },
  { name: 'varchar_pattern_ops', type: TEXT.oid, isDefault: false },
  { name: 'bpchar_pattern_ops', type: CHAR.oid, isDefault: false },
].map((operatorClass, place) => ({ ...operatorClass, oid: FIRST_OID + place }));

export function operatorClassOf({ type, operatorClass }: IndexKey): number {
  const { name, element } = definitionOf(type);
  const family = element ? 'array' : type.enumeration ? 'enum' : type.oid === VARCHAR.oid ? 'text' : name;
  return OPERATOR_CLASSES.find(({ name }) => name === (operatorClass ?? `${family}_ops`))?.oid ?? 0;
}

/** Alluvium's own kinds of index show as what a dump can ask PostgreSQL for. */
export function methodOf({ method, keys, unique }: IndexDefinition): 'btree' | 'hash' {
  return method === 'hash' && keys.length === 1 && !unique ? 'hash' : 'btree';
}
