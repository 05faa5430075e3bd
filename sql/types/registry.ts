/**
 * The table of types. A `SqlType` is plain data that plans carry between threads; its `TypeDefinition` is the code:
 * text and binary forms, order, modifier and packing. To add a type, define it in a file of its own and list it
 * here. Its array type, its casts through text and its column codec follow from the definition.
 */
import { DatabaseError } from '../../storage/database-error.js';
import { arrayDefinition } from './array.js';
import { BOOLEAN_TYPE } from './boolean.js';
import { BYTEA_TYPE } from './bytea.js';
import { CATALOG_TYPES } from './catalog-types.js';
import { DATETIME_TYPES } from './datetime.js';
import type { TypeDefinition } from './definition.js';
import { enumDefinition } from './enum.js';
import { DOUBLE_TYPE, REAL_TYPE } from './float.js';
import { CIDR_TYPE, INET_TYPE } from './inet.js';
import { INTEGER_TYPES } from './integer.js';
import { INTERVAL_TYPE, intervalWithFields } from './interval.js';
import { JSON_PATH_TYPE } from './json-path.js';
import { JSON_TYPE, JSONB_TYPE } from './json.js';
import { NUMERIC_TYPE } from './numeric.js';
import { REFERENCE_TYPES } from './object-reference.js';
import { recordDefinition } from './record.js';
import { INTERVAL, RECORD, type Enumeration, type SqlType } from './sql-type.js';
import { TEXT_TYPES } from './text.js';
import { TID_TYPE } from './tid.js';
import { UUID_TYPE } from './uuid.js';
import type { Value } from './value.js';
import { ZONED_TIME_TYPE } from './zoned-time.js';

export type { TypeDefinition } from './definition.js';

const BASE_TYPES: readonly TypeDefinition[] = [
  BOOLEAN_TYPE,
  ...INTEGER_TYPES,
  REAL_TYPE,
  DOUBLE_TYPE,
  NUMERIC_TYPE,
  ...TEXT_TYPES,
  BYTEA_TYPE,
  UUID_TYPE,
  TID_TYPE,
  ...DATETIME_TYPES,
  INTERVAL_TYPE,
  JSON_TYPE,
  JSONB_TYPE,
  recordDefinition(),
  INET_TYPE,
  CIDR_TYPE,
  ZONED_TIME_TYPE,
  JSON_PATH_TYPE,
  ...REFERENCE_TYPES,
  ...CATALOG_TYPES,
];

export const BUILT_IN_TYPES: readonly TypeDefinition[] = BASE_TYPES.flatMap((base) =>
  base.arrayOid ? [base, arrayDefinition({ oid: base.oid, modifier: -1 }, base)] : [base],
);

const byOid = new Map(BUILT_IN_TYPES.map((definition) => [definition.oid, definition]));
const byName = new Map(BUILT_IN_TYPES.map((definition) => [definition.name, definition]));
/** The definitions that depend on more than the oid. */
const derived = new WeakMap<SqlType, TypeDefinition>();

function derive(type: SqlType): TypeDefinition {
  if (!type.fields) return intervalWithFields(type.modifier);
  const record = recordDefinition(type.fields.map((field) => definitionOf(field.type)));
  return type.oid === RECORD.oid ? record : arrayDefinition({ ...RECORD, fields: type.fields }, record);
}

const enums = new WeakMap<Enumeration, readonly [TypeDefinition, TypeDefinition]>();

function enumOrItsArray(oid: number, enumeration: Enumeration): TypeDefinition {
  let pair = enums.get(enumeration);
  if (!pair) {
    const element = enumDefinition(enumeration);
    enums.set(
      enumeration,
      (pair = [element, arrayDefinition({ oid: element.oid, modifier: -1, enumeration }, element)]),
    );
  }
  return pair[oid === enumeration.oid ? 0 : 1];
}

export function definitionOf(type: SqlType): TypeDefinition {
  if (type.enumeration) return enumOrItsArray(type.oid, type.enumeration);
  if (type.fields || (type.oid === INTERVAL.oid && type.modifier >= 0)) {
    let definition = derived.get(type);
    if (!definition) derived.set(type, (definition = derive(type)));
    return definition;
  }
  const definition = byOid.get(type.oid);
  if (!definition) throw new DatabaseError('42704', `type with OID ${type.oid} does not exist`);
  return definition;
}

/** By the name in `pg_type`, with the modifiers as written: `numeric`, [15, 2]. Undefined if there is none. */
export function typeNamed(name: string, modifiers: readonly number[] = []): SqlType | undefined {
  const definition = byName.get(name);
  if (!definition) return undefined;
  if (modifiers.length === 0) return { oid: definition.oid, modifier: -1 };
  if (!definition.modifiers) throw new DatabaseError('42601', `type modifier is not allowed for type "${name}"`);
  return { oid: definition.oid, modifier: definition.modifiers.encode(modifiers) };
}

/** An array of arrays has their type, with one more dimension. */
export function arrayOf(element: SqlType): SqlType {
  const definition = definitionOf(element);
  if (definition.element) return element;
  if (!definition.arrayOid)
    throw new DatabaseError('42704', `could not find array type for data type ${typeName(element)}`);
  return { ...element, oid: definition.arrayOid };
}

/** With the array's modifier. Undefined for a type that is no array. */
export function elementOf(array: SqlType): SqlType | undefined {
  const { element } = definitionOf(array);
  return element && array.modifier >= 0 ? { ...element, modifier: array.modifier } : element;
}

export function withoutModifier(type: SqlType): SqlType {
  return type.modifier < 0 ? type : { ...type, modifier: -1 };
}

/** As `format_type` prints it: `character varying(10)`. */
export function typeName(type: SqlType): string {
  const { modifiers, displayName, name } = definitionOf(type);
  return modifiers && type.modifier >= 0 ? modifiers.format(type.modifier) : (displayName ?? name);
}

/** Rounds, pads or checks a value for the type's modifier. An explicit cast truncates text instead of failing. */
export function applyModifier(type: SqlType, value: Value, explicit: boolean): Value {
  if (type.modifier < 0 || value === null) return value;
  const { modifiers } = definitionOf(type);
  return modifiers ? modifiers.apply(value, type.modifier, explicit) : value;
}

/** For code that needs an order which the binder cannot vouch for, such as that of an array's elements. */
export function orderOf(type: SqlType): (a: Value, b: Value) => number {
  const { compare } = definitionOf(type);
  if (compare) return compare;
  throw new DatabaseError(
    '42883',
    `could not identify a comparison function for type ${typeName(withoutModifier(type))}`,
  );
}
