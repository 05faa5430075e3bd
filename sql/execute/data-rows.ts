import type { SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';

/** A growing buffer of protocol messages. */
export declare class MessageBuffer {
  get length(): number;
  /** The bytes so far, which the caller keeps. The buffer starts anew. */
  take(): Buffer;
}

/** Returns the function that appends one row as a DataRow message. Values beyond `types` are left out. */
export declare function dataRowWriter(
  types: readonly SqlType[],
  binary: readonly boolean[],
): (out: MessageBuffer, row: readonly Value[], environment: Environment) => void;
