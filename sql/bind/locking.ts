import type { LockingClause, SelectStmt } from 'libpg-query';
import type { RowLockMode, WaitPolicy } from '../../txn/transaction.js';
import type { BoundSelect } from './bound-statement.js';
import { rowIdOf } from './column-reference.js';
import { isSetOperation, unwrapAll } from './parse-tree.js';
import type { Scope, Source } from './scope.js';

type LockedTable = NonNullable<BoundSelect['locking']>['tables'][number];

// Both from weakest to strongest: where clauses overlap, the strongest holds.
const MODES: readonly RowLockMode[] = ['key share', 'share', 'no key update', 'update'];
const POLICIES: readonly WaitPolicy[] = ['wait', 'skip', 'nowait'];

/** The tables whose rows FOR UPDATE and its kin lock. */
export function bindLocking(select: SelectStmt, scope: Scope): LockedTable[] {
  const { binder } = scope;
  const tables = new Map<Source, LockedTable>();
  for (const clause of unwrapAll(select.lockingClause, 'LockingClause')) {
    const mode =
      MODES[['LCS_FORKEYSHARE', 'LCS_FORSHARE', 'LCS_FORNOKEYUPDATE', 'LCS_FORUPDATE'].indexOf(clause.strength!)];
    const policy = POLICIES[['LockWaitBlock', 'LockWaitSkip', 'LockWaitError'].indexOf(clause.waitPolicy!)];
    const written = `FOR ${mode.toUpperCase()}`;
    const obstacle = obstacleToLocking(select, scope);
    if (obstacle) throw binder.error('0A000', `${written} is not allowed with ${obstacle}`);
    if (select.valuesLists) throw binder.error('0A000', `${written} cannot be applied to VALUES`);
    if (select.limitOption === 'LIMIT_OPTION_WITH_TIES') throw binder.unsupported(`${written} with FETCH … WITH TIES`);

    for (const source of lockedSources(clause, written, scope)) {
      const scan = source.relation;
      if (scan.kind !== 'scan') throw binder.unsupported(`${written} of a ${source.kind}`);
      if (source.nullable)
        throw binder.error('0A000', `${written} cannot be applied to the nullable side of an outer join`);
      binder.lock(scan.table.oid, 'row share');
      binder.need('UPDATE', scan.table);
      const earlier = tables.get(source);
      tables.set(source, {
        table: scan.table,
        partitions: scan.partitions,
        rowId: rowIdOf(binder, scan),
        mode: strongest(MODES, mode, earlier?.mode),
        policy: strongest(POLICIES, policy, earlier?.policy),
      });
    }
  }
  return [...tables.values()];
}

function strongest<T>(ranking: readonly T[], first: T, second: T = first): T {
  return ranking.indexOf(first) > ranking.indexOf(second) ? first : second;
}

/** What keeps a result row from standing for one row of each table. */
function obstacleToLocking(select: SelectStmt, scope: Scope): string | undefined {
  if (isSetOperation(select)) return 'UNION/INTERSECT/EXCEPT';
  if (select.distinctClause) return 'DISTINCT clause';
  if (select.groupClause) return 'GROUP BY clause';
  if (select.havingClause) return 'HAVING clause';
  if (scope.aggregates.length > 0) return 'aggregate functions';
  if (scope.windows.length > 0) return 'window functions';
  return scope.setCalls.length > 0 ? 'set-returning functions in the target list' : undefined;
}

function lockedSources({ lockedRels }: LockingClause, written: string, { binder, sources }: Scope): Source[] {
  const hasRows = ({ kind }: Source): boolean => kind !== 'function' && kind !== 'WITH query';
  if (!lockedRels) return sources.filter(hasRows);
  return unwrapAll(lockedRels, 'RangeVar').map(({ schemaname, relname, location }) => {
    if (schemaname) throw binder.error('42601', `${written} must specify unqualified relation names`, location);
    const source = sources.find(({ name }) => name === relname);
    if (!source)
      throw binder.error('42P01', `relation "${relname}" in ${written} clause not found in FROM clause`, location);
    if (!hasRows(source)) throw binder.error('0A000', `${written} cannot be applied to a ${source.kind}`, location);
    return source;
  });
}
