/** How a worker's share of a result travels to the coordinator. */
import { deserialize, serialize } from 'node:v8';
import type { SqlType } from '../../types/sql-type.js';
import type { Environment, Value } from '../../types/value.js';
import { encodeBatch } from '../column-batch.js';
import { dataBatchWriter, MessageBuffer } from '../data-rows.js';
import type { RowFormat } from '../query-context.js';
import { rowsOf } from '../vectors/batch.js';
import { numberVector, valuesOf, type Vector } from '../vectors/vector.js';

type Encode = (vectors: readonly Vector[], count: number) => Uint8Array;

/** As the client wants them, so that the coordinator only passes them on. */
export function clientEncoder(types: readonly SqlType[], format: RowFormat, environment: Environment): Encode {
  if (format === 'column batch') return (vectors, count) => encodeBatch(types, vectors, count, environment);
  const [write, buffer] = [dataBatchWriter(types, format, environment), new MessageBuffer()];
  return (vectors, count) => {
    write(buffer, vectors, count);
    return buffer.take();
  };
}

/** As columns, whose numbers cost nothing to read. */
export const encodeColumns: Encode = (vectors, count) =>
  serialize(
    vectors.map((vector): Vector => {
      if (vector.kind === 'constant') return vector;
      if (vector.kind !== 'number') return { kind: 'boxed', values: valuesOf(vector, count).slice(0, count) };
      const { form, values, nulls, min, max, scale, shown } = vector;
      return numberVector(
        form,
        values.subarray(0, count),
        nulls?.subarray(0, count),
        min,
        max,
        scale,
        shown?.subarray(0, count),
      );
    }),
  );

export function decodeColumns(bytes: Uint8Array, count: number): Value[][] {
  return rowsOf(deserialize(bytes) as Vector[], count);
}
