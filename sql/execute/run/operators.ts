/** The steps between a pipeline's source and its sink. */
import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import { metered } from '../../evaluate/metered-call.js';
import type { SetFunction } from '../../functions/definition.js';
import { functionById } from '../../functions/registry.js';
import { reference } from '../../plan/columns.js';
import { partition } from '../../plan/expressions.js';
import type { Column, ColumnId, Expression } from '../../plan/logical.js';
import type { NodeId, Operator } from '../../plan/physical.js';
import type { Value } from '../../types/value.js';
import { Compiler } from '../expressions/compiler.js';
import { openProbe } from '../join/probe.js';
import { rowAt, VectorSource, type Batch, type Consumer, type Layout } from '../vectors/batch.js';
import { BATCH_ROWS, pool, rowRange } from '../vectors/pool.js';
import { storeValues } from '../vectors/stored-rows.js';
import type { Execution } from './execution.js';

export interface OpenOperator {
  /** Of the batches that it pushes. */
  readonly layout: Layout;
  connect(push: Consumer): Consumer;
}

/** Thrown by a LIMIT that is full, and caught where the pipeline is run. */
export const ENOUGH_ROWS = Symbol('enough rows');

/** How many rows each LIMIT has seen, over all branches of a pipeline. */
export type LimitProgress = Map<NodeId, number>;

type Of<Kind> = Extract<Operator, { kind: Kind }>;

export function openOperator(
  operator: Operator,
  layout: Layout,
  execution: Execution,
  limits: LimitProgress,
): OpenOperator {
  const compiler = new Compiler(layout, execution);
  switch (operator.kind) {
    case 'probe':
      return openProbe(operator, layout, execution);
    case 'filter': {
      const predicate = compiler.predicate(operator.condition);
      const connect = (push: Consumer) => (batch: Batch) => {
        const rows = pool.int32s();
        const count = predicate(batch, rows);
        if (count > 0) push(batch.keep(rows, count));
      };
      return { layout, connect };
    }
    case 'compute': {
      const sourceOf = ({ expression }: { expression: Expression }): ColumnId | undefined =>
        expression.kind === 'column' && layout.has(expression.id) ? expression.id : undefined;
      const [copies, others] = partition(operator.columns, (column) => sourceOf(column) !== undefined);
      const aliased = layout.aliased(copies.map((column) => [column.id, sourceOf(column)!]));
      if (others.length === 0) return { layout: aliased, connect: (push) => push };
      const evaluators = others.map((column) => compiler.evaluator(column.expression));
      return {
        layout: aliased.with(others),
        connect: (push) => (batch) => push(batch.with(new VectorSource(evaluators.map((evaluate) => evaluate(batch))))),
      };
    }
    case 'expand':
      return openExpand(operator, compiler, execution);
    case 'apply': {
      const { plan, keepsUnmatched } = operator;
      const outer = plan.outer.map(({ id, type }) => reference({ id, type, name: '' }));
      return repeatRows(outer, plan.columns, compiler, execution, (values) => {
        const rows = execution.runSubplan(plan, values);
        return rows.length === 0 && keepsUnmatched ? [plan.columns.map(() => null)] : rows;
      });
    }
    case 'limit':
      return { layout, connect: (push) => limit(operator, execution, limits, push) };
  }
}

function limit(operator: Of<'limit'>, execution: Execution, progress: LimitProgress, push: Consumer): Consumer {
  const valueOf = (node: Expression | undefined, clause: string, code: string, absent: number): number => {
    const value = Number((node && evaluateConstant(node, execution)) ?? absent);
    if (value < 0) throw new DatabaseError(code, `${clause} must not be negative`);
    return value;
  };
  const start = valueOf(operator.offset, 'OFFSET', '2201X', 0);
  const end = start + valueOf(operator.count, 'LIMIT', '2201W', Infinity);
  if (start === end) throw ENOUGH_ROWS;
  return (batch) => {
    const seen = progress.get(operator.node) ?? 0;
    progress.set(operator.node, seen + batch.count);
    const [from, to] = [Math.max(0, start - seen), Math.min(batch.count, end - seen)];
    if (from < to) push(batch.keep(rowRange(from, to - from), to - from));
    if (seen + batch.count >= end) throw ENOUGH_ROWS;
  };
}

function openExpand({ calls, ordinality }: Of<'expand'>, compiler: Compiler, execution: Execution): OpenOperator {
  const columns = [...calls.flatMap((call) => call.columns), ...(ordinality ? [ordinality] : [])];
  const functions = calls.map(({ function: id, args, columns: own }) => {
    const definition = functionById(id) as SetFunction;
    const site = { argumentTypes: args.map((arg) => arg.type), type: own[0].type };
    return { definition, site, run: metered(definition.name, site, definition.run), width: own.length };
  });
  const args = calls.flatMap((call) => call.args);
  return repeatRows(args, columns, compiler, execution, function* (values) {
    const iterators = functions.map(({ run, site }) => {
      const own = values.splice(0, site.argumentTypes.length);
      return (own.includes(null) ? [] : run(own, execution, site))[Symbol.iterator]();
    });
    for (let number = 1; ; number++) {
      const steps = iterators.map((iterator) => iterator.next());
      if (steps.every((step) => step.done)) return;
      const row: Value[] = [];
      functions.forEach(({ definition, width }, index) => {
        const { done, value } = steps[index];
        for (let column = 0; column < width; column++) {
          row.push(done ? null : definition.columns ? (value as readonly Value[])[column] : value);
        }
      });
      row.push(number);
      yield row;
    }
  });
}

/** Joins each row to the rows of `columns` that `produce` makes from its values of `args`. */
function repeatRows(
  args: readonly Expression[],
  columns: readonly Column[],
  compiler: Compiler,
  execution: Execution,
  produce: (values: Value[]) => Iterable<readonly Value[]>,
): OpenOperator {
  const evaluators = args.map((arg) => compiler.evaluator(arg));
  const connect = (push: Consumer) => (batch: Batch) => {
    const vectors = evaluators.map((evaluate) => evaluate(batch));
    const origins = pool.int32s();
    let produced: (readonly Value[])[] = [];
    const flush = (): void => {
      const mark = pool.mark();
      execution.checkpoint();
      push(batch.take(origins, produced.length).with(new VectorSource(storeValues(produced, columns, pool).columns)));
      pool.release(mark);
      produced = [];
    };
    for (let row = 0; row < batch.count; row++) {
      for (const values of produce(rowAt(vectors, row))) {
        origins[produced.length] = row;
        if (produced.push(values) === BATCH_ROWS) flush();
      }
    }
    if (produced.length > 0) flush();
  };
  return { layout: compiler.layout.with(columns), connect };
}
