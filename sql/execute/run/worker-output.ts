import { Purpose } from '../../../storage/memory/ledger.js';
import { Region } from '../../../storage/memory/region.js';
import type { EncodedRows, Row } from '../query-context.js';
import { decodeColumns, openChunk } from './output-chunks.js';
import type { Job, Jobs } from './worker-task.js';

/** A task that gives fewer rows of the result could have been given more morsels. */
const FEW_OUTPUT_ROWS = 1 << 12;

type OutputJob = Job & { kind: 'output' };
type Result = Promise<Jobs['output']['result']>;

/** Has workers compute and encode a query's result. */
export class WorkerOutput {
  /** Hold the rows that workers have encoded and the client has not yet been given. */
  private readonly regions = new Set<Region>();

  constructor(
    private readonly threads: number,
    private readonly run: (job: OutputJob) => Result,
    /** Throws if the query's memory may no longer be touched. */
    private readonly requireOpen: () => void,
  ) {}

  /** Keeps each worker at a run of morsels, and hands their rows on in order. None starts unless rows are asked for. */
  async *chunks(job: Omit<OutputJob, 'region' | 'from' | 'to'>, morsels: number): AsyncGenerator<Row[] | EncodedRows> {
    const { threads, regions } = this;
    const start = (from: number, to: number): { to: number; room: Region; done: Result } => {
      this.requireOpen();
      const room = Region.create({ purpose: Purpose.queries });
      regions.add(room);
      return { to, room, done: this.run({ ...job, region: room.handle, from, to }) };
    };
    const queue: ReturnType<typeof start>[] = [];
    for (let [assigned, size] = [0, 1]; assigned < morsels || queue.length > 0;) {
      while (queue.length < threads && assigned < morsels) {
        const from = assigned;
        assigned += Math.min(size, Math.ceil((morsels - from) / threads));
        queue.push(start(from, assigned));
      }
      const { to, room, done } = queue.shift()!;
      const { chunks, next } = await done;
      if (next < to) queue.unshift(start(next, to));
      size = chunks.reduce((sum, chunk) => sum + chunk.count, 0) < FEW_OUTPUT_ROWS ? 8 * size : 1;
      for (const chunk of chunks) {
        this.requireOpen();
        yield job.format ? openChunk(chunk) : decodeColumns(openChunk(chunk));
      }
      if (regions.delete(room)) room.free();
    }
  }

  /** Once no task is running. */
  free(): void {
    for (const region of this.regions) region.free();
    this.regions.clear();
  }
}
