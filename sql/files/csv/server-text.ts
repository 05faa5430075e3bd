/** A server's file as UTF-8. Parts of it are read by their place in that text. */
import { constants, gunzipSync } from 'node:zlib';
import { DatabaseError } from '../../../storage/database-error.js';
import { claimMemory } from '../../../storage/memory/budget.js';
import type { OpenFile } from '../open-file.js';
import { damagedGzip, GZIP_MARK, startsWith } from './file-bytes.js';
import type { ReadingOptions } from './reading-options.js';
import type { TextPiece } from './text-pieces.js';
import { Transcoder } from './transcoder.js';

const PIECE_BYTES = 1 << 20;
/** Little enough for the coordinator. */
const HEAD_BYTES = 128 << 10;
/** Gzip packs at most about a thousand bytes into one. */
const PACKED_HEAD_BYTES = 16 << 10;
/** A file that has to be unpacked or transcoded cannot be entered in the middle, so each of its readers holds all of it. */
const MOST_HELD_BYTES = 256 << 20;

export class ServerText {
  private readonly isPacked: boolean;
  private held: Buffer | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly options: ReadingOptions,
  ) {
    this.isPacked = startsWith(file.read(0, 2), GZIP_MARK);
  }

  head(): TextPiece {
    const { name, size } = this.file.version;
    const stored = this.file.read(0, this.isPacked ? PACKED_HEAD_BYTES : HEAD_BYTES);
    const content = this.isPacked ? this.unpack(stored) : stored;
    const isLast = stored.length === size && content.length <= HEAD_BYTES;
    const transcoder = new Transcoder(name, this.options);
    const bytes = [transcoder.convert(content.subarray(0, HEAD_BYTES)), ...(isLast ? [transcoder.convert()] : [])];
    return { bytes: Buffer.concat(bytes), isLast, encoding: transcoder.name };
  }

  *pieces(): Generator<TextPiece> {
    const { file } = this;
    const { name, size } = file.version;
    const transcoder = new Transcoder(name, this.options);
    if (this.isPacked && size > MOST_HELD_BYTES) throw this.tooLarge();
    const content = this.isPacked ? this.unpack(file.read(0, size)) : undefined;
    for (let start = 0; start < (content?.length ?? size); start += PIECE_BYTES) {
      const bytes = transcoder.convert(content?.subarray(start, start + PIECE_BYTES) ?? file.read(start, PIECE_BYTES));
      if (size > MOST_HELD_BYTES && !this.isDirect(transcoder.name)) throw this.tooLarge();
      yield { bytes, isLast: false, encoding: transcoder.name };
    }
    yield { bytes: transcoder.convert(), isLast: true, encoding: transcoder.name };
  }

  /** `encoding` is what `pieces` has found. */
  slice(start: number, end: number, encoding: string): Buffer {
    if (this.isDirect(encoding)) {
      const mark = startsWith(this.file.read(0, 3), '\xef\xbb\xbf') ? 3 : 0;
      return this.file.read(mark + start, end - start);
    }
    this.held ??= Buffer.concat(
      Array.from(this.pieces(), ({ bytes }) => {
        claimMemory(2 * bytes.length);
        return bytes;
      }),
    );
    return this.held.subarray(start, end);
  }

  private isDirect(encoding: string): boolean {
    return !this.isPacked && /^utf-?8$/i.test(encoding);
  }

  private unpack(stored: Buffer): Buffer {
    const finishFlush = stored.length < this.file.version.size ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    try {
      return gunzipSync(stored, { finishFlush, maxOutputLength: MOST_HELD_BYTES });
    } catch (error) {
      throw error instanceof RangeError ? this.tooLarge() : damagedGzip(this.file.version.name, error);
    }
  }

  private tooLarge(): DatabaseError {
    const limit = `a file that is compressed or not UTF-8 may have at most ${MOST_HELD_BYTES >> 20} MB`;
    return new DatabaseError('54000', `${this.file.version.name}: for read_csv, ${limit}`, {
      hint: 'alluvium import takes files of any size.',
    });
  }
}
