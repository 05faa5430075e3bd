/** What a query worker does. Tasks carry no state from one to the next, so any worker can take any of them. */
import { checkMemory, claimMemory } from '../../../storage/memory/budget.js';
import { Region, type RegionHandle } from '../../../storage/memory/region.js';
import { evictUnderPressure } from '../../../storage/memory/this-thread.js';
import { readPagesFor } from '../../../storage/pages/page-pool.js';
import { task } from '../../../storage/workers/worker-pool.js';
import { openTableView, type TableViewHandle } from '../../../txn/table.js';
import type { Binding } from '../../evaluate/compile-scalar.js';
import { withCheckpoint } from '../../evaluate/effort.js';
import { hasFileSupport, loadFileSupport } from '../../files/file-support.js';
import type { Column, ColumnId } from '../../plan/logical.js';
import type { Branch, NodeId, Pipeline, Stage, StageId } from '../../plan/physical.js';
import type { RowFormat } from '../query-context.js';
import { adoptIdentity } from '../scan/partition-cache.js';
import type { Sieves } from '../scan/scan-setup.js';
import type { StoredRows } from '../vectors/stored-rows.js';
import { Execution, type ExecutionSettings, type StageResult } from './execution.js';
import { MorselLanes } from './morsel-lanes.js';
import { openSource } from './open-source.js';
import { clientEncoder, encodeColumns, type OutputChunk } from './output-chunks.js';
import { runBranch, withSink } from './pipeline.js';
import { Profile, type Counters } from './profile.js';
import { runStage } from './run-stage.js';
import { openArray, Scratch, type SharedArray } from './scratch.js';
import { open, share, unpack, type Packed, type Shared } from './sharing.js';
import { emitting } from './sinks.js';

export interface Setup {
  readonly settings: ExecutionSettings;
  readonly views: ReadonlyMap<number, TableViewHandle>;
  /** Of each table's partitions. */
  readonly identities: ReadonlyMap<number, readonly number[]>;
  readonly region: RegionHandle;
}

export interface Jobs {
  /** A whole stage. */
  stage: { job: { stage: Exclude<Stage, { kind: 'bind' }> }; result: Shared<StageResult> };
  /** The morsels of a pipeline's only branch that this worker gets from the shared lanes. */
  morsels: {
    job: { pipeline: Pipeline; taken: SharedArray; lane: number; sieves: Shared<Sieves | undefined> };
    result: Shared<StoredRows>[];
  };
  /** Morsels of the result, in order. It may stop before `to`. */
  output: {
    job: {
      branch: Branch;
      columns: readonly Column[];
      format: RowFormat | undefined;
      sieves: Shared<Sieves | undefined>;
      /** For the chunks. */
      region: RegionHandle;
      from: number;
      to: number;
    };
    /** Without a `format`, the bytes are those of `encodeColumns`. */
    result: { chunks: OutputChunk[]; next: number };
  };
}

export type Job = { [Kind in keyof Jobs]: { kind: Kind } & Jobs[Kind]['job'] }[keyof Jobs];

export interface TaskInput {
  readonly execution: number;
  readonly setup: Packed<Setup>;
  /** One word, which becomes 1 when the query is to stop. */
  readonly stop: SharedArray;
  /** See `Scheduler.slice`. */
  readonly slice: Int32Array;
  readonly results: ReadonlyMap<StageId, Shared<StageResult>>;
  readonly bindings: ReadonlyMap<ColumnId, Packed<Binding>>;
  readonly profiles: boolean;
  readonly job: Job;
}

export interface TaskOutput {
  /** Undefined if it was stopped. */
  readonly result: Jobs[keyof Jobs]['result'] | undefined;
  readonly counters?: ReadonlyMap<NodeId, Counters>;
  readonly indexRows?: ReadonlyMap<number, number>;
}

const MOST_OUTPUT_ROWS = 1 << 15;
const MOST_OUTPUT_BYTES = 4 << 20;
const KEPT_EXECUTIONS = 4;
const STOPPED = Symbol('stopped');

