/**
 * Takes a plan through its stages, on the coordinator, and decides for each where it runs.
 *
 * A stage with little input is tried right here, since a trip to a worker would cost more than the work. Should it
 * turn out slow after all, the attempt is dropped and repeated on workers: stages change nothing but their own result.
 * So a short query never leaves the coordinator, and a long one never holds it for more than a moment.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { checkMemory, HEAP_BYTES_PER_MILLISECOND } from '../../../storage/memory/budget.js';
import { loadingPages, withLoadedPages } from '../../../storage/pages/page-miss.js';
import type { TableView } from '../../../txn/table.js';
import { noteLookup } from '../../catalog/index-usage.js';
import type { Eventually } from '../../../txn/transaction.js';
import { compileScalar, type Binding } from '../../evaluate/compile-scalar.js';
import { unlessCostly } from '../../evaluate/effort.js';
import { evaluateWaiting } from '../../evaluate/evaluate-waiting.js';
import { fileSupport } from '../../files/file-support.js';
import type { Column } from '../../plan/logical.js';
import type { Branch, Pipeline, Plan, Stage } from '../../plan/physical.js';
import type { Value } from '../../types/value.js';
import { cachedGroups } from '../cache/cached-groups.js';
import type { Host } from '../cache/cached-run.js';
import type { EncodedRows, QueryContext, Row, RowFormat } from '../query-context.js';
import { rowsOf } from '../vectors/batch.js';
import { countRows, storeValues, valueRows, type StoredRows } from '../vectors/stored-rows.js';
import { Dispatcher } from './dispatcher.js';
import { Execution, type ExecutionSettings, type StageResult } from './execution.js';
import { MorselLanes } from './morsel-lanes.js';
import { openSource, type OpenSource } from './open-source.js';
import { morselsBetween, runBranch, runPipeline, withSink, workOf, type BranchEnd } from './pipeline.js';
import { Profile } from './profile.js';
import { bindingOf, failedBinding, runStage, takeRows } from './run-stage.js';
import { Scratch } from './scratch.js';
import { share, type Shared } from './sharing.js';
import { emitting } from './sinks.js';
import { WorkerOutput } from './worker-output.js';

/** Up to so many rows, a stage is tried on the coordinator, for so long. */
const INLINE_ROWS = 1 << 15;
const INLINE_OUTPUT_ROWS = 1 << 13;
const INLINE_MILLISECONDS = 3;
const TOO_SLOW = Symbol('too slow');
const CLOSED = new Error('the query was closed');

function isWithin(sources: readonly OpenSource[], rows: number): boolean {
  return withLoadedPages(() => workOf(sources, rows + 1) <= rows) ?? false;
}

export class Driver {
  readonly execution: Execution;
  private readonly views = new Map<number, TableView>();
  private started: Dispatcher | undefined;
  /** The values of subqueries that workers have yet to be given. */
  private readonly bound = new Map<number, Binding>();
  private output: WorkerOutput | undefined;
  /** Spent on the coordinator since it last had a turn for others. */
  private busy = 0;
  /** The same since its start. */
  private worked = 0;
  private closed = false;

  constructor(
    private readonly plan: Plan,
    private readonly context: QueryContext,
    versions?: ExecutionSettings['versions'],
  ) {
    const { store, snapshot, parameters, environment, inputs, workers, session } = context;
    const files = plan.files.length > 0 ? fileSupport().openScans(plan.files, session) : undefined;
    for (const { table } of plan.scans) {
      if (!this.views.has(table.storageId)) this.views.set(table.storageId, store.table(table.storageId).view());
    }
    const settings = { snapshot, parameters, environment, inputs, versions, files, threads: workers.threads };
    this.execution = new Execution(settings, this.views, new Scratch(), session);
  }

  /** May be called at any time. Memory is let go once the workers have stopped. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    for (const [index, rows] of this.execution.indexRows) noteLookup(this.context.store, index, rows);
    const release = (): void => {
      this.execution.scratch.free();
      this.output?.free();
      for (const view of this.views.values()) view.release();
      for (const { table } of this.plan.files) table.close();
    };
    if (!this.started) return release();
    this.started.stop(CLOSED);
    void this.started.idle().then(release);
  }

  private requireOpen(): void {
    if (this.closed) throw CLOSED;
  }

  /** Due after every wait, before the query's memory is touched again. */
  private check(): void {
    this.requireOpen();
    this.context.session.signal.throwIfAborted();
  }

