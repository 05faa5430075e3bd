import { definitionOf } from '../types/registry.js';
import { BIGINT, CHAR, INTEGER, NAME, SMALLINT, type SqlType, TEXT, VARCHAR } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import { MessageBuffer } from './message-buffer.js';

export { MessageBuffer };

export type DataRowWriter = (out: MessageBuffer, row: readonly Value[], environment: Environment) => void;

const DATA_ROW = 0x44;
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

/** Returns the function that appends one row as a DataRow message. Values beyond `types` are left out. */
export function dataRowWriter(types: readonly SqlType[], binary: readonly boolean[]): DataRowWriter {
  const definitions = types.map((type) => definitionOf(type));
  const encodings = types.map((type, column) => encodingOf(type, binary[column] === true));
  return (out, row, environment) => {
    out.begin(DATA_ROW);
    out.int16(encodings.length);
    for (let column = 0; column < encodings.length; column++) {
      const value = row[column];
      if (value === null) {
        out.int32(-1);
        continue;
      }
      switch (encodings[column]) {
        case AS_IS:
          out.sizedText(value as string);
          break;
        case DIGITS:
          if (typeof value === 'number' && (value | 0) === value) out.sizedDigits(value);
          else out.sizedText(String(value));
          break;
        case INT32:
          out.int32(4);
          out.int32(value as number);
          break;
        case FORMATTED:
          out.sizedText(definitions[column].format(value, environment));
          break;
        default: {
          const bytes = definitions[column].send(value);
          out.int32(bytes.length);
          out.bytes(bytes);
        }
      }
    }
    out.finish();
  };
}
