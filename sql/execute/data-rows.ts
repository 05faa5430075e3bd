import { definitionOf, type TypeDefinition } from '../types/registry.js';
import { BIGINT, CHAR, INTEGER, NAME, SMALLINT, type SqlType, TEXT, VARCHAR } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import { MessageBuffer } from './message-buffer.js';

export { MessageBuffer };

export type DataRowWriter = (out: MessageBuffer, row: readonly Value[], environment: Environment) => void;

export const DATA_ROW = 0x44;
const TEXT_TYPES = [TEXT.oid, VARCHAR.oid, CHAR.oid, NAME.oid];
const INTEGER_TYPES = [SMALLINT.oid, INTEGER.oid, BIGINT.oid];

// How a column is written. The first three need no string or buffer for each value.
const AS_IS = 0;
const DIGITS = 1;
const INT32 = 2;
const FORMATTED = 3;
const SENT = 4;

function encodingOf({ oid }: SqlType, binary: boolean): number {
  if (TEXT_TYPES.includes(oid)) return AS_IS;
  if (binary) return oid === INTEGER.oid ? INT32 : SENT;
  return INTEGER_TYPES.includes(oid) ? DIGITS : FORMATTED;
}

function writeValue(
  out: MessageBuffer,
  value: Value,
  encoding: number,
  definition: TypeDefinition,
  environment: Environment,
): void {
  if (value === null) return out.int32(-1);
  switch (encoding) {
    case AS_IS:
      return out.sizedText(value as string);
    case DIGITS:
      return typeof value === 'number' ? out.sizedInteger(value) : out.sizedText(String(value));
    case INT32:
      out.int32(4);
      return out.int32(value as number);
    case FORMATTED:
      return out.sizedText(definition.format(value, environment));
    default: {
      const bytes = definition.send(value);
      out.int32(bytes.length);
      out.bytes(bytes);
    }
  }
}

/** Returns the function that appends one row as a DataRow message. Values beyond `types` are left out. */
export function dataRowWriter(types: readonly SqlType[], binary: readonly boolean[]): DataRowWriter {
  const definitions = types.map((type) => definitionOf(type));
  const encodings = types.map((type, column) => encodingOf(type, binary[column] === true));
  return (out, row, environment) => {
    out.begin(DATA_ROW);
    out.int16(encodings.length);
    for (let column = 0; column < encodings.length; column++) {
      writeValue(out, row[column], encodings[column], definitions[column], environment);
    }
    out.finish();
  };
}
