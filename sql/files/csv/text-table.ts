/**
 * Reads CSV, TSV and JSON Lines, as people save them, into rows that a strict COPY takes.
 *
 *   file ─▶ gunzip ─▶ UTF-8 ─▶ rows ─┬─▶ profile of each column ─▶ plan: types, decimal mark, date order
 *                                    │                               │
 *                                    └─▶ convert ◀───────────────────┘
 *                                           └─▶ batches of COPY text
 *
 * The first plan comes from the start of each file, and values go on being profiled while they are converted. If that
 * changes the plan, the rest is only profiled, and the caller starts again under a plan that has seen everything. So a
 * regular file is read once, no file is converted more than twice, and the result never depends on where in a file a
 * value stands. Memory holds one batch.
 */
import type { SourceFile } from './file-bytes.js';
import { fileProblem, shown } from './file-problem.js';
import { Ambiguity, planColumns, type Plan } from './plan-columns.js';
import { spell, type ReadingOptions } from './reading-options.js';
import { RowConverter, type RowBatch } from './row-converter.js';
import type { RowReader } from './row-reader.js';
import { requireKnownNames, TextFile, unknownName, type TargetColumn } from './text-file.js';
import { textPieces } from './text-pieces.js';

const BATCH_BYTES = 1 << 20;

/** The batches so far are void, and the table has a new `plan`. */
export class PlanChanged extends Error {}

export class TextTable {
  plan: Plan = { columns: [], fields: [] };

  private constructor(
    private readonly sources: readonly SourceFile[],
    readonly files: readonly TextFile[],
    readonly options: ReadingOptions,
    private readonly target: readonly TargetColumn[] | undefined,
  ) {}

  /** `target` has the columns of the table that the rows are for, if it exists. */
  static async open(
    sources: readonly SourceFile[],
    options: ReadingOptions,
    target?: readonly TargetColumn[],
  ): Promise<TextTable> {
    const files: TextFile[] = [];
    for (const source of sources) {
      for await (const head of textPieces(source, options, BATCH_BYTES)) {
        const file = new TextFile(source.name, head, options, target);
        const reader = file.openReader();
        reader.feed(head.bytes, head.isLast);
        new RowConverter(file, [], options).convert(reader);
        if (head.isLast) file.noteEnd(reader, head.encoding);
        files.push(file);
        break;
      }
    }
    const table = new TextTable(sources, files, options, target);
    const plan = table.tryPlan();
    if (plan && plan.columns.length > 0 && unknownName(files, options) === undefined) table.plan = plan;
    else await table.survey();
    return table;
  }

  /** Profiles all that is left, after which the plan is final. */
  private async survey(): Promise<void> {
    for (const [index, file] of this.files.entries()) {
      if (file.isSurveyed) continue;
      const converter = new RowConverter(file, [], this.options);
      for await (const reader of this.read(index, BATCH_BYTES)) converter.convert(reader);
    }
    requireKnownNames(this.files, this.options);
    this.plan = this.makePlan();
  }

  /** Throws `PlanChanged`, at most once in the table's life. */
  async *batches(index: number, size = BATCH_BYTES): AsyncGenerator<RowBatch> {
    const file = this.files[index];
    const planned = JSON.stringify(file.isSurveyed || this.plan);
    let converter = new RowConverter(file, this.plan.fields[index], this.options);
    let holds = true;
    for await (const reader of this.read(index, size)) {
      const batch = converter.convert(reader);
      holds &&= file.isSurveyed || JSON.stringify(this.tryPlan()) === planned;
      if (holds) yield batch;
      else converter = new RowConverter(file, [], this.options);
    }
    if (holds) return;
    await this.survey();
    throw new PlanChanged();
  }

  /** Gives one reader again and again, each time with more bytes. */
  private async *read(index: number, size: number): AsyncGenerator<RowReader> {
    const file = this.files[index];
    const reader = file.openReader();
    for await (const { bytes, isLast, encoding } of textPieces(this.sources[index], this.options, size)) {
      reader.feed(bytes, isLast);
      yield reader;
      if (isLast) file.noteEnd(reader, encoding);
    }
  }

  private tryPlan(): Plan | undefined {
    try {
      return this.makePlan();
    } catch (error) {
      if (error instanceof Ambiguity) return undefined;
      throw error;
    }
  }

  private makePlan(): Plan {
    const { files, options, target } = this;
    for (const file of target ? files : []) {
      for (const { name, written, isUnnamed, profile } of file.fields) {
        if (name === undefined || (isUnnamed && profile.sorts === 0) || target?.some((column) => column.name === name))
          continue;
        const renaming = file.header ? `, or name all fields with ${spell(options, 'columns', 'a,b,c')}` : '';
        const fixes = `leave it out with ${spell(options, 'ignore', name)}${renaming}`;
        throw fileProblem(file.name, undefined, `the table has no column ${shown(written || name)}; ${fixes}`, '42703');
      }
    }
    return planColumns(files, options);
  }
}