/** Opening tables and results again for each task of a query would cost more than many of them take. */
const executions = new Map<number, Execution>();
let forget: NodeJS.Timeout | undefined;
evictUnderPressure(() => executions.clear());

function executionFor(input: TaskInput): Execution {
  let execution = executions.get(input.execution);
  if (!execution) {
    const { settings, views, identities, region } = unpack(input.setup);
    const tables = new Map([...views].map(([id, view]) => [id, openTableView(view)]));
    for (const [id, { partitions }] of tables) {
      partitions.forEach(({ data }, index) => adoptIdentity(data, identities.get(id)![index]));
    }
    execution = new Execution(settings, tables, new Scratch(Region.open(region)));
    if (executions.size === KEPT_EXECUTIONS) executions.delete(executions.keys().next().value!);
    executions.set(input.execution, execution);
  }
  (forget ??= setTimeout(() => executions.clear(), 1000).unref()).refresh();
  for (const [stage, result] of input.results) execution.receiveResult(stage, result);
  for (const [column, binding] of input.bindings) {
    if (!execution.bindings.has(column)) execution.bindings.set(column, unpack(binding));
  }
  const stop = openArray(input.stop) as Int32Array;
  const { scratch } = execution;
  execution.checkpoint = () => {
    if (Atomics.load(stop, 0) !== 0) throw STOPPED;
    checkMemory(undefined, scratch.sharedBytes);
  };
  execution.indexRows.clear();
  execution.profile = input.profiles ? new Profile() : undefined;
  return execution;
}

export function runQueryTask(input: TaskInput): TaskOutput | Promise<TaskOutput> {
  readPagesFor(input.execution);
  const execution = executionFor(input);
  if (execution.settings.files && !hasFileSupport()) return loadFileSupport().then(() => runQueryTask(input));
  const started = performance.now();
  const shouldYield = (): boolean => performance.now() - started > (Atomics.load(input.slice, 0) || Infinity);
  try {
    const result = withCheckpoint(execution.checkpoint, () => runJob(input.job, execution, shouldYield));
    return { result, counters: execution.profile?.counters, indexRows: execution.indexRows };
  } catch (thrown) {
    if (thrown === STOPPED) return { result: undefined };
    throw thrown;
  }
}

export const queryTask = task(import.meta.url, runQueryTask);

function runJob(job: Job, execution: Execution, shouldYield: () => boolean): TaskOutput['result'] {
  if (job.kind === 'stage') return share(runStage(job.stage, execution), execution.scratch);
  const branch = job.kind === 'output' ? job.branch : job.pipeline.branches[0];
  const source = openSource(branch.source, execution, open(job.sieves, execution));
  if (job.kind === 'morsels') {
    const lanes = new MorselLanes(openArray(job.taken) as Int32Array, source.morsels);
    let taken = 0;
    const morsels = (): number => (taken++ > 0 && shouldYield() ? Infinity : lanes.take(job.lane));
    const parts = withSink(job.pipeline, execution, [source], (end) =>
      runBranch(branch, source, end, execution, morsels),
    );
    return parts.map((part) => share(part, execution.scratch));
  }
  const { columns, format, from, to } = job;
  const types = columns.map((column) => column.type);
  const encode = format ? clientEncoder(types, format, execution.environment, Region.open(job.region)) : encodeColumns;
  const chunks: Jobs['output']['result']['chunks'] = [];
  let [next, rows, bytes] = [from, 0, 0];
  const morsels = (): number =>
    next === to || rows >= MOST_OUTPUT_ROWS || bytes >= MOST_OUTPUT_BYTES || (next > from && shouldYield())
      ? Infinity
      : next++;
  const connect = emitting(columns, (vectors, count) => {
    chunks.push({ bytes: encode(vectors, count), count });
    rows += count;
    bytes += chunks.at(-1)!.bytes.length;
  });
  runBranch(branch, source, { connect }, execution, morsels);
  // What is not in shared memory is copied twice on its way to the coordinator.
  if (!Array.isArray(format)) claimMemory(2 * bytes);
  return { chunks, next };
}
