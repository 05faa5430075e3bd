import type { Report } from './protocol.js';

/** An error of the server, or of the connection to it (class 08). */
export class DatabaseError extends Error implements Report {
  override readonly name = 'DatabaseError';
  /** The SQLSTATE. */
  readonly code: string;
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

  constructor({ code, message, ...fields }: Report, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    Object.assign(this, fields);
  }
}

export function failure(code: string, message: string, cause?: unknown): DatabaseError {
  return new DatabaseError({ code, message }, cause === undefined ? undefined : { cause });
}

export function canceled(signal: AbortSignal): DatabaseError {
  return failure('57014', 'canceling statement due to user request', signal.reason);
}
