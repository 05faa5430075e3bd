/**
 * Runs a pipeline in one thread. The source pushes each batch through the operators into the sink, by plain calls:
 *
 *   source.read(morsel) ─▶ filter ─▶ probe ─▶ compute ─▶ sink
 *
 * Nothing here knows which thread it is in, or whether it is the only one. Workers that share a pipeline each build
 * their own chain and sink, and differ only in the morsels that they are handed.
 */
import { NO_NODE } from '../../plan/lower/lowering.js';
import type { Branch, NodeId, Pipeline } from '../../plan/physical.js';
import type { Consumer } from '../vectors/batch.js';
import { pool } from '../vectors/pool.js';
import type { StoredRows } from '../vectors/stored-rows.js';
import type { Execution } from './execution.js';
import { openSource, type OpenSource } from './open-source.js';
import { ENOUGH_ROWS, openOperator, type LimitProgress } from './operators.js';
import { openSink, type Connect } from './sinks.js';

/** The next morsel for this thread. Any number past the last one ends its work. */
export type Morsels = () => number;

export interface BranchEnd {
  readonly connect: Connect;
  readonly node?: NodeId;
}

export function morselsBetween(from: number, to: number): Morsels {
  return () => (from < to ? from++ : Infinity);
}

/** Returns false if a LIMIT has all the rows that it wants. */
export function runBranch(
  branch: Branch,
  source: OpenSource,
  end: BranchEnd,
  execution: Execution,
  morsels: Morsels,
  limits: LimitProgress = new Map(),
): boolean {
  const { profile } = execution;
  const nodes = [branch.source.node, ...branch.operators.map((operator) => operator.node), end.node ?? NO_NODE];
  const after = (step: number, push: Consumer): Consumer =>
    profile
      ? (batch) => {
          profile.of(nodes[step]).rows += batch.count;
          profile.time(nodes[step + 1], () => push(batch));
        }
      : push;
  const mark = pool.mark();
  try {
    let { layout } = source;
    const operators = branch.operators.map((operator) => {
      const opened = openOperator(operator, layout, execution, limits);
      ({ layout } = opened);
      return opened;
    });
    const needsAllRows = branch.operators.some(
      (operator) =>
        operator.kind === 'limit' || (operator.kind === 'probe' && execution.result(operator.table).table!.marks),
    );
    const last = after(operators.length, end.connect(layout, needsAllRows ? undefined : source.narrow));
    const push = operators.reduceRight((next, operator, step) => after(step, operator.connect(next)), last);
    for (let morsel = morsels(); morsel < source.morsels; morsel = morsels()) {
      execution.checkpoint();
      execution.timed(branch.source.node, () => source.read(morsel, push));
      pool.release(mark);
    }
    return true;
  } catch (thrown) {
    if (thrown === ENOUGH_ROWS) return false;
    throw thrown;
  } finally {
    pool.release(mark);
  }
}

/** Feeds a new sink of the pipeline, and returns what it has stored. */
export function withSink(
  { sink }: Pipeline,
  execution: Execution,
  sources: readonly OpenSource[],
  feed: (end: BranchEnd) => void,
): StoredRows[] {
  const mark = pool.mark();
  try {
    const opened = openSink(sink, sink.kind === 'groups' ? workOf(sources, Infinity) : 0, execution);
    const node = sink.kind === 'rows' ? NO_NODE : sink.node;
    feed({ node, connect: opened.connect });
    return execution.timed(node, () => opened.finish());
  } finally {
    pool.release(mark);
  }
}

export function workOf(sources: readonly OpenSource[], enough: number): number {
  return sources.reduce((sum, source) => sum + source.work(enough), 0);
}

/** Runs all of a pipeline in this thread. `sources` are those of its branches. */
export function runPipeline(
  pipeline: Pipeline,
  execution: Execution,
  sources = pipeline.branches.map((branch) => openSource(branch.source, execution)),
): StoredRows[] {
  const limits: LimitProgress = new Map();
  return withSink(pipeline, execution, sources, (end) =>
    pipeline.branches.every((branch, index) =>
      runBranch(branch, sources[index], end, execution, morselsBetween(0, sources[index].morsels), limits),
    ),
  );
}
