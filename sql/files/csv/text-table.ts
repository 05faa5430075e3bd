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
import { DatabaseError } from '../../../storage/database-error.js';
import { nameKey } from './column-names.js';
import type { SourceFile } from './file-bytes.js';
import { fileProblem, shown } from './file-problem.js';
import { Ambiguity, planColumns, type Plan } from './plan-columns.js';
import { spell, type ReadingOptions } from './reading-options.js';
import { RowConverter, type RowBatch } from './row-converter.js';
import { TextFile, type TargetColumn } from './text-file.js';

const BATCH_BYTES = 1 << 20;

/** The batches so far are void, and the table has a new `plan`. */
export class PlanChanged extends Error {}

export class TextTable {
  plan: Plan = { columns: [], fields: [] };

  private constructor(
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
    for (const source of sources) files.push(await TextFile.open(source, options, target));
    const table = new TextTable(files, options, target);
    for (const file of files) await table.profile(file, 1);
    const plan = table.tryPlan();
    if (plan && plan.columns.length > 0 && table.unknownName() === undefined) table.plan = plan;
    else await table.survey();
    return table;
  }

  /** Profiles all that is left, after which the plan is final. */
  async survey(): Promise<void> {
    for (const file of this.files) if (!file.isSurveyed) await this.profile(file, Infinity);
    const unknown = this.unknownName();
    if (unknown !== undefined) throw new DatabaseError('42703', unknown);
    this.plan = this.makePlan();
  }

  /** Throws `PlanChanged`, at most once in the table's life. */
  async *batches(index: number, size = BATCH_BYTES): AsyncGenerator<RowBatch> {
    const file = this.files[index];
    const planned = JSON.stringify(file.isSurveyed || this.plan);
    let converter = new RowConverter(file, this.plan.fields[index], this.options);
    let holds = true;
    for await (const reader of file.read(size)) {
      const batch = converter.convert(reader);
      holds &&= file.isSurveyed || JSON.stringify(this.tryPlan()) === planned;
      if (holds) yield batch;
      else converter = new RowConverter(file, [], this.options);
    }
    if (holds) return;
    await this.survey();
    throw new PlanChanged();
  }

  private async profile(file: TextFile, batches: number): Promise<void> {
    const converter = new RowConverter(file, [], this.options);
    for await (const reader of file.read(BATCH_BYTES)) {
      converter.convert(reader);
      if (--batches === 0 && !reader.isLast) return;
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

  /** A mistyped name in an option must not pass for one that took effect. */
  private unknownName(): string | undefined {
    const { types = [], ignore = [] } = this.options;
    if (types.length + ignore.length === 0) return undefined;
    const spellings = this.files.flatMap((file) => file.fields.flatMap((field) => field.spellings));
    const isUnknown = (name: string): boolean => !spellings.some((spelling) => nameKey(spelling) === nameKey(name));
    const unknown = [...types.map(([name]) => name), ...ignore].find(isUnknown);
    if (unknown === undefined || spellings.length === 0) return undefined;
    return `${spell(this.options, ignore.includes(unknown) ? 'ignore' : 'types', shown(unknown))} names no column of the file`;
  }
}
