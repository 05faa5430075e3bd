/** Joins batches to a hash table. */
import { tooManyRows } from '../../evaluate/subquery-value.js';
import { reference } from '../../plan/columns.js';
import { allOf, compare } from '../../plan/expressions.js';
import type { Probe } from '../../plan/physical.js';
import { Compiler } from '../expressions/compiler.js';
import type { Execution } from '../run/execution.js';
import type { OpenOperator } from '../run/operators.js';
import { NULL_SOURCE, VectorSource, type Batch, type Consumer, type Layout } from '../vectors/batch.js';
import { BATCH_ROWS, pick, pool, rowsWith } from '../vectors/pool.js';
import { lookUp, type Hits, type JoinTable } from './join-table.js';

export function openProbe(probe: Probe, layout: Layout, execution: Execution): OpenOperator {
  const { gives } = probe;
  const table = execution.result(probe.table).table!;
  const joined = layout.with(probe.columns);
  const keys = probe.keys.map((key) => new Compiler(layout, execution).evaluator(key));
  const types = probe.keys.map((key) => key.type);
  const conditions = table.hashes
    ? probe.keys.map((key, index) => compare('=', key, reference(probe.columns[index])))
    : [];
  if (probe.residual) conditions.push(probe.residual);
  const verify = conditions.length > 0 ? new Compiler(joined, execution).predicate(allOf(conditions)) : undefined;
  const source = new VectorSource(table.rows.columns);
  const givesPairs = gives !== 'matched' && gives !== 'unmatched' && gives !== 'none';

  const connect = (push: Consumer): Consumer => {
    const join = (
      batch: Batch,
      rows: Int32Array,
      partners: Int32Array,
      count: number,
      matched: Uint8Array | undefined,
    ): void => {
      // Without chains the rows ascend, and when all are there the batch can be used as it is.
      const pairsOf = (): Batch =>
        (table.next ? batch.take(rows, count) : batch.keep(rows, count)).with(source, partners);
      if (verify) {
        const passed = pool.int32s();
        count = verify(pairsOf(), passed);
        pick(rows, passed, count, rows);
        pick(partners, passed, count, partners);
      }
      const { marks } = table;
      if (marks) for (let pair = 0; pair < count; pair++) marks[partners[pair]] = 1;
      for (let pair = 0; matched !== undefined && pair < count; pair++) {
        if (matched[rows[pair]] === 1 && gives === 'one pair or null') throw tooManyRows();
        matched[rows[pair]] = 1;
      }
      if (givesPairs && count > 0) push(pairsOf());
    };

    return (batch) => {
      const vectors = keys.map((key) => key(batch));
      const hits = lookUp(table, vectors, types, batch.count);
      const matched = gives === 'pairs' || gives === 'none' ? undefined : pool.bytes().fill(0, 0, batch.count);
      if (gives === 'none' && !verify) markChains(table, hits);
      else if (!table.next || (!givesPairs && !verify)) join(batch, hits.rows, hits.firsts, hits.count, matched);
      else {
        const chains = new Chains(table, hits, givesPairs ? undefined : matched, gives === 'none');
        const mark = pool.mark();
        for (let count: number; (count = chains.fill()) > 0; pool.release(mark)) {
          execution.checkpoint();
          join(batch, chains.rows, chains.partners, count, matched);
        }
      }
      if (!matched) return;
      const rows = pool.int32s();
      const count = rowsWith(matched, gives === 'matched' ? 1 : 0, batch.count, rows);
      if (count > 0) push(givesPairs ? batch.keep(rows, count).with(NULL_SOURCE) : batch.keep(rows, count));
    };
  };
  return { layout: givesPairs ? joined : layout, connect };
}

/** A chain whose first row is marked has been, or is being, walked already. */
function markChains({ marks, next }: JoinTable, { count, firsts }: Hits): void {
  for (let hit = 0; hit < count; hit++) {
    for (let row = firsts[hit]; row >= 0 && marks![row] === 0; row = next ? next[row] - 1 : -1) marks![row] = 1;
  }
}

/** Walks the chains of some hits, a batch of candidate pairs at a time. */
class Chains {
  readonly rows = pool.int32s();
  readonly partners = pool.int32s();
  private hit = 0;

  constructor(
    private readonly table: JoinTable,
    private readonly hits: Hits,
    /** Probing rows that need no further partner. */
    private readonly settled: Uint8Array | undefined,
    private readonly skipsMarked: boolean,
  ) {}

  fill(): number {
    const { rows, partners, settled, hits } = this;
    const { hashes } = this.table;
    const next = this.table.next!;
    const marks = this.skipsMarked ? this.table.marks : undefined;
    let count = 0;
    for (; this.hit < hits.count; this.hit++) {
      const row = hits.rows[this.hit];
      if (settled !== undefined && settled[row] === 1) continue;
      for (let partner = hits.firsts[this.hit]; partner >= 0; partner = next[partner] - 1) {
        if (count === BATCH_ROWS) {
          hits.firsts[this.hit] = partner;
          return count;
        }
        if (hashes !== undefined && hashes[partner] !== hits.hashes![row]) continue;
        if (marks !== undefined && marks[partner] === 1) continue;
        rows[count] = row;
        partners[count++] = partner;
      }
    }
    return count;
  }
}
