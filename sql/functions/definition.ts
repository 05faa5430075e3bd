import type { Authority } from '../access/authority.js';
import type { CatalogReader } from '../catalog/pg/catalog-reader.js';
import type { Patient } from '../evaluate/effort.js';
import type { Identity } from '../session/identity.js';
import type { Int64 } from '../types/integer.js';
import type { ReadLog } from '../execute/read-tracking.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';

interface Signature {
  /** An operator's name is its symbol (`+`, `~~`). Comparisons are not here: they come from the type's order. */
  readonly name: string;
  /** May hold the pseudo-types (`anyelement`, `anyarray`, `"any"` …), which `resolveCall` settles. */
  readonly parameters: readonly SqlType[];
  /** The last parameter may repeat. */
  readonly variadic?: boolean;
  readonly returns: SqlType;
  /** Decides the types at a call where the pseudo-types cannot express the rule. */
  readonly settle?: (actual: readonly SqlType[]) => CallSite;
}

/** The actual types at one call. */
export interface CallSite {
  readonly argumentTypes: readonly SqlType[];
  readonly type: SqlType;
}

/** Sequences are named by their oids. */
export interface SequenceAccess {
  next(oid: number): Int64;
  set(oid: number, value: Int64, called: boolean): Int64;
  current(oid: number): Int64;
  last(): Int64;
  /** The qualified name of the sequence that a column owns. */
  ownedBy(table: string, column: string): string | null;
}

/** What functions can ask of the session. It exists on the coordinator only. */
export interface SessionAccess extends Patient {
  readonly identity: Identity;
  readonly authority: Authority;
  readonly database: string;
  readonly processId: number;
  readonly sequences: SequenceAccess;
  /** Fires when the statement is cancelled. */
  readonly signal: AbortSignal;
  readonly objects: CatalogReader;
  /** Present in the session of a live query. */
  readonly reads?: ReadLog;
  /** The schemas of the search path that exist, in its order. */
  visibleSchemas(): readonly string[];
  setting(name: string): string | undefined;
  changeSetting(name: string, value: string | null, local: boolean): string;
  maySet(name: string): boolean;
  /** For ALTER ROLE: a setting's proper name, and the value that SET would give it. Without items, it has none. */
  storedSetting(name: string, items: readonly string[] | 'current' | undefined): { name: string; value?: string };
  advisoryLock(
    key: string,
    options: { shared: boolean; wait: boolean; scope: 'session' | 'transaction' },
  ): boolean | Promise<boolean>;
  advisoryUnlock(key: string, shared: boolean): boolean;
  advisoryUnlockAll(): void;
  notify(channel: string, payload: string): void;
}

export interface CallContext {
  readonly environment: Environment;
  /** Present for functions with `needs`. */
  readonly session?: SessionAccess;
}

export interface ScalarFunction extends Signature {
  readonly kind: 'scalar';
  readonly volatility: 'immutable' | 'stable' | 'volatile';
  /** NULL in, NULL out, without a call. */
  readonly strict: boolean;
  /** `session`: runs on the coordinator. `waiting`: does too, and may return a promise. */
  readonly needs?: 'session' | 'waiting';
  /** `args` is reused by the caller. */
  run(args: readonly Value[], context: CallContext, site: CallSite): Value | Promise<Value>;
  /** The same, with the arguments one by one, then the `Environment` and the `CallSite`. */
  readonly body?: (...args: never[]) => Value;
}

export interface SetFunction extends Signature {
  readonly kind: 'set';
  /** It runs on the coordinator. */
  readonly needs?: 'session';
  /** Set if it returns several columns: each yielded value is then an array of them. */
  readonly columns?: readonly { readonly name: string; readonly type: SqlType }[];
  /** What its only column is called in FROM, where that is not the function's name. */
  readonly columnName?: string;
  /** Not called with NULL arguments, which give no rows. */
  run(args: readonly Value[], context: CallContext, site: CallSite): Iterable<Value>;
}

/** States are plain data. `step` and `combine` may change their first argument and return it. */
export interface AggregateFunction<State = unknown> extends Signature {
  readonly kind: 'aggregate';
  /** Rows with a NULL argument are skipped. */
  readonly strict: boolean;
  /** An ordered-set aggregate: so many arguments are direct, and the rest come from WITHIN GROUP, in that order. */
  readonly directArguments?: number;
  start(site: CallSite): State;
  step(state: State, args: readonly Value[], context: CallContext, site: CallSite): State;
  combine(state: State, later: State, site: CallSite): State;
  /** Leaves the state as it is. */
  finish(state: State, context: CallContext, site: CallSite): Value;
}

/** Only a signature: the window operator computes these. */
export interface WindowFunction extends Signature {
  readonly kind: 'window';
}

export type FunctionDefinition = ScalarFunction | SetFunction | AggregateFunction | WindowFunction;
