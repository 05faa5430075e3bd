import { DatabaseError } from '../../storage/database-error.js';
import type { RowId } from '../../txn/snapshot.js';
import type { Store } from '../../txn/store.js';
import type { BoundSelect } from '../bind/bound-statement.js';
import { compileRow, Query, type QueryContext, type Row } from '../execute/query.js';
import type { ColumnId, Expression } from '../plan/logical.js';
import { BIGINT } from '../types/sql-type.js';
import { readAll } from './cursors.js';
import { Pacer } from './pacer.js';
import type { Runner } from './runner.js';
import { wait, type Steps } from './steps.js';

const ABSENT: Expression = { kind: 'constant', type: BIGINT, value: null };

export function planSelect(bound: BoundSelect, store: Store): Runner {
  const query = Query.plan(bound.query, store);
  if (bound.locking) return planLocking(query, bound.columns.length, bound.locking, store);
  return {
    query,
    *run(source) {
      const rows = yield* readAll(source);
      return { count: rows.length, rows };
    },
  };
}

/** FOR UPDATE and its kin. */
function planLocking(query: Query, width: number, locking: NonNullable<BoundSelect['locking']>, store: Store): Runner {
  const limits = compileRow([], [locking.count ?? ABSENT, locking.offset ?? ABSENT], store);

  /** The row as it is once locked, or undefined if it is gone, skipped or no longer qualifies. */
  function* lock(row: Row, context: QueryContext): Steps<Row | undefined> {
    const versions = new Map<ColumnId, RowId>();
    let changed = false;
    for (const [place, { table, rowId, mode, policy }] of locking.tables.entries()) {
      const seen = row[width + place] as RowId | null;
      if (seen === null) continue;
      let locked;
      try {
        locked = yield* wait(context.transaction.lockRow(store.table(table.storageId), seen, mode, policy));
      } catch (error) {
        if (policy !== 'nowait' || !(error instanceof DatabaseError) || error.code !== '55P03') throw error;
        throw new DatabaseError('55P03', `could not obtain lock on row in relation "${table.name}"`);
      }
      if (typeof locked === 'string') return undefined;
      versions.set(rowId.id, locked);
      changed ||= locked !== seen;
    }
    return changed ? yield* wait(query.recheck(context, versions)) : row;
  }

  return {
    query,
    title: 'LockRows',
    *run(source, context) {
      const [count, offset] = limits([], context);
      const wanted = Number(count ?? Infinity);
      let toSkip = Number(offset ?? 0);
      if (toSkip < 0) throw new DatabaseError('2201X', 'OFFSET must not be negative');
      if (wanted < 0) throw new DatabaseError('2201W', 'LIMIT must not be negative');
      const pacer = new Pacer(context);
      const rows: Row[] = [];
      for (let chunk; rows.length < wanted && (chunk = yield* wait(source.next()));) {
        for (const candidate of chunk) {
          if (pacer.due()) yield pacer.pause();
          const row = yield* lock(candidate, context);
          if (!row || toSkip-- > 0) continue;
          if (rows.push(row.slice(0, width)) === wanted) break;
        }
      }
      return { count: rows.length, rows };
    },
  };
}
