import type { LockStmt, VacuumRelation, VacuumStmt } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import type { LockMode } from '../../txn/transaction.js';
import { denied } from '../access/authority.js';
import type { Owned, Privilege } from '../catalog/access.js';
import type { TableDefinition } from '../catalog/definitions.js';
import { requireNoTransactionBlock } from './contexts.js';
import { namesIn, Options } from './options.js';
import { columnNamed, findOwner, lockRelation, linksOf, lockTable, missingRelation } from './relations.js';
import type { StatementContext } from './statement.js';

/** In the order of the parser's numbers, which start at 1. */
const LOCK_MODES: readonly LockMode[] = [
  'access share',
  'row share',
  'row exclusive',
  'share update exclusive',
  'share',
  'share row exclusive',
  'exclusive',
  'access exclusive',
];

const ANALYZE_OPTIONS = ['verbose', 'skip_locked'];
/** A merge always does all that the last ones ask for. */
const VACUUM_OPTIONS = [
  ...ANALYZE_OPTIONS,
  ...['analyze', 'full', 'freeze', 'disable_page_skipping', 'index_cleanup', 'process_toast', 'truncate', 'parallel'],
];

export async function lockTables(
  { relations = [], mode = 8, nowait }: LockStmt,
  context: StatementContext,
): Promise<string> {
  if (!context.inTransactionBlock)
    throw new DatabaseError('25P01', 'LOCK TABLE can only be used in transaction blocks');
  for (const node of relations) {
    if (!('RangeVar' in node)) continue;
    const lock = findOwner(node.RangeVar, context)?.kind === 'view' ? lockRelation : lockTable;
    await lock(node.RangeVar, LOCK_MODES[mode - 1], context, privilegesToLock(LOCK_MODES[mode - 1]), !nowait);
  }
  return 'LOCK TABLE';
}

function privilegesToLock(mode: LockMode): Privilege[] {
  if (mode === 'access share') return ['SELECT'];
  return mode === 'row exclusive' ? ['INSERT', 'UPDATE', 'DELETE', 'TRUNCATE'] : ['UPDATE', 'DELETE', 'TRUNCATE'];
}

export async function checkpoint({ authority, store }: StatementContext): Promise<string> {
  if (!authority.actsAs('pg_checkpoint'))
    throw denied('must be superuser or have privileges of pg_checkpoint to do CHECKPOINT');
  await store.checkpoint();
  return 'CHECKPOINT';
}

function mayMaintain(object: Owned, { authority }: StatementContext): boolean {
  return authority.owns(object) || authority.owns(authority.database);
}

/**
 * VACUUM merges, which runs beside anything and so takes no lock. ANALYZE only has plans made anew, since the planner
 * reads its statistics from the data itself.
 */
export async function vacuum(node: VacuumStmt, context: StatementContext): Promise<string> {
  const { catalog, transaction } = context;
  const tag = node.is_vacuumcmd ? 'VACUUM' : 'ANALYZE';
  const options = new Options(node.options);
  const unknown = options.firstUnknown(node.is_vacuumcmd ? VACUUM_OPTIONS : ANALYZE_OPTIONS);
  if (unknown) throw new DatabaseError('42601', `unrecognized ${tag} option "${unknown}"`);
  const analyze = !node.is_vacuumcmd || options.boolean('analyze');
  const named = node.rels?.flatMap((target) => ('VacuumRelation' in target ? [target.VacuumRelation] : []));
  if (!analyze && named?.some((target) => target.va_cols)) {
    throw new DatabaseError('0A000', 'ANALYZE option must be specified when a column list is provided');
  }
  if (node.is_vacuumcmd) requireNoTransactionBlock(context, tag);
  for (const { relation = {} } of named ?? []) if (!findOwner(relation, context)) throw missingRelation(relation);

  const all = (): VacuumRelation[] =>
    catalog
      .view(transaction)
      .tables(context.databaseOid)
      .filter((table) => mayMaintain(table, context) && context.authority.usableSchemas([table.schema]).length > 0)
      .map((table) => ({ relation: { schemaname: table.schema, relname: table.name } }));
  for (const target of named ?? all()) {
    const table = findTarget(target, tag, context);
    if (!table || !node.is_vacuumcmd) continue;
    for (const { oid } of named ? linksOf(context).family(table) : [table]) {
      const stored = linksOf(context).table(oid);
      if (stored && !stored.partitionKey) await merge(stored, options.boolean('verbose') ?? false, context);
    }
  }
  if (analyze) catalog.refresh();
  return tag;
}

/** Undefined also for a table that was dropped while earlier ones were merged. */
function findTarget(
  { relation = {}, va_cols: columns }: VacuumRelation,
  tag: string,
  context: StatementContext,
): TableDefinition | undefined {
  const found = findOwner(relation, context);
  if (!found) return undefined;
  if (!mayMaintain(found, context)) {
    const reason = `only table or database owner can ${tag.toLowerCase()} it`;
    context.notice('WARNING', '01000', `skipping "${relation.relname}" --- ${reason}`);
    return undefined;
  }
  if (found.kind !== 'table' || found.name !== relation.relname) {
    const reason = `cannot ${tag.toLowerCase()} non-tables or special system tables`;
    context.notice('WARNING', '01000', `skipping "${relation.relname}" --- ${reason}`);
    return undefined;
  }
  for (const name of namesIn(columns)) columnNamed(found, name);
  return found;
}

/** A cancel ends the wait, not the merge. */
async function merge(definition: TableDefinition, verbose: boolean, context: StatementContext): Promise<void> {
  const table = context.store.table(definition.storageId);
  const { signal } = context.session;
  signal.throwIfAborted();
  await new Promise<void>((resolve, reject) => {
    const cancel = (): void => reject(signal.reason);
    signal.addEventListener('abort', cancel);
    context.store
      .merge(table)
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', cancel));
  });
  if (!verbose) return;
  const { mainRows, mainBytes, deadRows } = table.statistics();
  const summary = `${mainRows} rows in ${mainBytes} bytes, of which ${deadRows} are dead but still needed`;
  context.notice('INFO', '00000', `merged "${definition.schema}.${definition.name}": ${summary}`);
}
