import type { Transaction } from '../../txn/transaction.js';
import type { ParsedStatement } from '../bind/parse.js';
import type { SessionCommand } from '../statements/session/session-command.js';
import type { Statement } from '../statements/statement.js';
import type { SqlType } from '../types/sql-type.js';

/** Everything that decides what the names in a statement mean. A session keeps one object for as long as it holds. */
export interface NameScope {
  /** Stands for the database, the role and the search path. */
  readonly key: string;
  readonly entriesVersion: number;
  readonly changedEntries: Transaction['changedEntries'];
}

/** One statement, ready to run. It never changes, and sessions may share it. An empty statement has no `parsed`. */
export interface Prepared {
  readonly parsed: ParsedStatement | undefined;
  readonly command: SessionCommand | undefined;
  /** Absent for a session command, except that DECLARE has its query here. */
  readonly statement: Statement | undefined;
  readonly parameterTypes: readonly SqlType[];
  readonly scope: NameScope;
}

export function isSameScope(a: NameScope, b: NameScope): boolean {
  return a === b || (a.entriesVersion === b.entriesVersion && a.changedEntries === b.changedEntries && a.key === b.key);
}
