import { DatabaseError } from '../../storage/database-error.js';
import type { RowId } from '../../txn/snapshot.js';
import type { Store } from '../../txn/store.js';
import type { BoundSelect } from '../bind/bound-statement.js';
import { compileRow, Query, type QueryContext, type Row } from '../execute/query.js';
import { constant } from '../plan/expressions.js';
import type { ColumnId, Expression } from '../plan/logical.js';
import { LeafNumbering } from '../plan/partitions/partition-tree.js';
import { BIGINT } from '../types/sql-type.js';
import { readAll } from './cursors.js';
import { Pacer } from './pacer.js';
import type { Runner } from './runner.js';
import { wait, type Steps } from './steps.js';

const ABSENT: Expression = { kind: 'constant', type: BIGINT, value: null };
const HEAD_ROWS = 64;

export function planSelect(bound: BoundSelect, store: Store): Runner {
  const query = Query.plan(bound.query, store);
  if (bound.locking) return planLocking(query, planHead(bound, store), bound.columns.length, bound.locking, store);
  return {
    query,
    *run(source) {
      const rows = yield* readAll(source);
      return { count: rows.length, rows };
    },
  };
}

/** FOR UPDATE and its kin. */
function planLocking(
  query: Query,
  head: Query | undefined,
  width: number,
  locking: NonNullable<BoundSelect['locking']>,
  store: Store,
): Runner {
  const numberings = locking.tables.map((locked) => new LeafNumbering(locked));
  const limits = compileRow([], [locking.count ?? ABSENT, locking.offset ?? ABSENT], store);

  /** The row as it is once locked, or undefined if it is gone, skipped or no longer qualifies. */
  function* lock(row: Row, context: QueryContext): Steps<Row | undefined> {
    const versions = new Map<ColumnId, RowId>();
    let changed = false;
    for (const [place, { rowId, mode, policy }] of locking.tables.entries()) {
      const numbering = numberings[place];
      const seen = row[width + place] as RowId | null;
      if (seen === null) continue;
      const leaf = numbering.leaf(seen);
      const table = numbering.tables[leaf];
      let locked;
      try {
        locked = yield* wait(
          context.transaction.lockRow(store.table(table.storageId), numbering.stored(seen), mode, policy),
        );
      } catch (error) {
        if (policy !== 'nowait' || !(error instanceof DatabaseError) || error.code !== '55P03') throw error;
        throw new DatabaseError('55P03', `could not obtain lock on row in relation "${table.name}"`);
      }
      if (typeof locked === 'string') return undefined;
      locked = numbering.scanned(leaf, locked);
      versions.set(rowId.id, locked);
      changed ||= locked !== seen;
    }
    return changed ? yield* wait(query.recheck(context, versions)) : row;
  }

  return {
    query: head ?? query,
    title: 'LockRows',
    *run(source, context) {
      const [count, offset] = limits([], context);
      const wanted = Number(count ?? Infinity);
      let toSkip = Number(offset ?? 0);
      if (toSkip < 0) throw new DatabaseError('2201X', 'OFFSET must not be negative');
      if (wanted < 0) throw new DatabaseError('2201W', 'LIMIT must not be negative');
      const pacer = new Pacer(context);
      const rows: Row[] = [];
      const versionsOf = (row: Row): string => row.slice(width).join();

      /** Returns the candidates that it has tried, if they are those of `head`. */
      function* take(candidates: typeof source, tried?: ReadonlySet<string>): Steps<Row[]> {
        const taken: Row[] = [];
        for (let chunk; rows.length < wanted && (chunk = yield* wait(candidates.next()));) {
          for (const candidate of chunk) {
            if (pacer.due()) yield pacer.pause();
            if (tried?.has(versionsOf(candidate))) continue;
            if (head && !tried) taken.push(candidate);
            const row = yield* lock(candidate, context);
            if (!row || toSkip-- > 0) continue;
            if (rows.push(row.slice(0, width)) === wanted) break;
          }
        }
        return taken;
      }

      const tried = yield* take(source);
      if (rows.length < wanted && tried.length === HEAD_ROWS) {
        const all = query.open(context);
        try {
          yield* take(all, new Set(tried.map(versionsOf)));
        } finally {
          all.close();
        }
      }
      return { count: rows.length, rows };
    },
  };
}

/**
 * The limit of a locking query counts locked rows, so its plan has none and would sort them all. This plan gives only
 * the first few, which an index can find and which nearly always suffice. Joins could repeat a version.
 */
function planHead({ query, locking }: BoundSelect, store: Store): Query | undefined {
  let below = query;
  while (below.kind === 'project') below = below.input;
  if (!locking?.count || below.kind !== 'sort') return undefined;
  do below = below.input;
  while (below.kind === 'project' || below.kind === 'filter');
  if (below.kind !== 'scan') return undefined;
  return Query.plan({ kind: 'limit', input: query, count: constant(HEAD_ROWS, BIGINT) }, store);
}
