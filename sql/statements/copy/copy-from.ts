/**
 * COPY FROM STDIN.
 *
 *   coordinator   cut at row ends ──▶ chunk ─┐            ┌─▶ take in order ──▶ batch of deltas ─┐
 *   workers                                  └─▶ parse ──▶ delta                                 └─▶ build a main
 *
 * The coordinator touches each byte once, to copy it into shared memory, and as a rule touches no row. Chunks are
 * taken in the order of the data, so the first bad row is the one reported, and its line is known. Only a few chunks
 * and two batches exist at a time: while they are busy the socket is not read, which holds the client back.
 */
import type { CopyStmt } from 'libpg-query';
import { openPartition } from '../../../index/partition.js';
import { DatabaseError, toDatabaseError } from '../../../storage/database-error.js';
import { changesOf } from '../../catalog/table-changes.js';
import type { QueryContext } from '../../execute/query.js';
import { queryContext, requireWritable } from '../contexts.js';
import { Pacer } from '../pacer.js';
import { columnNamed, lockTable, requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { BulkLoad, cellsAt } from '../write/bulk-load.js';
import { TableWriter } from '../write/table-writer.js';
import { bufferAt, ChunkCutter, type Chunk } from './chunk-cutter.js';
import { copiedNames } from './copied-names.js';
import { copyEncoding, copyInput } from './copy-encoding.js';
import { readFormat } from './copy-format.js';
import type { LineEnding } from './line-reader.js';
import {
  describeRow,
  lineReader,
  parseChunk,
  parseChunkTask,
  type ChunkInput,
  type LoadPlan,
  type ParsedChunk,
} from './parse-chunk.js';
import { RowFinisher } from './row-finisher.js';

/** Up to this size, parsing takes less time than the trip to a worker. */
const INLINE_BYTES = 16 << 10;

/** Returns the number of rows. */
export async function copyFrom(node: CopyStmt, context: StatementContext, text: string): Promise<number> {
  requireWritable(context, 'COPY FROM');
  const table = await lockTable(node.relation ?? {}, 'row exclusive', context);
  const names = copiedNames(table, node.attlist);
  const writer = new TableWriter(table, context);
  const copied = writer.select(names.map((name) => columnNamed(table, name)));
  requireDistinctColumns(names);
  const format = readFormat(node, names, (name) => columnNamed(table, name));
  const execution = queryContext(context, context.transaction.startStatement());
  const finisher = new RowFinisher(writer, copied, node.whereClause, context, text);
  const plan: LoadPlan = {
    format,
    columns: writer.table.layout.columns,
    targets: copied.flatMap(({ slot, type, canonicalSlot }, field) => [
      { field, slot, type, canonical: false },
      ...(canonicalSlot === undefined ? [] : [{ field, slot: canonicalSlot, type, canonical: true }]),
    ]),
    constants: finisher.constantCells(execution),
    environment: context.environment,
    encoding: copyEncoding(format, context)?.name,
  };
  const count = await new Loader(plan, writer, finisher, context, execution).run();
  changesOf(context.store, table.oid).insert += count;
  return count;
}

interface Parsing {
  readonly chunk: Chunk;
  readonly input: ChunkInput;
  readonly parsed: Promise<ParsedChunk>;
}

class Loader {
  private readonly load: BulkLoad;
  private readonly parsing: Parsing[] = [];
  private isFirst = true;
  private ending: LineEnding | undefined;
  private ended = false;
  private lines = 0;
  /** Pairs of a loaded row and its line; the rows after it are on the lines after that. */
  private readonly lineMarks: [row: number, line: number][] = [];

  constructor(
    private readonly plan: LoadPlan,
    private readonly writer: TableWriter,
    private readonly finisher: RowFinisher,
    private readonly context: StatementContext,
    private readonly execution: QueryContext,
  ) {
    this.load = new BulkLoad(writer.table, execution);
  }

  async run(): Promise<number> {
    const { context, plan } = this;
    const cutter = new ChunkCutter(plan.format);
    try {
      for await (const piece of copyInput(plan.format, context)) {
        if (this.ended) continue;
        for (const chunk of cutter.add(piece)) {
          this.start(chunk);
          if (this.parsing.length > context.workers.query.threads) await this.takeNext();
        }
      }
      this.start(cutter.finish());
      while (this.parsing.length > 0) await this.takeNext();
      await this.load.finish();
      return this.load.rowCount;
    } catch (error) {
      throw this.explainDuplicate(error);
    } finally {
      cutter.free();
      this.ended = true;
      while (this.parsing.length > 0) await this.takeNext().catch(() => undefined);
      await this.load.abandon();
    }
  }

  private start(chunk: Chunk): void {
    const { plan, isFirst, ending } = this;
    const input = { plan, address: chunk.address, length: chunk.length, isFirst, ending };
    if (isFirst && plan.format.kind !== 'binary') this.ending = firstLineEnding(chunk, plan);
    this.isFirst = false;
    const parsed =
      chunk.length > INLINE_BYTES
        ? this.context.workers.query.run(parseChunkTask, input)
        : Promise.resolve(input).then(parseChunk);
    // A failure surfaces when the chunk's turn comes; until then it must not count as unhandled.
    parsed.catch(() => undefined);
    this.parsing.push({ chunk, input, parsed });
  }

  /** Loads the oldest chunk or, once the data has ended, only frees it. */
  private async takeNext(): Promise<void> {
    const [{ chunk, input, parsed: parsing }] = this.parsing.splice(0, 1);
    try {
      const parsed = await parsing;
      if (this.ended) return openPartition(parsed.delta).free();
      await this.loadRows(input, parsed);
      this.lines += parsed.lines;
      this.ended = parsed.ended;
      if (parsed.failure)
        throw this.inContext(DatabaseError.from(parsed.failure.report), this.lines, parsed.failure.place);
      this.context.session.signal.throwIfAborted();
    } finally {
      chunk.region.free();
    }
  }

  private async loadRows(input: ChunkInput, { delta: handle, jumps }: ParsedChunk): Promise<void> {
    const { load, finisher } = this;
    const delta = openPartition(handle);
    if (finisher.accepts(delta)) {
      for (const [row, line] of [[0, 1], ...jumps]) this.mark(load.rowCount + row, this.lines + line);
      return delta.rowCount > 0 ? load.addDelta(delta) : delta.free();
    }
    const pacer = new Pacer(this.execution);
    try {
      for (let row = 0, line = 1, jump = 0; row < delta.rowCount; row++, line++) {
        if (pacer.due()) await pacer.pause();
        if (jumps[jump]?.[0] === row) line = jumps[jump++][1];
        const cells = cellsAt(delta, this.plan.columns.length, row);
        try {
          if (!finisher.finish(cells, this.execution)) continue;
        } catch (error) {
          throw this.inContext(toDatabaseError(error), this.lines + line, describeRow(input, row));
        }
        this.mark(load.rowCount, this.lines + line);
        const flushing = load.addRow(cells);
        if (flushing) await flushing;
      }
    } finally {
      delta.free();
    }
  }

  private mark(row: number, line: number): void {
    const last = this.lineMarks.at(-1);
    if (!last || line - row !== last[1] - last[0]) this.lineMarks.push([row, line]);
  }

  private explainDuplicate(error: unknown): unknown {
    const explained = this.writer.explain(error, this.plan.environment);
    const { duplicateRow } = this.load;
    if (explained === error || duplicateRow === undefined) return explained;
    const [row, line] = this.lineMarks.findLast(([row]) => row <= duplicateRow) ?? [0, 1];
    return this.inContext(toDatabaseError(explained), line + duplicateRow - row, '');
  }

  private inContext({ code, message, fields }: DatabaseError, line: number, place: string): DatabaseError {
    const context = `COPY ${this.writer.definition.name}, line ${line}${place}`;
    return new DatabaseError(code, message, { ...fields, context });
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
