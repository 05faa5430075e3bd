import type pg from 'pg';
import type { BadRow, RowBatch } from '../../sql/files/csv/row-converter.js';
import { NEWLINE } from '../../sql/files/csv/row-reader.js';
import { messageOf } from './connect.js';
import { copyIn, refusedRow } from './copy-in.js';

/** Bad values, broken constraints, and values that are too large. Any other error is not the fault of a row. */
const ROW_ERRORS = /^(22|23|54)/;

/**
 * Loads the rows that the server takes, and returns those that it refuses. A run that fails is undone and split:
 * around the row that the error names, or else in halves. A row counts as refused only once it has failed alone, after
 * all the good rows before it have been loaded.
 */
export async function siftBatch(client: pg.Client, sql: string, batch: RowBatch): Promise<BadRow[]> {
  const { copy, rowCount } = batch;
  const starts = [0];
  for (let row = 0; row < rowCount; row++) starts.push(copy.indexOf(NEWLINE, starts[row]) + 1);
  const refused: BadRow[] = [];

  async function load(first: number, end: number): Promise<void> {
    if (first === end) return;
    await client.query('savepoint batch');
    try {
      await copyIn(client, sql, [copy.subarray(starts[first], starts[end])]);
      await client.query('release batch');
    } catch (error) {
      if (!ROW_ERRORS.test((error as pg.DatabaseError).code ?? '')) throw error;
      await client.query('rollback to batch; release batch');
      if (end - first === 1) return void refused.push({ ...batch.source(first), reason: messageOf(error) });
      const suspect = Math.min(first + (refusedRow(error) ?? (end - first) >> 1), end - 1);
      // Halving the rest keeps many bad rows from costing a pass over the batch each.
      const cuts = [first, suspect, suspect + 1, (suspect + 1 + end) >> 1, end];
      for (let part = 1; part < cuts.length; part++) await load(cuts[part - 1], cuts[part]);
    }
  }

  await load(0, rowCount);
  return refused;
}
