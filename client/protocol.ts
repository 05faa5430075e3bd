/** The messages of version 1 of the WebSocket protocol, which docs/websocket-protocol.md explains. */

export type TransactionStatus = 'idle' | 'open' | 'failed';

/** An error or a notice, with the fields that PostgreSQL gives it. */
export interface Report {
  /** The SQLSTATE. */
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
  readonly context?: string;
  /** One-based offset in characters into the statement. */
  readonly position?: number;
  readonly schema?: string;
  readonly table?: string;
  readonly column?: string;
  readonly dataType?: string;
  readonly constraint?: string;
}

export interface Notice extends Report {
  readonly severity: string;
}

export interface Notification {
  readonly channel: string;
  readonly payload: string;
  readonly processId: number;
}

export interface Column {
  readonly name: string;
  /** As in `pg_type`: `int4`, `timestamptz`, and `_text` for an array of text. */
  readonly type: string;
}

/** One column of a batch. Numbers are little-endian, and `nulls` has a byte for each row. */
export type EncodedColumn = { readonly values: Uint8Array; readonly nulls?: Uint8Array } & (
  | { readonly encoding: 'boolean' | 'int32' | 'int64' | 'float64' | 'date' }
  | { readonly encoding: 'decimal'; readonly scale: number }
  | { readonly encoding: 'text'; readonly ends: Uint8Array; readonly codes?: Uint8Array }
);

export interface Batch {
  readonly count: number;
  readonly columns: readonly EncodedColumn[];
}

export interface Statement {
  readonly sql: string;
  /** In PostgreSQL's text forms. */
  readonly parameters?: readonly (string | null)[];
}

export interface Hello {
  readonly type: 'hello';
  readonly version: number;
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
  readonly settings?: Readonly<Record<string, string>>;
}

export interface QueryMessage extends Statement {
  readonly type: 'query';
  readonly id: number;
  readonly session?: number;
  readonly credit?: number;
}

export interface SubscribeMessage extends Statement {
  readonly type: 'subscribe';
  readonly id: number;
}

export type ClientMessage =
  | Hello
  | QueryMessage
  | SubscribeMessage
  | { readonly type: 'credit'; readonly id: number; readonly count: number }
  | { readonly type: 'data'; readonly id: number; readonly bytes: Uint8Array | null }
  | { readonly type: 'cancel'; readonly id: number }
  | { readonly type: 'release'; readonly session: number };

/** A message that answers the request `id`. A batch travels as the MessagePack of a `Batch`. */
export type Reply = { readonly id: number } & (
  | { readonly type: 'columns'; readonly columns: readonly Column[] }
  | { readonly type: 'batch'; readonly batch: Uint8Array }
  | { readonly type: 'complete'; readonly tag: string }
  | { readonly type: 'credit'; readonly count: number }
  | { readonly type: 'done'; readonly status: TransactionStatus; readonly error?: Report }
  | {
      readonly type: 'result';
      readonly columns: readonly Column[];
      readonly batches: readonly Uint8Array[];
      readonly error?: Report;
    }
);

export type ServerMessage =
  | Reply
  | { readonly type: 'welcome'; readonly version: number; readonly maxMessageBytes: number }
  | { readonly type: 'notice'; readonly id: number; readonly notice: Notice }
  | { readonly type: 'notification'; readonly notification: Notification }
  | { readonly type: 'fatal'; readonly error: Report };
