import type { SqlType } from '../types/sql-type.js';
import type { FunctionDefinition } from './definition.js';

/** Names one overload in every thread, as in `+(23,23)`. */
export type FunctionId = string & { readonly brand: 'FunctionId' };

export interface ResolvedCall {
  readonly id: FunctionId;
  readonly definition: FunctionDefinition;
  /** What each argument must be cast to, with pseudo-types settled. */
  readonly argumentTypes: readonly SqlType[];
  readonly type: SqlType;
}

export declare function functionById(id: FunctionId): FunctionDefinition;

/** PostgreSQL's choice among overloads, for functions and operators. Throws 42883 or 42725. */
export declare function resolveCall(
  form: 'function' | 'operator',
  name: string,
  argumentTypes: readonly SqlType[],
): ResolvedCall;

/** The type in which PostgreSQL compares the two, or undefined if it cannot. */
export declare function comparisonType(left: SqlType, right: SqlType): SqlType | undefined;

/** The rule of UNION, CASE and COALESCE. Throws 42804, naming the construct. */
export declare function commonType(construct: string, types: readonly SqlType[]): SqlType;
