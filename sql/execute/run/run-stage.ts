/** Runs whole stages in this thread. */
import { DatabaseError } from '../../../storage/database-error.js';
import { compileScalar, type Binding } from '../../evaluate/compile-scalar.js';
import { subqueryValue } from '../../evaluate/subquery-value.js';
import type { Stage, Subplan } from '../../plan/physical.js';
import type { Value } from '../../types/value.js';
import { buildJoinTable } from '../join/join-table.js';
import { sortOrder } from '../sort/sort-order.js';
import { pool } from '../vectors/pool.js';
import { concatenate, reorder, storeValues, valueRows, type StoredRows } from '../vectors/stored-rows.js';
import type { Execution, StageResult } from './execution.js';
import { runPipeline } from './pipeline.js';

type Of<Kind> = Extract<Stage, { kind: Kind }>;

export function runStage(stage: Exclude<Stage, Of<'bind'>>, execution: Execution): StageResult {
  if (stage.kind === 'pipeline') return { parts: runPipeline(stage, execution) };
  const { scratch } = execution;
  const { columns } = stage;
  const mark = pool.mark();
  try {
    return execution.timed(stage.node, () => {
      const rows = concatenate(execution.result(stage.input).parts, columns, scratch);
      switch (stage.kind) {
        case 'hash': {
          const keyTypes = columns.slice(0, stage.keys).map((column) => column.type);
          return { parts: [], table: buildJoinTable(rows, keyTypes, stage.marks, scratch) };
        }
        case 'sort':
          return { parts: [reorder(rows, sortOrder(rows, stage.order, columns, execution), rows.count, scratch)] };
        case 'wait': {
          // Only the coordinator's driver can wait, so here a function that would do so raises an error.
          const scalars = stage.computed.map((column) => compileScalar(column.expression, columns));
          const values = valueRows([rows]).map((row) => scalars.map((scalar) => scalar(row, execution)));
          return { parts: [storeValues(values, stage.computed, scratch)] };
        }
      }
    });
  } finally {
    pool.release(mark);
  }
}

/** Removes the results of a subplan's stages, and returns those of the last. */
export function takeRows({ stages }: Subplan, execution: Execution): readonly StoredRows[] {
  const { parts } = execution.result(stages[stages.length - 1].id);
  for (const { id } of stages) execution.dropResult(id);
  return parts;
}

export function bindingOf({ form, plan, column }: Of<'bind'>, parts: readonly StoredRows[]): Binding {
  return { value: subqueryValue(form, valueRows(parts), column.type.oid === plan.columns[0]?.type.oid) };
}

/** An error in the data of a subquery is kept for when its value is used. Any other is thrown again. */
export function failedBinding(error: unknown): Binding {
  if (error instanceof DatabaseError && /^2[12]/.test(error.code)) return { error: error.report() };
  throw error;
}

export function runStages(plan: Subplan, execution: Execution): readonly StoredRows[] {
  execution.scratch.transient++;
  try {
    for (const stage of plan.stages) {
      execution.checkpoint();
      if (stage.kind !== 'bind') execution.setResult(stage.id, runStage(stage, execution));
      else {
        try {
          execution.bindings.set(stage.column.id, bindingOf(stage, runStages(stage.plan, execution)));
        } catch (error) {
          execution.bindings.set(stage.column.id, failedBinding(error));
        }
      }
    }
    return execution.result(plan.stages[plan.stages.length - 1].id).parts;
  } finally {
    execution.scratch.transient--;
    for (const { id } of plan.stages) execution.dropResult(id);
  }
}

export function runSubplan(plan: Subplan, execution: Execution): Value[][] {
  return valueRows(runStages(plan, execution));
}
