import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { compressors, decompressZstd } from 'hyparquet-compressors';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { unsupported } from '../../../storage/database-error.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import { cursorOver } from './thrift.js';

type Decompressor = (input: Uint8Array, length: number) => Uint8Array | undefined;

/** Each is told the length, so that damaged data cannot make it take more memory than the page's header claims. */
const DECOMPRESSORS: Partial<Record<CompressionCodec, Decompressor>> = {
  UNCOMPRESSED: (input) => input,
  SNAPPY: (input, length) =>
    readVarInt(cursorOver(input)) === length ? compressors.SNAPPY!(input, length) : undefined,
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length, chunkSize: Math.max(64, length) }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length, chunkSize: Math.max(64, length) }),
  ZSTD(input, length) {
    const output = decompressZstd(input, new Uint8Array(length));
    // With a buffer to fill, the library reads only data of one frame.
    return output.length === length ? output : decompressZstd(input);
  },
  LZ4: compressors.LZ4,
  LZ4_RAW: compressors.LZ4_RAW,
};

export function decompress(input: Buffer, length: number, codec: CompressionCodec | undefined): Buffer {
  if (!codec) throw new Error('a column has an unknown compression');
  const decompressor = DECOMPRESSORS[codec];
  if (!decompressor) throw unsupported(`Parquet compression ${codec}`);
  if (length === 0) return input.subarray(0, 0);
  let output: Uint8Array | undefined;
  try {
    output = decompressor(input, length);
  } catch (error) {
    throw new Error('a page cannot be decompressed', { cause: error });
  }
  if (output?.length !== length) throw new Error('a page does not have the length that it claims');
  return asBuffer(output);
}
