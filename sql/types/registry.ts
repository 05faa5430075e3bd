import type { SqlType } from './sql-type.js';
import type { Environment, Value } from './value.js';

/** Everything about one type. No method is called with NULL. */
export interface TypeDefinition {
  readonly oid: number;
  /** As in `pg_type`: `int4`. */
  readonly name: string;
  /** `typcategory`, `typispreferred` and `typlen`. */
  readonly category: string;
  readonly preferred: boolean;
  readonly length: number;
  /** Of an array type. */
  readonly element?: SqlType;
  /**
   * How a value is one double in a vector. `integer`: the value is a number or bigint ordered as such (dates and
   * timestamps too). `decimal`: its digits. Absent: it is not.
   */
  readonly numberForm?: 'boolean' | 'integer' | 'float' | 'decimal';
  /** Text and binary input ignore the modifier: see `applyModifier`. */
  parse(text: string, environment: Environment): Value;
  format(value: Value, environment: Environment): string;
  receive(bytes: Buffer): Value;
  send(value: Value): Uint8Array;
  /** Absent, with `key`, for a type without order and equality. */
  readonly compare?: (a: Value, b: Value) => number;
  /** The same for equal values and only for them, under the equality of `Map`. */
  readonly key?: (value: Value) => string | number | bigint | boolean;
}

export declare function definitionOf(type: SqlType): TypeDefinition;
/** By the name in `pg_type`, with the modifiers as written: `numeric`, [15, 2]. Undefined if there is none. */
export declare function typeNamed(name: string, modifiers?: readonly number[]): SqlType | undefined;
export declare function arrayOf(element: SqlType): SqlType;
/** As `format_type` prints it: `character varying(10)`. */
export declare function typeName(type: SqlType): string;
/** Rounds, pads or checks a value for the type's modifier. An explicit cast truncates text instead of failing. */
export declare function applyModifier(type: SqlType, value: Value, explicit: boolean): Value;
