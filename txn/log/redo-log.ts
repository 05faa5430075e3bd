/**
 * The only commit point. Records gather in memory while the previous write is on its way, and go to the disk together:
 *
 *   commits   a  b c d    e f
 *   disk      [a     ][b c d ][e f   ]        each write is one frame, durable when it returns
 *
 * The file is extended with zeros ahead of the frames, so that most writes change no metadata.
 *
 * After a failed write nobody knows what the disk holds, and a retry that succeeds proves nothing. So the log then
 * refuses all further records, until a restart reads what is really there.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Logger } from 'pino';
import { DatabaseError } from '../../storage/database-error.js';
import type { OpenFile } from '../folder/file-system.js';
import type { FolderFiles } from '../folder/folder-files.js';
import { ioFailure } from '../folder/folder-errors.js';
import { Mutex } from '../locks/mutex.js';
import { ByteWriter } from './bytes.js';
import { finishFrame, FRAME_HEADER_BYTES, RecordKind, segmentHeader, type SegmentPosition } from './segment.js';

const MAX_UNWRITTEN_BYTES = 2 << 20;
const MIN_GROWTH = 32 << 10;
const MAX_GROWTH = 512 << 10;
/** Commits that nobody waits for share a write with all others of this long. */
const LAZY_WRITE_MILLISECONDS = 10;

type Listener = (error: DatabaseError | undefined) => void;

interface OpenSegment extends SegmentPosition {
  readonly file: OpenFile;
  end: number;
  allocated: number;
}

export class RedoLog {
  /** Held from the first to the last record of a commit in pieces, which may neither interleave nor span segments. */
  readonly longRecord = new Mutex();
  /** Called after each write. */
  onWritten: (bytes: number) => void = () => undefined;
  private failure: DatabaseError | undefined;
  private frame = new ByteWriter();
  private spareFrame = new ByteWriter();
  private listeners: Listener[] = [];
  private writing = false;
  private lazyWrite: NodeJS.Timeout | undefined;
  /** Set from the request for a new segment until the cut. */
  private rotation: { readonly segment: OpenSegment; readonly cut: Listener } | undefined;

  private constructor(
    private readonly folder: FolderFiles,
    private readonly logger: Logger,
    private segment: OpenSegment,
  ) {}

  /** Continues a segment. Cuts off its torn tail, and makes sure that what recovery has read is on the disk. */
  static async open(folder: FolderFiles, logger: Logger, position: SegmentPosition): Promise<RedoLog> {
    const file = await folder.files.open(folder.logPath(position.number), 'append');
    try {
      await file.truncate(position.end);
      await file.sync();
    } catch (error) {
      await file.close();
      throw error;
    }
    return new RedoLog(folder, logger, { ...position, file, allocated: position.end });
  }

