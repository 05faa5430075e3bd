import type { ResultColumn } from '../../sql/bind/bound-statement.js';
import type { MessageBuffer } from '../../sql/execute/data-rows.js';
import type { Encoding } from '../../sql/types/encodings.js';
import { definitionOf } from '../../sql/types/registry.js';
import type { SqlType } from '../../sql/types/sql-type.js';
import type { ErrorFields, ErrorReport } from '../../storage/database-error.js';

/** The first byte of each message that the server sends. */
export const Backend = {
  parseComplete: 0x31,
  bindComplete: 0x32,
  closeComplete: 0x33,
  notification: 0x41,
  commandComplete: 0x43,
  error: 0x45,
  copyInResponse: 0x47,
  copyOutResponse: 0x48,
  emptyQuery: 0x49,
  backendKeyData: 0x4b,
  notice: 0x4e,
  authentication: 0x52,
  parameterStatus: 0x53,
  rowDescription: 0x54,
  readyForQuery: 0x5a,
  copyDone: 0x63,
  noData: 0x6e,
  portalSuspended: 0x73,
  parameterDescription: 0x74,
  negotiateProtocolVersion: 0x76,
} as const;

const FIELD_CODES: Record<Exclude<keyof ErrorFields, 'pageFault'>, string> = {
  detail: 'D',
  hint: 'H',
  position: 'P',
  context: 'W',
  schema: 's',
  table: 't',
  column: 'c',
  dataType: 'd',
  constraint: 'n',
  routine: 'R',
};

export function writeEmpty(out: MessageBuffer, type: number): void {
  out.begin(type);
  out.finish();
}

function writeString(out: MessageBuffer, string: string | Uint8Array): void {
  if (typeof string === 'string') return out.string(string);
  out.bytes(string);
  out.byte(0);
}

/** A message of 32-bit integers followed by strings, as most of the rare ones are. It cannot fail on a character. */
export function writeFields(
  out: MessageBuffer,
  type: number,
  integers: number[],
  strings: string[] = [],
  encoding?: Encoding,
): void {
  out.begin(type);
  for (const integer of integers) out.int32(integer);
  for (const string of strings) writeString(out, encoding?.encodeLoosely(string) ?? string);
  out.finish();
}

/** An error or a notice. */
export function writeReport(
  out: MessageBuffer,
  type: number,
  severity: string,
  report: ErrorReport,
  encoding: Encoding | undefined,
): void {
  const fields = [`S${severity}`, `V${severity}`, `C${report.code}`, `M${report.message}`];
  for (const [name, code] of Object.entries(FIELD_CODES)) {
    const value = report.fields[name as keyof ErrorFields];
    if (value !== undefined) fields.push(code + value);
  }
  // A zero byte in quoted input would end its field, and what follows would pass for another.
  writeFields(out, type, [], [...fields.map((field) => field.replaceAll('\0', '\\0')), ''], encoding);
}

export function writeRowDescription(
  out: MessageBuffer,
  columns: readonly ResultColumn[],
  binary: readonly boolean[],
  encoding?: Encoding,
): void {
  out.begin(Backend.rowDescription);
  out.int16(columns.length);
  columns.forEach(({ name, type, origin }, index) => {
    writeString(out, encoding?.encode(name) ?? name);
    out.int32(origin?.tableOid ?? 0);
    out.int16(origin?.columnNumber ?? 0);
    out.int32(type.oid);
    out.int16(definitionOf(type).length);
    out.int32(type.modifier);
    out.int16(binary[index] ? 1 : 0);
  });
  out.finish();
}

export function writeParameterDescription(out: MessageBuffer, types: readonly SqlType[]): void {
  out.begin(Backend.parameterDescription);
  out.int16(types.length);
  for (const { oid } of types) out.int32(oid);
  out.finish();
}

export function writeCopyResponse(out: MessageBuffer, type: number, columns: number, binary: boolean): void {
  out.begin(type);
  out.byte(binary ? 1 : 0);
  out.int16(columns);
  for (let column = 0; column < columns; column++) out.int16(binary ? 1 : 0);
  out.finish();
}
