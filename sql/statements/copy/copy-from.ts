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
import { openPartition, type DeltaPartition } from '../../../index/partition.js';
import type { Cell } from '../../../storage/cell.js';
import { DatabaseError, toDatabaseError } from '../../../storage/database-error.js';
import { changesOf } from '../../catalog/table-changes.js';
import type { QueryContext } from '../../execute/query.js';
import { queryContext, requireWritable } from '../contexts.js';
import { enforceKeys } from '../foreign-keys/enforce.js';
import { Pacer } from '../pacer.js';
import { columnNamed, lockTable, requireDistinctColumns } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { runSteps } from '../steps.js';
import { cellsAt } from '../write/bulk-load.js';
import { LeafLoads } from '../write/leaf-loads.js';
import type { LeafWriter } from '../write/leaf-writer.js';
import { TableWriter } from '../write/table-writer.js';
import { TargetTable, type WrittenRow } from '../write/target-table.js';
import { bufferAt, ChunkCutter, type Chunk } from './chunk-cutter.js';
import { copiedNames } from './copied-names.js';
import { copyEncoding, copyInput } from './copy-encoding.js';
import { readFormat } from './copy-format.js';
import { LineMarks } from './line-marks.js';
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
import { planSplit, type Piece } from './split-chunk.js';

/** Up to this size, parsing takes less time than the trip to a worker. */
const INLINE_BYTES = 16 << 10;

/** Returns the number of rows. */
export async function copyFrom(node: CopyStmt, context: StatementContext, text: string): Promise<number> {
  requireWritable(context, 'COPY FROM');
  const table = await lockTable(node.relation ?? {}, 'row exclusive', context);
  const names = copiedNames(table, node.attlist);
  const target = TargetTable.of(table, context);
  const writer = target.partitions ? new TableWriter(table, context) : target.leaf(0, context).writer;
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
    split: planSplit(target, writer, context),
  };
  const count = await new Loader(plan, target, writer, finisher, context, execution).run();
  changesOf(context.store, table.oid).insert += count;
  await runSteps(enforceKeys(context));
  return count;
}

interface Parsing {
  readonly chunk: Chunk;
  readonly input: ChunkInput;
  readonly parsed: Promise<ParsedChunk>;
}

class Loader {
  private readonly loads: LeafLoads;
  private readonly parsing: Parsing[] = [];
  private isFirst = true;
  private ending: LineEnding | undefined;
  private ended = false;
  private lines = 0;
  private readonly marks = new Map<LeafWriter, LineMarks>();

  constructor(
    private readonly plan: LoadPlan,
    private readonly target: TargetTable,
    /** Of the named table, in whose layout rows are parsed. */
    private readonly writer: TableWriter,
    private readonly finisher: RowFinisher,
    private readonly context: StatementContext,
    private readonly execution: QueryContext,
  ) {
    this.loads = new LeafLoads(execution, context);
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
      await this.loads.finish();
      return this.loads.rowCount;
    } catch (error) {
      throw this.explainDuplicate(error);
    } finally {
      cutter.free();
      this.ended = true;
      while (this.parsing.length > 0) await this.takeNext().catch(() => undefined);
      await this.loads.abandon();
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
      if (this.ended) {
        for (const { delta } of [parsed, ...(parsed.pieces ?? [])]) if (delta) openPartition(delta).free();
        return;
      }
      await this.loadRows(input, parsed);
      if (this.target.partitions) await this.loads.relieve();
      for (const [leaf, marks] of this.marks) marks.forgetBefore(this.loads.of(leaf).checkedRows);
      this.lines += parsed.lines;
      this.ended = parsed.ended;
      if (parsed.failure)
        throw this.inContext(DatabaseError.from(parsed.failure.report), this.lines, parsed.failure.place);
      this.context.session.signal.throwIfAborted();
    } finally {
      chunk.region.free();
    }
  }

  private async loadRows(input: ChunkInput, parsed: ParsedChunk): Promise<void> {
    const { target, context, finisher } = this;
    const delta = openPartition(parsed.delta);
    const held = new Set([delta]);
    try {
      const pieces = (target.router ? parsed.pieces : [{ leaf: 0 }])?.map(({ leaf, delta: handle, rows }: Piece) => {
        const own = handle ? openPartition(handle) : delta;
        held.add(own);
        return { leaf: target.leaf(leaf, context), delta: own, rows };
      });
      if (!pieces?.every((piece) => finisher.accepts(piece.delta, piece.leaf.writer))) {
        return await this.loadOneByOne(input, delta, parsed.jumps);
      }
      for (const piece of pieces.filter((own) => own.delta.rowCount > 0)) {
        const load = this.loads.of(piece.leaf);
        this.markPiece(piece.leaf, piece.rows, parsed.jumps);
        held.delete(piece.delta);
        await load.addDelta(piece.delta);
      }
    } finally {
      for (const own of held) own.free();
    }
  }

  private async loadOneByOne(input: ChunkInput, delta: DeltaPartition, jumps: ParsedChunk['jumps']): Promise<void> {
    const pacer = new Pacer(this.execution);
    for (let row = 0, line = 1, jump = 0; row < delta.rowCount; row++, line++) {
      if (pacer.due()) await pacer.pause();
      if (jumps[jump]?.[0] === row) line = jumps[jump++][1];
      let finished;
      try {
        finished = this.finish(cellsAt(delta, this.plan.columns.length, row));
      } catch (error) {
        throw this.inContext(toDatabaseError(error), this.lines + line, describeRow(input, row));
      }
      if (!finished) continue;
      const load = this.loads.of(finished.leaf);
      this.marksOf(finished.leaf).mark(load.rowCount, this.lines + line);
      const flushing = load.addRow(finished.cells);
      if (flushing) await flushing;
    }
  }

  private finish(cells: Cell[]): WrittenRow | undefined {
    const { target, writer, execution, context } = this;
    if (!this.finisher.finish(cells, execution)) return undefined;
    if (target.router) return target.prepare(writer.decode(cells), execution, context);
    writer.validate(cells, execution);
    return { leaf: target.leaf(0, context), cells };
  }

  private marksOf(leaf: LeafWriter): LineMarks {
    return this.marks.get(leaf) ?? this.marks.set(leaf, new LineMarks()).get(leaf)!;
  }

  /** `rows` are the positions in the chunk of those that the leaf is about to get. Absent: all. */
  private markPiece(leaf: LeafWriter, rows: Int32Array | undefined, jumps: ParsedChunk['jumps']): void {
    if (!leaf.writer.definition.indices.some((index) => index.unique)) return;
    const marks = this.marksOf(leaf);
    const first = this.loads.of(leaf).rowCount;
    const starts = [[0, 1], ...jumps];
    if (!rows) for (const [row, line] of starts) marks.mark(first + row, this.lines + line);
    for (let place = 0, start = 0; rows && place < rows.length; place++) {
      while (start + 1 < starts.length && starts[start + 1][0] <= rows[place]) start++;
      marks.mark(first + place, this.lines + starts[start][1] + rows[place] - starts[start][0]);
    }
  }

  private explainDuplicate(error: unknown): unknown {
    const duplicate = this.loads.duplicate(error);
    if (!duplicate) return error;
    const explained = toDatabaseError(duplicate.leaf.writer.explain(error, this.plan.environment));
    return this.inContext(explained, this.marksOf(duplicate.leaf).lineOf(duplicate.row), '');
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
