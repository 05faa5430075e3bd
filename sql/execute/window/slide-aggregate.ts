/**
 * Any aggregate over moving frames, through its definition and without ever taking a row out of a state.
 *
 *            start         pivot            end
 *              ├─────────────┼───────────────┤
 *               tails[start]       head
 *
 * `tails` has a state for each stretch that ends at the pivot, and `head` grows from there. When the start passes the
 * pivot, the pivot jumps to the end and the tails are made anew, so a row is added at most twice. While the start stays
 * at the pivot, as in a running total, the head is all there is.
 */
import type { AggregateFunction, CallSite } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import type { WindowCall } from '../../plan/logical.js';
import type { Value } from '../../types/value.js';
import type { Execution } from '../run/execution.js';
import { HEAP } from '../vectors/allocator.js';
import { rowAt } from '../vectors/batch.js';
import { vectorOf, type Vector } from '../vectors/vector.js';
import type { Frame, Span } from './frames.js';

/** A frame of up to so many rows is added up from its start, which also rounds floats just as PostgreSQL does. */
export const DIRECT_WIDTH = 32;
const CHECK_MASK = 255;

interface Steps {
  start(): unknown;
  add(state: unknown, row: number): unknown;
  combine(state: unknown, later: unknown): unknown;
}

class Slider {
  private pivot = 0;
  private reached = 0;
  private head: unknown;
  /** By distance from the pivot. */
  private tails: unknown[] = [];

  constructor(
    private readonly span: Span,
    private readonly steps: Steps,
  ) {}

  /** The state of this span of a row's frame after `earlier`, if given. Without that, it may be the slider's own. */
  stateAt(row: number, earlier?: { state: unknown }): unknown {
    const { steps } = this;
    const [start, end] = [this.span.starts[row], this.span.ends[row]];
    if (start >= this.reached) this.restart(start);
    const isRunning = start === this.pivot && !earlier;
    let state = isRunning ? undefined : earlier ? earlier.state : steps.start();
    if (!isRunning && end - start <= DIRECT_WIDTH) {
      for (let other = start; other < end; other++) state = steps.add(state, other);
      return state;
    }
    if (start > this.pivot) {
      this.restart(end);
      for (let other = end - 1; other >= start; other--) {
        const own = steps.add(steps.start(), other);
        this.tails.push(other === end - 1 ? own : steps.combine(own, this.tails.at(-1)));
      }
    }
    for (; this.reached < end; this.reached++) this.head = steps.add(this.head, this.reached);
    if (isRunning) return this.head;
    if (start < this.pivot) state = steps.combine(state, this.tails[this.pivot - 1 - start]);
    return steps.combine(state, this.head);
  }

  private restart(pivot: number): void {
    this.pivot = this.reached = pivot;
    this.head = this.steps.start();
    this.tails.length = 0;
  }
}

export function slideAggregate(
  call: WindowCall,
  args: readonly Vector[],
  skipped: Uint8Array | undefined,
  frame: Frame,
  execution: Execution,
): Vector {
  const definition = functionById(call.function) as AggregateFunction;
  const site: CallSite = { argumentTypes: call.args.map((arg) => arg.type), type: call.type };
  let work = 0;
  const steps: Steps = {
    start: () => definition.start(site),
    add(state, row) {
      if ((++work & CHECK_MASK) === 0) execution.checkpoint();
      return skipped?.[row] === 1 ? state : definition.step(state, rowAt(args, row), execution, site);
    },
    combine: (state, later) => definition.combine(state, later, site),
  };
  const sliders = frame.map((span) => new Slider(span, steps));
  const count = frame[0].starts.length;
  const values = new Array<Value>(count);
  for (let row = 0; row < count; row++) {
    if (row > 0 && frame.every(({ starts, ends }) => starts[row] === starts[row - 1] && ends[row] === ends[row - 1])) {
      values[row] = values[row - 1];
      continue;
    }
    execution.checkpoint();
    const state =
      sliders.length === 1
        ? sliders[0].stateAt(row)
        : sliders.reduce((state, slider) => slider.stateAt(row, { state }), steps.start());
    values[row] = definition.finish(state, execution, site);
  }
  return vectorOf(call.type, values, count, HEAP);
}