  private get dispatcher(): Dispatcher {
    this.check();
    this.started ??= new Dispatcher(this.context.workers, this.execution, this.context.session, this.views);
    for (const [column, binding] of this.bound) this.started.bind(column, binding);
    this.bound.clear();
    return this.started;
  }

  /** Undefined if it took too long or missed a page. Work that needs the session has no other place to go, and may take its time. */
  private attempt<T>(local: boolean, work: () => T): T | undefined {
    const { execution } = this;
    // A file may be slow to read, however few its rows.
    if (!local && this.plan.files.length > 0) return undefined;
    const { profile } = execution;
    const start = performance.now();
    this.check();
    execution.profile = profile && new Profile();
    execution.checkpoint = () => {
      const elapsed = performance.now() - start;
      if (this.worked + elapsed <= INLINE_MILLISECONDS) return;
      if (!local && elapsed > INLINE_MILLISECONDS) throw TOO_SLOW;
      checkMemory((this.worked + elapsed) * HEAP_BYTES_PER_MILLISECOND, execution.scratch.sharedBytes);
      this.context.session.patience();
    };
    try {
      const result = local ? work() : unlessCostly(() => withLoadedPages(work));
      if (result === undefined) return undefined;
      profile?.add(execution.profile!.counters);
      return result;
    } catch (thrown) {
      if (thrown === TOO_SLOW) return undefined;
      throw thrown;
    } finally {
      execution.profile = profile;
      const elapsed = performance.now() - start;
      this.busy += elapsed;
      this.worked += elapsed;
    }
  }

  /** Opening a scan searches its dictionaries and indices, whose pages may have to be waited for. */
  private open({ source }: Branch): Eventually<OpenSource> {
    return loadingPages(
      () => openSource(source, this.execution),
      () => this.check(),
    );
  }

  private async breathe(): Promise<void> {
    this.busy = 0;
    await nextTurn();
  }

  async *chunks(format?: RowFormat): AsyncGenerator<Row[] | EncodedRows, undefined> {
    const { stages, output } = this.plan;
    if (stages.length > 0) await this.runStages(stages);
    const { columns } = output.sink as { columns: readonly Column[] };
    for (const branch of output.branches) {
      this.check();
      const source = await this.open(branch);
      this.check();
      const inline = (from: number, to: number): Row[][] | undefined =>
        this.attempt(output.local, () => {
          const chunks: Row[][] = [];
          const connect = emitting(columns, (vectors, count) => chunks.push(rowsOf(vectors, count)));
          runBranch(branch, source, { connect }, this.execution, morselsBetween(from, to));
          return chunks;
        });
      if (output.local) {
        for (let morsel = 0; morsel < source.morsels; morsel++) {
          yield* inline(morsel, morsel + 1)!;
          if (this.busy > INLINE_MILLISECONDS) await this.breathe();
        }
        continue;
      }
      const chunks = isWithin([source], INLINE_OUTPUT_ROWS) ? inline(0, source.morsels) : undefined;
      if (chunks) yield* chunks;
      else {
        const sieves = share(source.sieves?.(), this.execution.scratch);
        this.output ??= new WorkerOutput(
          this.context.workers.threads,
          (job) => this.dispatcher.run(job),
          () => this.requireOpen(),
        );
        yield* this.output.chunks({ kind: 'output', branch, columns, format, sieves }, source.morsels);
      }
    }
  }

  private async runStages(stages: readonly Stage[]): Promise<void> {
    const { execution } = this;
    for (const stage of stages) {
      if (this.busy > INLINE_MILLISECONDS) await this.breathe();
      this.check();
      if (stage.kind === 'bind') await this.bind(stage);
      else if (stage.kind === 'wait') execution.setResult(stage.id, { parts: [await this.wait(stage)] });
      else if (stage.kind === 'pipeline') await this.runPipeline(stage);
      else {
        const isSmall = countRows(execution.result(stage.input).parts) <= INLINE_ROWS;
        const result = isSmall ? this.attempt(false, () => runStage(stage, execution)) : undefined;
        if (result) execution.setResult(stage.id, result);
        else execution.receiveResult(stage.id, await this.dispatcher.run({ kind: 'stage', stage }));
        execution.dropResult(stage.input);
      }
    }
  }

  private async runPipeline(stage: Stage & Pipeline, mayCache = stage.sink.kind === 'groups'): Promise<void> {
    const sources: OpenSource[] = [];
    for (const branch of stage.branches) {
      sources.push(await this.open(branch));
      this.check();
    }
    const cached = mayCache && cachedGroups(stage, sources, this.context, this.cacheHost());
    if (cached) this.execution.setResult(stage.id, { parts: await cached });
    else await this.runOpened(stage, sources);
  }

