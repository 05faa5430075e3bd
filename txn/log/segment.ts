/**
 * One file of the log.
 *
 *   header │ frame │ frame │ … │ zeros          frame:   mark  length  checksum  header checksum │ record …
 *                                               record:  kind  length  bytes
 *
 * A frame is one durable write, and the next begins only after it. So only the last can be torn: a bad frame with a
 * good one after it is damage. The header checksum covers the frame's offset and the segment's random salt, so that
 * no stored value can pass for a frame.
 */
import { randomInt } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { damaged, requireKnownVersion } from '../folder/folder-errors.js';
import type { FileSystem, OpenFile } from '../folder/file-system.js';
import { ByteReader } from './bytes.js';

/** A commit is one `whole` record, or `first`, any number of `middle`, and `last`. A `seal` ends a segment. */
export const RecordKind = { whole: 1, first: 2, middle: 3, last: 4, seal: 5 } as const;
export type RecordKind = (typeof RecordKind)[keyof typeof RecordKind];

export const SEGMENT_HEADER_BYTES = 24;
export const FRAME_HEADER_BYTES = 16;
const MAGIC = 'ALLUVLOG';
const VERSION = 1;
const FRAME_MARK = Buffer.from([0xf7, 0x46, 0x52, 0x4d]);
const WINDOW_BYTES = 8 << 20;

export interface SegmentPosition {
  readonly number: number;
  readonly salt: number;
  /** Where the next frame goes. */
  readonly end: number;
}

export function segmentHeader(number: number): { header: Buffer; position: SegmentPosition } {
  const salt = randomInt(2 ** 32);
  const header = Buffer.alloc(SEGMENT_HEADER_BYTES);
  header.write(MAGIC);
  header.writeUInt32LE(VERSION, 8);
  header.writeUInt32LE(number, 12);
  header.writeUInt32LE(salt, 16);
  header.writeUInt32LE(crc32(header.subarray(0, 20)), 20);
  return { header, position: { number, salt, end: SEGMENT_HEADER_BYTES } };
}

/** Fills in the header of a frame, for which its first bytes were left free. */
export function finishFrame(frame: Buffer, salt: number, offset: number): void {
  frame.set(FRAME_MARK);
  frame.writeUInt32LE(frame.length - FRAME_HEADER_BYTES, 4);
  frame.writeUInt32LE(crc32(frame.subarray(FRAME_HEADER_BYTES)), 8);
  frame.writeUInt32LE(headerChecksum(frame, salt, offset), 12);
}

function headerChecksum(frame: Buffer, salt: number, offset: number): number {
  return crc32(frame.subarray(0, 12), (salt ^ offset) >>> 0);
}

/** Calls `visit` with each record up to a torn tail. The records' memory is not reused. */
export async function readSegment(
  files: FileSystem,
  path: string,
  number: number,
  visit: (kind: number, record: Buffer) => void,
): Promise<SegmentPosition & { isTorn: boolean }> {
  const file = await files.open(path, 'read');
  try {
    const window = new Window(file, await file.size());
    const header = await window.load(0, SEGMENT_HEADER_BYTES);
    if (header?.toString('latin1', 0, 8) !== MAGIC) throw damaged(path, 'it does not begin as a log does');
    requireKnownVersion(path, header.readUInt32LE(8), VERSION);
    if (header.readUInt32LE(20) !== crc32(header.subarray(0, 20))) throw damaged(path, 'its header fails its checksum');
    if (header.readUInt32LE(12) !== number) throw damaged(path, 'it is another segment of the log');
    const salt = header.readUInt32LE(16);

    const frameAt = async (offset: number): Promise<Buffer | undefined> => {
      const head = window.peek(offset, FRAME_HEADER_BYTES) ?? (await window.load(offset, FRAME_HEADER_BYTES));
      if (head === undefined || head[0] !== FRAME_MARK[0]) return undefined;
      if (head.readUInt32LE(12) !== headerChecksum(head, salt, offset)) return undefined;
      const [start, length] = [offset + FRAME_HEADER_BYTES, head.readUInt32LE(4)];
      const body = window.peek(start, length) ?? (await window.load(start, length));
      return body !== undefined && crc32(body) === head.readUInt32LE(8) ? body : undefined;
    };

    let end = SEGMENT_HEADER_BYTES;
    for (let body; (body = await frameAt(end)) !== undefined; end += FRAME_HEADER_BYTES + body.length) {
      for (const reader = new ByteReader(body); !reader.atEnd;) visit(reader.byte(), reader.bytes());
    }
    for (let start = end + 1; start < window.size; start += WINDOW_BYTES) {
      const rest = (await window.load(start, Math.min(WINDOW_BYTES + FRAME_MARK.length, window.size - start)))!;
      for (let at = rest.indexOf(FRAME_MARK); at >= 0; at = rest.indexOf(FRAME_MARK, at + 1)) {
        if (await frameAt(start + at)) throw damaged(path, `the frame at byte ${end} fails its checksum`);
      }
    }
    const rest = await window.load(end, Math.min(FRAME_HEADER_BYTES, window.size - end));
    return { number, salt, end, isTorn: rest!.some((byte) => byte !== 0) };
  } finally {
    await file.close();
  }
}

/** Reads a file in large steps. */
class Window {
  private start = 0;
  private buffer = Buffer.alloc(0);

  constructor(
    private readonly file: OpenFile,
    readonly size: number,
  ) {}

  peek(offset: number, length: number): Buffer | undefined {
    const from = offset - this.start;
    return from >= 0 && from + length <= this.buffer.length ? this.buffer.subarray(from, from + length) : undefined;
  }

  /** Undefined if the file ends first. */
  async load(offset: number, length: number): Promise<Buffer | undefined> {
    if (offset + length > this.size) return undefined;
    this.start = offset;
    this.buffer = Buffer.allocUnsafeSlow(Math.min(Math.max(length, WINDOW_BYTES), this.size - offset));
    await this.file.read([this.buffer], offset);
    return this.peek(offset, length);
  }
}
