// The referenced side: what becomes of the rows whose parent was deleted or got another key.
import { DatabaseError } from '../../../storage/database-error.js';
import type { RowId, Snapshot } from '../../../txn/snapshot.js';
import type { RowLockMode } from '../../../txn/transaction.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition, ReferentialAction } from '../../catalog/link-definitions.js';
import { columnsAt } from '../../catalog/stored-indices.js';
import { compileRow, type QueryContext } from '../../execute/query.js';
import { newColumn, reference } from '../../plan/columns.js';
import { constant } from '../../plan/expressions.js';
import type { Expression } from '../../plan/logical.js';
import { queryContext } from '../contexts.js';
import { Pacer } from '../pacer.js';
import type { StatementContext } from '../statement.js';
import { wait, type Steps } from '../steps.js';
import { bindDefault } from '../stored-expressions.js';
import { holdParent } from './check-keys.js';
import type { KeyBatch } from './key-events.js';
import type { KeyLink } from './key-link.js';

/** So many keys are looked for in one query, which is one scan where the referencing columns have no index. */
const KEYS_AT_ONCE = 1 << 14;

/** Handles a referencing row that is locked. `place` is that of its key in the batch. */
type Visit = (rowId: RowId, place: number, execution: QueryContext) => Steps<void>;

export function actionOf(key: ForeignKeyDefinition, { kind }: KeyBatch): ReferentialAction {
  return kind === 'deleted' ? key.onDelete : key.onUpdate;
}

export function* applyAction(
  link: KeyLink,
  batch: KeyBatch,
  table: TableDefinition,
  context: StatementContext,
): Steps<void> {
  const action = actionOf(link.key, batch);
  const { target } = link.children;
  if (action === 'cascade' && batch.kind === 'deleted') {
    return yield* visitChildren(link, batch, 'update', context, (rowId) => target.delete(rowId, context));
  }
  if (action !== 'no action' && action !== 'restrict') {
    yield* visitChildren(link, batch, 'no key update', context, updater(link, batch, action, context));
    // A default may be the very key that is gone.
    if (action !== 'set default') return;
  }
  const replaced = new Set<number>();
  yield* visitChildren(link, batch, 'key share', context, function* (_rowId, place, execution) {
    if (replaced.has(place)) return;
    if (action === 'restrict' || !(yield* holdParent(link.sameParents, batch.keys[place], execution, context))) {
      throw link.stillReferenced(table, batch.keys[place], context.environment);
    }
    replaced.add(place);
  });
}

function updater(link: KeyLink, batch: KeyBatch, action: ReferentialAction, context: StatementContext): Visit {
  const {
    key,
    table,
    parents,
    children: { target },
  } = link;
  const columns = columnsAt(table, (batch.kind === 'deleted' && key.clearedSlots) || key.slots);
  const newKey = parents.columns.map(({ name, type }) => newColumn(name, type));
  const values = columns.map((column, place): Expression => {
    if (action === 'cascade')
      return { kind: 'cast', type: column.type, operand: reference(newKey[place]), explicit: false };
    return action === 'set null' ? constant(null, column.type) : bindDefault(column, context);
  });
  const compute = compileRow(newKey, values, context.store);
  const assigned = target.assigned(columns);
  return function* (rowId, place, execution) {
    yield* wait(target.preload(rowId, context));
    yield* wait(target.update(rowId, assigned, compute(batch.newKeys[place] ?? [], execution), 0, execution, context));
  };
}

/** Looks among the newest rows at every isolation level, since a child that the snapshot misses is a child still. */
function* visitChildren(
  link: KeyLink,
  { keys }: KeyBatch,
  mode: RowLockMode,
  context: StatementContext,
  visit: Visit,
): Steps<void> {
  const { transaction } = context;
  const { children } = link;
  const pacer = new Pacer(context);
  for (let start = 0; start < keys.length; start += KEYS_AT_ONCE) {
    // In this order, the search does not see what is written for it.
    const execution = queryContext(context, transaction.latestSnapshot());
    const own = transaction.startStatement();
    const cursor = children.open(keys.slice(start, start + KEYS_AT_ONCE), execution);
    try {
      for (let chunk; (chunk = yield* wait(cursor.next()));) {
        for (const [found, offset] of chunk as [RowId, number][]) {
          if (pacer.due()) yield pacer.pause();
          if (mode !== 'key share') yield* wait(children.target.throttle(found, context));
          const locked = yield* wait(children.target.lock(found, mode, context));
          if (typeof locked === 'string') continue;
          if (locked !== found && !(yield* children.stillHas(locked, keys[start + offset], execution))) continue;
          if (mode !== 'key share' && transaction.isolation !== 'read committed')
            requireVisible(link, locked, own, context);
          yield* visit(locked, start + offset, execution);
        }
      }
    } finally {
      cursor.close();
    }
  }
}

function requireVisible(
  { children: { target } }: KeyLink,
  rowId: RowId,
  snapshot: Snapshot,
  context: StatementContext,
): void {
  const { table } = target.leaf(target.numbering.leaf(rowId), context);
  const { partition, position } = table.locate(target.numbering.stored(rowId));
  if (partition.isVisible(position, snapshot)) return;
  throw new DatabaseError('40001', 'could not serialize access due to concurrent update');
}
