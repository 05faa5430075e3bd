import type { ParsedStatement } from '../../bind/parse.js';
import type { SqlType } from '../../types/sql-type.js';
import type { StatementContext } from '../statement.js';

export interface Assignment {
  readonly name: string;
  /** The items after TO, as written. Absent for DEFAULT and RESET. */
  readonly values?: readonly string[];
}

export interface FetchCommand {
  readonly kind: 'fetch';
  readonly name: string;
  readonly direction: 'forward' | 'backward' | 'absolute' | 'relative';
  /** Infinity for ALL. */
  readonly count: number;
  readonly move: boolean;
}

export interface ExecuteCommand {
  readonly kind: 'execute';
  readonly name: string;
  /** A SELECT of the arguments. */
  readonly arguments: ParsedStatement;
  /** For each argument, whether it is a quoted literal or NULL, which takes the type of its parameter. */
  readonly untyped: readonly boolean[];
}

/** A statement about the session itself, free of the parse tree. A missing `name` means ALL. */
export type SessionCommand =
  | { readonly kind: 'begin'; readonly tag: string; readonly modes: readonly Assignment[] }
  | { readonly kind: 'commit' | 'rollback'; readonly chain: boolean }
  | { readonly kind: 'savepoint' | 'release' | 'rollback to'; readonly name: string }
  | { readonly kind: 'set'; readonly tag: string; readonly local: boolean; readonly changes: readonly Assignment[] }
  | { readonly kind: 'set transaction'; readonly modes: readonly Assignment[] }
  | { readonly kind: 'set from current'; readonly name: string; readonly local: boolean }
  | { readonly kind: 'reset all' }
  | { readonly kind: 'show' | 'deallocate' | 'close' | 'unlisten'; readonly name: string | undefined }
  | {
      readonly kind: 'prepare';
      readonly name: string;
      readonly query: ParsedStatement;
      readonly parameterTypes: (context: StatementContext) => SqlType[];
    }
  | ExecuteCommand
  | {
      readonly kind: 'declare';
      readonly name: string;
      readonly query: ParsedStatement;
      readonly binary: boolean;
      readonly hold: boolean;
      readonly scroll: boolean;
    }
  | FetchCommand
  | { readonly kind: 'discard'; readonly target: 'ALL' | 'PLANS' | 'SEQUENCES' | 'TEMP' }
  | { readonly kind: 'listen'; readonly name: string }
  | { readonly kind: 'notify'; readonly name: string; readonly payload: string };