  static async createSegment(folder: FolderFiles, number: number): Promise<SegmentPosition> {
    const { header, position } = segmentHeader(number);
    await folder.createFile(folder.logPath(number), (file) => file.write([header], 0));
    return position;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** Whether a commit may become visible before its record is written. */
  get acceptsEarlyCommits(): boolean {
    return this.rotation === undefined && this.frame.length < MAX_UNWRITTEN_BYTES;
  }

  requireWorking(): void {
    if (this.failure !== undefined) throw DatabaseError.from(this.failure.report());
  }

  append(kind: RecordKind, record: Uint8Array): void {
    this.requireWorking();
    const { frame } = this;
    const before = frame.length;
    try {
      if (before === 0) frame.zeros(FRAME_HEADER_BYTES);
      frame.byte(kind);
      frame.bytes(record);
    } catch (error) {
      frame.length = before;
      throw error;
    }
    this.lazyWrite ??= setTimeout(() => {
      this.lazyWrite = undefined;
      this.writeSoon();
    }, LAZY_WRITE_MILLISECONDS);
  }

  /** Calls `listener` when all records so far are on the disk. Listeners are called in order. */
  whenDurable(listener: Listener): void {
    this.listeners.push(listener);
    this.writeSoon();
  }

  /** Lets other work run, and keeps a long commit from outrunning the disk. */
  breathe(): Promise<void> {
    this.writeSoon();
    return this.frame.length < MAX_UNWRITTEN_BYTES ? nextTurn() : this.flush();
  }

  /**
   * Moves on to a new segment, and returns what `atCut` does. That is called at a moment when exactly the commits
   * of the earlier segments are visible.
   */
  async rotate<T>(atCut: (segment: number) => T): Promise<T> {
    this.requireWorking();
    const position = await RedoLog.createSegment(this.folder, this.segment.number + 1);
    const file = await this.folder.files.open(this.folder.logPath(position.number), 'append');
    const next = { ...position, file, allocated: position.end };
    const previous = this.segment;
    try {
      return await this.longRecord.run(
        () =>
          new Promise<T>((resolve, reject) => {
            this.rotation = { segment: next, cut: (error) => (error ? reject(error) : resolve(atCut(next.number))) };
            this.writeSoon();
          }),
      );
    } finally {
      await (this.segment === next ? previous : next).file.close();
    }
  }

  async close(): Promise<void> {
    await this.flush().catch(() => undefined);
    clearTimeout(this.lazyWrite);
    this.failure ??= new DatabaseError('57P01', 'the database is closed');
    await this.segment.file.close();
  }

  flush(): Promise<void> {
    return new Promise((resolve, reject) => this.whenDurable((error) => (error ? reject(error) : resolve())));
  }

  /** Waits for the end of this turn of the event loop, whose other commits then share the write. */
  private writeSoon(): void {
    if (this.writing) return;
    this.writing = true;
    setImmediate(() => void this.writeFrame());
  }

  private async writeFrame(): Promise<void> {
    const { frame, listeners, rotation } = this;
    if (rotation !== undefined && this.failure === undefined) this.append(RecordKind.seal, new Uint8Array(0));
    this.frame = this.spareFrame;
    this.spareFrame = frame;
    this.listeners = [];
    const bytes = frame.length;
    if (bytes > 0 && this.failure === undefined) {
      try {
        await this.write(frame);
      } catch (error) {
        await this.fail(error);
      }
    }
    frame.clear();
    for (const listener of listeners) listener(this.failure);
    this.onWritten(bytes);
    if (rotation !== undefined) {
      if (this.failure === undefined) this.segment = rotation.segment;
      this.rotation = undefined;
      rotation.cut(this.failure);
    }
    this.writing = false;
    const lazyWriteWasMissed = this.frame.length > 0 && this.lazyWrite === undefined;
    if (this.listeners.length > 0 || this.rotation !== undefined || lazyWriteWasMissed) this.writeSoon();
  }

  private async write(frame: ByteWriter): Promise<void> {
    const { segment } = this;
    const end = segment.end + frame.length;
    finishFrame(frame.written(), segment.salt, segment.end);
    if (end > segment.allocated) {
      const growth = frame.length > MIN_GROWTH ? 0 : Math.min(MAX_GROWTH, Math.max(MIN_GROWTH, end));
      frame.zeros(growth);
      segment.allocated = end + growth;
    }
    await segment.file.writeDurably(frame.written(), segment.end);
    segment.end = end;
  }

  private async fail(cause: unknown): Promise<void> {
    const { file, number, end } = this.segment;
    const hint = 'No transaction can write until the server is restarted.';
    this.failure = ioFailure('write to', this.folder.logPath(number), cause, hint);
    this.logger.error({ err: cause }, `${this.failure.message}. ${hint}`);
    try {
      // The commits of this frame are about to be reported as failed, so they should not come back.
      await file.truncate(end);
      await file.sync();
    } catch (error) {
      this.logger.error({ err: error }, 'the commits that just failed may be found committed after a restart');
    }
  }
}
