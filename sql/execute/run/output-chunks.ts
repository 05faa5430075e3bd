/** How a worker's share of a result travels to the coordinator. */
import { deserialize, serialize } from 'node:v8';
import { claimMemory } from '../../../storage/memory/budget.js';
import type { Address, Region } from '../../../storage/memory/region.js';
import { bytesAt } from '../../../storage/memory/views.js';
import type { SqlType } from '../../types/sql-type.js';
import { sizeOf } from '../../types/value-size.js';
import type { Environment, Value } from '../../types/value.js';
import { encodeBatch } from '../column-batch.js';
import { dataBatchWriter } from '../output/data-batch.js';
import type { EncodedRows, RowFormat } from '../query-context.js';
import { rowsOf } from '../vectors/batch.js';
import { numberVector, valuesOf, type Vector } from '../vectors/vector.js';

/** Some rows of the result. DataRow messages stay in shared memory, since cloning them costs more than making them. */
export interface OutputChunk {
  readonly bytes: Uint8Array | { readonly address: Address; readonly length: number };
  readonly count: number;
}

type Encode = (vectors: readonly Vector[], count: number) => OutputChunk['bytes'];

/** As the client wants them, so that the coordinator only passes them on. */
export function clientEncoder(
  types: readonly SqlType[],
  format: RowFormat,
  environment: Environment,
  region: Region,
): Encode {
  if (format === 'column batch') return (vectors, count) => encodeBatch(types, vectors, count, environment);
  let address: Address;
  const write = dataBatchWriter(types, format, environment, (length) => {
    claimMemory(length, undefined, region.bytes);
    address = region.allocate(length);
    return bytesAt(address, length);
  });
  return (vectors, count) => {
    const { length } = write(vectors, count);
    return { address, length };
  };
}

export function openChunk({ bytes, count }: OutputChunk): EncodedRows {
  return { bytes: 'address' in bytes ? bytesAt(bytes.address, bytes.length) : bytes, count };
}

/** As columns, whose numbers cost nothing to read. */
export const encodeColumns: Encode = (vectors, count) =>
  serialize(
    vectors.map((vector): Vector => {
      if (vector.kind === 'constant') return vector;
      if (vector.kind !== 'number') {
        const values = valuesOf(vector, count).slice(0, count);
        claimMemory(2 * sizeOf(values));
        return { kind: 'boxed', values };
      }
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

export function decodeColumns({ bytes, count }: EncodedRows): Value[][] {
  claimMemory(2 * bytes.length);
  return rowsOf(deserialize(bytes) as Vector[], count);
}
