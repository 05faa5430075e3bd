/** WITH RECURSIVE, as a source of one morsel. It pushes each round before it starts the next, so a LIMIT can end it. */
import type { Source } from '../../plan/physical.js';
import { GroupIndex } from '../aggregate/group-index.js';
import { HEAP } from '../vectors/allocator.js';
import { Layout, type Batch } from '../vectors/batch.js';
import { BATCH_ROWS } from '../vectors/pool.js';
import { countRows, readRows, RowsBuilder } from '../vectors/stored-rows.js';
import type { Vector } from '../vectors/vector.js';
import type { Execution } from './execution.js';
import type { OpenSource } from './open-source.js';

export function openRecursion(source: Extract<Source, { kind: 'recursive' }>, execution: Execution): OpenSource {
  const { columns, step, previous, distinct } = source;
  const start = execution.result(source.start).parts;
  const types = columns.map((column) => column.type);
  const vectorsOf = (batch: Batch): Vector[] => columns.map((_column, column) => batch.column({ part: 0, column }));
  return {
    layout: Layout.of(columns),
    morsels: 1,
    work: () => countRows(start),
    read(_morsel, push) {
      const seen = distinct ? new GroupIndex(types, BATCH_ROWS, execution) : undefined;
      try {
        for (let parts = start; ; parts = execution.runStages(step)) {
          const round = new RowsBuilder(columns, HEAP);
          for (const part of parts) {
            readRows(part, 0, part.count, (whole) => {
              const assigned = seen?.assign(seen.encode(vectorsOf(whole), whole.count), whole.count);
              const batch = assigned ? whole.keep(assigned.fresh, assigned.freshCount) : whole;
              if (batch.count === 0) return;
              round.append(vectorsOf(batch), batch.count);
              push(batch);
            });
          }
          if (round.count === 0) return;
          execution.setResult(previous, { parts: [round.rows()] });
        }
      } finally {
        execution.dropResult(previous);
      }
    },
  };
}
