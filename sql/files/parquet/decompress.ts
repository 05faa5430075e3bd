import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { CompressionCodec } from 'hyparquet';
import { compressors, decompressZstd } from 'hyparquet-compressors';
import { unsupported } from '../../../storage/database-error.js';
import { asBuffer } from '../../types/ordered-bytes.js';
import type { PageRoom } from './page-room.js';
import { unsnap } from './unsnap.js';

type Decompressor = (input: Uint8Array, length: number, room: PageRoom) => Uint8Array | undefined;

/** Each is told the length, so that damaged data cannot make it take more memory than the page's header claims. */
const DECOMPRESSORS: Partial<Record<CompressionCodec, Decompressor>> = {
  UNCOMPRESSED(input, _length, room) {
    const output = room.bytes(input.length);
    output.set(input);
    return output;
  },
  SNAPPY(input, length, room) {
    const output = room.bytes(length);
    return unsnap(input, output) ? output : undefined;
  },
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

/** The result may lie in `room`, but never in `input`. */
export function decompress(input: Buffer, length: number, codec: CompressionCodec | undefined, room: PageRoom): Buffer {
  if (!codec) throw new Error('a column has an unknown compression');
  const decompressor = DECOMPRESSORS[codec];
  if (!decompressor) throw unsupported(`Parquet compression ${codec}`);
  if (length === 0) return room.bytes(0);
  let output: Uint8Array | undefined;
  try {
    output = decompressor(input, length, room);
  } catch (error) {
    throw new Error('a page cannot be decompressed', { cause: error });
  }
  if (output?.length !== length) throw new Error('a page does not decompress to the length that it claims');
  return asBuffer(output);
}
