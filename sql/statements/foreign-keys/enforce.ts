/**
 * Foreign keys are enforced when a statement has written all its rows, or at the commit if they are deferred.
 *
 *   a write ──▶ KeyWatch ──▶ KeyEvents ──▶ written            find the parent, lock it FOR KEY SHARE
 *      ▲         keys that     batches      deleted, updated   find the children: refuse, or change them ─┐
 *      └───────── changed ────────────────────────────────────────────────────────────────────────────────┘
 *
 * Events hold keys, not rows, and are judged by what the tables hold when their turn comes. So nothing has to follow a
 * row through later updates, merges or partitions, and many keys are handled by one join.
 *
 * The two sides meet at the parent's row lock. Whoever writes a child holds it shared until the commit, and whoever
 * removes a key holds it exclusively before looking for children among the newest rows. One of them sees the other.
 */
import type { ConstraintsSetStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import type { ForeignKeyDefinition } from '../../catalog/link-definitions.js';
import { requireThisDatabase } from '../relations.js';
import type { StatementContext } from '../statement.js';
import { runSteps, wait, type Steps } from '../steps.js';
import { checkWritten } from './check-keys.js';
import type { Deferral, KeyBatch } from './key-events.js';
import { KeyLink } from './key-link.js';
import { actionOf, applyAction } from './referential-actions.js';

/** Handles what the statement has noted, and what that leads to. It starts new statements in the transaction. */
export function* enforceKeys(context: StatementContext, atCommit = false): Steps<void> {
  const { keyEvents, transaction } = context;
  while (keyEvents.isDue) {
    for (const batch of keyEvents.take()) {
      const key = KeyLink.of(batch.foreignKey, context);
      if (!key) continue;
      if (!atCommit && isDeferred(key.key, batch, keyEvents.deferral)) {
        keyEvents.defer(batch);
        continue;
      }
      const isCheck = batch.kind === 'written';
      const reads = isCheck || ['no action', 'restrict'].includes(actionOf(key.key, batch));
      const other = isCheck ? key.key.referenced.table : key.table.oid;
      yield* wait(transaction.lock(other, reads ? 'row share' : 'row exclusive', true));
      // The wait may have let DDL through.
      const link = KeyLink.of(batch.foreignKey, context);
      const table = link?.links.table(batch.table);
      if (link && table) yield* (isCheck ? checkWritten : applyAction)(link, batch, table, context);
    }
  }
}

export async function enforceDeferredKeys(context: StatementContext): Promise<void> {
  context.keyEvents.recall();
  await runSteps(enforceKeys(context, true));
}

function isDeferred(key: ForeignKeyDefinition, batch: KeyBatch, { all, named }: Deferral): boolean {
  if (!key.deferrable || (batch.kind !== 'written' && actionOf(key, batch) !== 'no action')) return false;
  return named?.get(key.oid) ?? all ?? key.initiallyDeferred;
}

export async function setConstraints(
  { constraints, deferred = false }: ConstraintsSetStmt,
  context: StatementContext,
): Promise<string> {
  const { keyEvents } = context;
  if (!context.inTransactionBlock)
    context.notice('WARNING', '25P01', 'SET CONSTRAINTS can only be used in transaction blocks');
  const named = new Map(constraints && keyEvents.deferral.named);
  for (const node of constraints ?? []) {
    const relation = 'RangeVar' in node ? node.RangeVar : {};
    requireThisDatabase(relation, context);
    for (const found of constraintsNamed(relation.schemaname, relation.relname ?? '', context)) {
      if (found.deferrable) named.set(found.oid!, deferred);
      else if (deferred) throw new DatabaseError('42809', `constraint "${relation.relname}" is not deferrable`);
    }
  }
  keyEvents.deferral = { ...keyEvents.deferral, named, all: constraints ? keyEvents.deferral.all : deferred };
  if (!deferred) {
    keyEvents.recall();
    await runSteps(enforceKeys(context));
  }
  return 'SET CONSTRAINTS';
}

/** All of that name in the first schema that has one. */
function constraintsNamed(
  schema: string | undefined,
  name: string,
  context: StatementContext,
): Partial<ForeignKeyDefinition>[] {
  const tables = context.catalog.view(context.transaction).tables(context.databaseOid);
  for (const candidate of schema === undefined ? context.searchPath : [schema]) {
    const found = tables
      .filter((table) => table.schema === candidate)
      .flatMap(({ foreignKeys = [], checks, indices }) => [
        ...foreignKeys,
        ...[...checks, ...indices.filter((index) => index.constraint)].map((other) => ({ name: other.name })),
      ])
      .filter((constraint) => constraint.name === name);
    if (found.length > 0) return found;
  }
  throw new DatabaseError('42704', `constraint "${name}" does not exist`);
}

/** Deferred events hold values and row ids of the table as it is now. */
export function requireNoPendingEvents(table: TableDefinition, command: string, { keyEvents }: StatementContext): void {
  if (!keyEvents.deferred().some((batch) => batch.table === table.oid)) return;
  throw new DatabaseError('55006', `cannot ${command} "${table.name}" because it has pending trigger events`);
}
