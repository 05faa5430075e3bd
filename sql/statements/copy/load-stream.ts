import { DatabaseError } from '../../../storage/database-error.js';
import type { WorkerPool } from '../../../storage/workers/worker-pool.js';
import { bufferAt, ChunkCutter, type Chunk } from './chunk-cutter.js';
import type { LineEnding } from './line-reader.js';
import type { Loader } from './loader.js';
import { describeRow, lineReader, parseChunk, parseChunkTask, type LoadPlan } from './parse-chunk.js';

/** Up to this size, parsing takes less time than the trip to a worker. */
const INLINE_BYTES = 16 << 10;

/** Cuts text, CSV or binary data into chunks, and has them parsed. */
export async function loadStream(
  loader: Loader,
  pieces: AsyncIterable<Buffer>,
  plan: LoadPlan,
  workers: WorkerPool,
): Promise<void> {
  let isFirst = true;
  let ending: LineEnding | undefined;
  const start = (chunk: Chunk): Promise<void> => {
    const input = { plan, address: chunk.address, length: chunk.length, isFirst, ending };
    if (isFirst && plan.format.kind !== 'binary') ending = firstLineEnding(chunk, plan);
    isFirst = false;
    return loader.add({
      parsed:
        chunk.length > INLINE_BYTES ? workers.run(parseChunkTask, input) : Promise.resolve(input).then(parseChunk),
      describeRow: (row) => describeRow(input, row),
      free: () => chunk.region.free(),
    });
  };
  const cutter = new ChunkCutter(plan.format);
  try {
    for await (const piece of pieces) {
      if (!loader.ended) for (const chunk of cutter.add(piece)) await start(chunk);
    }
    await start(cutter.finish());
  } finally {
    cutter.free();
  }
}

/** Undefined if the first line is bad, which parsing it will report. */
function firstLineEnding({ address, length }: Chunk, { format }: LoadPlan): LineEnding | undefined {
  const reader = lineReader(bufferAt(address, length), format, undefined);
  try {
    reader.skipHeader();
  } catch (error) {
    if (!(error instanceof DatabaseError)) throw error;
  }
  return reader.ending;
}
