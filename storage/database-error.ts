/** The optional parts of PostgreSQL's error report. */
export interface ErrorFields {
  detail?: string;
  hint?: string;
  /** Where it happened, such as `COPY t, line 3, column n: "x"`. */
  context?: string;
  /** One-based offset in characters into the statement's text. */
  position?: number;
  schema?: string;
  table?: string;
  column?: string;
  dataType?: string;
  constraint?: string;
  /** The function in PostgreSQL that raises the error, where drivers go by it to prepare a statement again. */
  routine?: string;
  /** Only on the way from a worker, which does not know the names that the error is to give. */
  pageFault?: PageFault;
}

/** A page that could not be loaded, by the id of its file and the slot of its column. */
export interface PageFault {
  readonly code: string;
  readonly problem: string;
  readonly detail: string;
  readonly file: number;
  readonly slot: number;
}

/** A `DatabaseError` as plain data, which can cross threads. */
export interface ErrorReport {
  code: string;
  message: string;
  fields: ErrorFields;
}

/** An error meant for the client, with its SQLSTATE. Any other exception is a fault of the server. */
export class DatabaseError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly fields: ErrorFields = {},
  ) {
    super(message);
  }

  static from({ code, message, fields }: ErrorReport): DatabaseError {
    return new DatabaseError(code, message, fields);
  }

  report(): ErrorReport {
    return { code: this.code, message: this.message, fields: this.fields };
  }
}

export function unsupported(feature: string, fields?: ErrorFields): DatabaseError {
  return new DatabaseError('0A000', `${feature} is not supported`, fields);
}

/** Gives the limits of the JavaScript engine their SQLSTATEs, and every other fault `XX000`. */
export function toDatabaseError(error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error;
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError) {
    if (message.includes('call stack')) return new DatabaseError('54001', 'stack depth limit exceeded');
    if (message.includes('allocation failed')) return new DatabaseError('53200', 'out of memory');
    if (/Invalid (string|array|typed array) length|BigInt size|maximum size/.test(message)) {
      return new DatabaseError('54000', 'value is too large');
    }
  }
  const fault = new DatabaseError('XX000', `internal error: ${message}`);
  fault.cause = error;
  return fault;
}
