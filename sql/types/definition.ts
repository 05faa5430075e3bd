import type { CellReader, CellWriter } from './ordered-bytes.js';
import type { SqlType } from './sql-type.js';
import type { Environment, Value } from './value.js';

/** What a type does with its modifier, as in `varchar(10)`. */
export interface ModifierRules<T = Value> {
  /** From the numbers as written. */
  encode(written: readonly number[]): number;
  /** The type's whole name. */
  format(modifier: number): string;
  apply(value: T, modifier: number, explicit: boolean): T;
}

/** A value as ordered bytes, alone or inside an array. See `CellWriter`. */
export interface Packing<T = Value> {
  /** It writes no details. */
  readonly exact: boolean;
  write(value: T, writer: CellWriter): void;
  read(reader: CellReader): T;
}

/** Everything about one type, whose values are `T`. No method is called with NULL. */
export interface TypeDefinition<T = Value> {
  readonly oid: number;
  /** As in `pg_type`: `int4`. */
  readonly name: string;
  /** As in messages, where that differs: `integer`. */
  readonly displayName?: string;
  /** `typarray`, where there is one. */
  readonly arrayOid?: number;
  /** `typcategory`, `typispreferred` and `typlen`. */
  readonly category: string;
  readonly preferred: boolean;
  readonly length: number;
  /** Of an array type. `elementOf` also keeps the modifier. */
  readonly element?: SqlType;
  /**
   * How a value is one double in a vector. `integer`: the value is a number or bigint ordered as such (dates and
   * timestamps too). `decimal`: its digits. Absent: it is not.
   */
  readonly numberForm?: 'boolean' | 'integer' | 'float' | 'decimal';
  readonly modifiers?: ModifierRules<T>;
  readonly packing: Packing<T>;
  /** Text and binary input do not round, pad or check for the modifier: see `applyModifier`. */
  parse(text: string, environment: Environment): T;
  format(value: T, environment: Environment): string;
  receive(bytes: Buffer): T;
  send(value: T): Uint8Array;
  /** Absent, with `key`, for a type without order and equality. */
  readonly compare?: (a: T, b: T) => number;
  /** The same for equal values and only for them, under the equality of `Map`. */
  readonly key?: (value: T) => string | number | bigint | boolean;
}

/** Checks a definition against its own kind of value, then forgets that kind. */
export function defineType<T extends Value>(definition: TypeDefinition<T>): TypeDefinition {
  return definition as unknown as TypeDefinition;
}
