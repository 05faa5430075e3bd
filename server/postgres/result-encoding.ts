import type { ResultColumn } from '../../sql/bind/bound-statement.js';
import { type DataRowWriter, dataRowWriter, MessageBuffer } from '../../sql/execute/data-rows.js';
import { writeRowDescription } from './backend-messages.js';

/** How the result of a statement goes over the wire, in one choice of formats. */
interface ResultEncoding {
  readonly binary: readonly boolean[];
  /** The RowDescription message. */
  readonly description: Uint8Array;
  readonly writeRow: DataRowWriter;
}

/** Clients choose few combinations of formats for one statement. */
const KEPT_FORMATS = 4;
const encodings = new WeakMap<readonly ResultColumn[], ResultEncoding[]>();
const scratch = new MessageBuffer();

/** Made once, and kept for as long as the statement is. */
export function encodingOf(columns: readonly ResultColumn[], binary: readonly boolean[]): ResultEncoding {
  const known = encodings.get(columns) ?? [];
  for (const encoding of known) if (isSameFormats(encoding.binary, binary)) return encoding;
  writeRowDescription(scratch, columns, binary);
  const types = columns.map((column) => column.type);
  const encoding = { binary, description: new Uint8Array(scratch.take()), writeRow: dataRowWriter(types, binary) };
  encodings.set(columns, [encoding, ...known].slice(0, KEPT_FORMATS));
  return encoding;
}

function isSameFormats(a: readonly boolean[], b: readonly boolean[]): boolean {
  if (a.length !== b.length) return false;
  for (let column = 0; column < a.length; column++) if (a[column] !== b[column]) return false;
  return true;
}