  /** Takes a stage's result away before any worker has been told of it, so that the stage can run again. */
  private async take({ id }: Stage, running: Promise<void>): Promise<readonly StoredRows[]> {
    await running;
    this.check();
    const { parts } = this.execution.result(id);
    this.execution.dropResult(id);
    return parts;
  }

  private cacheHost(): Host {
    const check = (): void => this.check();
    return {
      execution: this.execution,
      check,
      run: (stage, sources) =>
        this.take(stage, sources ? this.runOpened(stage, sources) : this.runPipeline(stage, false)),
      load: (work) => loadingPages(work, check),
      breathe: () => this.breathe(),
      recover: () => this.recover(),
    };
  }

  /** After an error that the query can outlive. */
  private async recover(): Promise<void> {
    await this.started?.idle();
    this.check();
    this.started?.resume();
  }

  private async runOpened(stage: Stage & Pipeline, sources: OpenSource[]): Promise<void> {
    const { execution } = this;
    if (stage.local && !stage.serial) return this.runInSlices(stage, sources);
    const mayEndEarly = stage.branches.some((branch) => branch.operators.at(-1)?.kind === 'limit');
    if (isWithin(sources, INLINE_ROWS) || mayEndEarly || stage.local) {
      const parts = this.attempt(stage.local, () => runPipeline(stage, execution, sources));
      if (parts) return execution.setResult(stage.id, { parts });
    }
    if (stage.serial) return execution.receiveResult(stage.id, await this.dispatcher.run({ kind: 'stage', stage }));
    const parts: Shared<StoredRows>[] = [];
    for (const [index, source] of sources.entries()) {
      this.check();
      const pipeline = { ...stage, branches: [stage.branches[index]] };
      const workers = Math.min(this.context.workers.threads, source.morsels);
      const lanes = new MorselLanes(execution.scratch.shared.int32s(workers).fill(0), source.morsels);
      const [taken, sieves] = [execution.scratch.share(lanes.taken), share(source.sieves?.(), execution.scratch)];
      const keepWorking = async (_value: unknown, lane: number): Promise<void> => {
        do parts.push(...(await this.dispatcher.run({ kind: 'morsels', pipeline, taken, lane, sieves })));
        while (!this.closed && !lanes.isDone);
      };
      await Promise.all(Array.from({ length: workers }, keepWorking));
    }
    execution.receiveResult(stage.id, { parts } as Shared<StageResult>);
  }

  /** For a pipeline that needs the session: the coordinator serves others between its morsels. */
  private async runInSlices(stage: Pipeline & Stage, sources: readonly OpenSource[]): Promise<void> {
    const { execution } = this;
    const parts: StoredRows[] = [];
    for (const [index, source] of sources.entries()) {
      for (let next = 0; next < source.morsels;) {
        if (this.busy > INLINE_MILLISECONDS) await this.breathe();
        const [first, end] = [next, performance.now() + INLINE_MILLISECONDS];
        const morsels = (): number => (next === first || performance.now() < end ? next++ : Infinity);
        const feed = (sink: BranchEnd): boolean => runBranch(stage.branches[index], source, sink, execution, morsels);
        parts.push(...this.attempt(true, () => withSink(stage, execution, [source], feed))!);
      }
    }
    execution.setResult(stage.id, { parts });
  }

  private async bind(stage: Extract<Stage, { kind: 'bind' }>): Promise<void> {
    let binding: Binding;
    try {
      await this.runStages(stage.plan.stages);
      this.check();
      const parts = takeRows(stage.plan, this.execution);
      binding = await loadingPages(
        () => bindingOf(stage, parts),
        () => this.check(),
      );
    } catch (error) {
      binding = failedBinding(error);
      await this.recover();
    }
    this.execution.bindings.set(stage.column.id, binding);
    this.bound.set(stage.column.id, binding);
  }

  private async wait({ input, columns, computed }: Extract<Stage, { kind: 'wait' }>): Promise<StoredRows> {
    const { execution } = this;
    const scalars = computed.map((column) => compileScalar(column.expression, columns));
    const rows: Value[][] = [];
    execution.checkpoint = () => this.check();
    for (const row of valueRows(execution.result(input).parts)) {
      const values: Value[] = [];
      for (const scalar of scalars) {
        values.push(await evaluateWaiting(scalar, row, execution));
        this.check();
      }
      rows.push(values);
    }
    return storeValues(rows, computed, execution.scratch);
  }
}
