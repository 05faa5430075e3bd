import { openPartition, type DeltaPartition } from '../../../index/partition.js';
import type { Cell } from '../../../storage/cell.js';
import { DatabaseError, toDatabaseError } from '../../../storage/database-error.js';
import type { QueryContext } from '../../execute/query.js';
import { Pacer } from '../pacer.js';
import type { StatementContext } from '../statement.js';
import { cellsAt } from '../write/bulk-load.js';
import { LeafLoads } from '../write/leaf-loads.js';
import type { LeafWriter } from '../write/leaf-writer.js';
import type { TableWriter } from '../write/table-writer.js';
import type { TargetTable, WrittenRow } from '../write/target-table.js';
import { LineMarks } from './line-marks.js';
import type { ParsedChunk, TargetPlan } from './parse-chunk.js';
import type { RowFinisher } from './row-finisher.js';
import type { Piece } from './split-chunk.js';

/** A chunk that is being parsed. */
interface Parsing {
  readonly parsed: Promise<ParsedChunk>;
  /** What follows the line's number in the context of an error about one of its rows. */
  describeRow(row: number): string;
  free(): void;
}

/** Takes the parsed chunks of a COPY in order, finishes and checks their rows, and hands them to the table. */
export class Loader {
  /** Set once the data has said that it ends. What follows is ignored. */
  ended = false;
  private readonly loads: LeafLoads;
  private readonly parsing: Parsing[] = [];
  private lines = 0;
  private readonly marks = new Map<LeafWriter, LineMarks>();

  constructor(
    private readonly plan: TargetPlan,
    private readonly target: TargetTable,
    /** Of the named table, in whose layout rows are parsed. */
    private readonly writer: TableWriter,
    private readonly finisher: RowFinisher,
    private readonly context: StatementContext,
    private readonly execution: QueryContext,
    /** What errors count. */
    private readonly unit: 'line' | 'row',
  ) {
    this.loads = new LeafLoads(execution, context);
  }

  /** `feed` adds the chunks. Returns the number of rows. */
  async run(feed: () => Promise<void>): Promise<number> {
    try {
      await feed();
      while (this.parsing.length > 0) await this.takeNext();
      await this.loads.finish();
      return this.loads.rowCount;
    } catch (error) {
      throw this.explainDuplicate(error);
    } finally {
      this.ended = true;
      while (this.parsing.length > 0) await this.takeNext().catch(() => undefined);
      await this.loads.abandon();
    }
  }

  /** Takes the chunk over, and waits while too many are being parsed. */
  async add(chunk: Parsing): Promise<void> {
    // A failure surfaces when the chunk's turn comes; until then it must not count as unhandled.
    chunk.parsed.catch(() => undefined);
    this.parsing.push(chunk);
    if (this.parsing.length > this.context.workers.query.threads) await this.takeNext();
  }

  /** Loads the oldest chunk or, once the data has ended, only frees it. */
  private async takeNext(): Promise<void> {
    const [chunk] = this.parsing.splice(0, 1);
    try {
      const parsed = await chunk.parsed;
      if (this.ended) {
        for (const { delta } of [parsed, ...(parsed.pieces ?? [])]) if (delta) openPartition(delta).free();
        return;
      }
      await this.loadRows(chunk, parsed);
      if (this.target.partitions) await this.loads.relieve();
      for (const [leaf, marks] of this.marks) marks.forgetBefore(this.loads.of(leaf).checkedRows);
      this.lines += parsed.lines;
      this.ended = parsed.ended;
      if (parsed.failure)
        throw this.inContext(DatabaseError.from(parsed.failure.report), this.lines, parsed.failure.place);
      this.context.session.signal.throwIfAborted();
    } finally {
      chunk.free();
    }
  }

  private async loadRows(chunk: Parsing, parsed: ParsedChunk): Promise<void> {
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
        return await this.loadOneByOne(chunk, delta, parsed.jumps);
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

  private async loadOneByOne(chunk: Parsing, delta: DeltaPartition, jumps: ParsedChunk['jumps']): Promise<void> {
    const pacer = new Pacer(this.execution);
    for (let row = 0, line = 1, jump = 0; row < delta.rowCount; row++, line++) {
      if (pacer.due()) await pacer.pause();
      if (jumps[jump]?.[0] === row) line = jumps[jump++][1];
      let finished;
      try {
        finished = this.finish(cellsAt(delta, this.plan.columns.length, row));
      } catch (error) {
        throw this.inContext(toDatabaseError(error), this.lines + line, chunk.describeRow(row));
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
    const context = `COPY ${this.writer.definition.name}, ${this.unit} ${line}${place}`;
    return new DatabaseError(code, message, { ...fields, context });
  }
}
