import type { ReferenceKind } from './object-reference.js';

/**
 * SQL values in JavaScript. All are immutable plain data, so that plans and results can cross threads.
 *
 *   boolean                          boolean
 *   smallint, integer, oid, reg*     number
 *   tid                              number; see tid.ts
 *   bigint                           number when it is a safe integer, else bigint; never -0
 *   real, double precision           number
 *   numeric                          Decimal
 *   text, varchar, char, name, json  string; char(n) with its padding
 *   date                             days since 2000-01-01; the infinities are the ends of int32
 *   timestamp, timestamptz           microseconds since 2000-01-01, as bigint is; the infinities are the ends of int64
 *   time                             microseconds since midnight
 *   timetz                           ZonedTime
 *   inet, cidr, jsonpath             string, in one canonical form
 *   interval                         Interval
 *   bytea                            Uint8Array
 *   uuid, jsonb, "char", void        string, as it is printed
 *   enums                            the label's key, a number
 *   arrays                           SqlArray
 *   record                           an array of the fields' values
 */
export type Value =
  null | boolean | number | bigint | string | Decimal | Interval | Uint8Array | SqlArray | readonly Value[];

/** `digits / 10^scale`, where `scale >= 0` is also the number of decimals shown. */
export interface Decimal {
  readonly digits: bigint;
  readonly scale: number;
  readonly special?: 'NaN' | 'Infinity' | '-Infinity';
}

export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly microseconds: number | bigint;
}

/** Elements in row-major order. An empty array has no dimensions. */
export interface SqlArray {
  readonly elements: readonly Value[];
  readonly dimensions: readonly { readonly lower: number; readonly length: number }[];
}

/** The names of the objects that values of the `reg*` types refer to, under a session's search path. */
export interface ObjectNames {
  /** Throws if there is no such object. */
  oidOf(kind: ReferenceKind, text: string): number;
  nameOf(kind: ReferenceKind, oid: number): string | undefined;
}

/** What evaluation may depend on besides its arguments. Plain data, fixed for one statement. */
export interface Environment {
  readonly timeZone: string;
  readonly dateStyle: string;
  readonly intervalStyle: string;
  readonly extraFloatDigits: number;
  /** As timestamptz values. */
  readonly transactionStart: number;
  readonly statementStart: number;
  /** The exception: it does not travel to workers. */
  readonly objects?: ObjectNames;
}
