import type { DatabaseError, ErrorFields } from '../../storage/database-error.js';
import type { ResultColumn } from '../bind/bound-statement.js';
import type { EncodedRows, Row, RowFormat } from '../execute/query.js';
import type { StatementContext } from '../statements/statement.js';
import type { Environment } from '../types/value.js';

export type NoticeSeverity = 'NOTICE' | 'WARNING' | 'INFO';

/** What a front end needs in order to send a portal's rows. */
export interface ResultShape {
  readonly columns: readonly ResultColumn[] | undefined;
  /** For each column, whether the client wants it in binary. A missing entry means text. */
  readonly binary: readonly boolean[];
}

export interface Peer {
  readonly address: string;
  readonly port: number;
  readonly localAddress: string;
  readonly localPort: number;
  readonly tls?: { readonly version: string; readonly cipher: string };
}

/** The client's side of a session. */
export interface FrontEnd extends Pick<StatementContext, 'copyIn' | 'copyOut'> {
  /** Absent where the client has no network address. */
  readonly peer?: Peer;
  /** The form of `EncodedRows` that it can send as they are, if any. */
  rowFormat(shape: ResultShape): RowFormat | undefined;
  /** Comes before the rows of each statement in a query string. */
  describe(shape: ResultShape): void;
  /** Returns a promise when the client should catch up, or other clients should have a turn. */
  rows(shape: ResultShape, rows: Row[] | EncodedRows, environment: Environment): Promise<void> | undefined;
  /** A statement has ended. An empty one has no tag. */
  complete(tag: string | undefined): void;
  /** A portal has reached its row limit. */
  suspend(): void;
  /** Called between the statements of a query string. The promise is as for `rows`. */
  pace(): Promise<void> | undefined;
  notice(severity: NoticeSeverity, code: string, message: string, fields?: ErrorFields): void;
  /** A setting that clients follow has a new value. */
  settingChanged(name: string, value: string): void;
  notification(processId: number, channel: string, payload: string): void;
  /** The server ends the session. The front end says why, and closes the session once no call is in progress. */
  terminate(reason: DatabaseError): void;
}
