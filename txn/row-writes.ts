import type { IndexLayout } from '../index/layout.js';
import type { Cell } from '../storage/cell.js';
import { DuplicateKey } from './keys/duplicate-key.js';
import { changesKey, findKeyHolder } from './keys/key-holder.js';
import { ROW_MODES } from './locks/row-locks.js';
import { serializationFailure } from './serializable.js';
import type { RowId } from './snapshot.js';
import type { Table } from './table.js';
import type { Eventually, Transaction } from './transaction.js';
import { END, LOCK, MOVED_OUT, NEXT } from './versions/row-versions.js';
import { keepCell } from './versions/table-partition.js';

export function insertRow(transaction: Transaction, table: Table, cells: readonly Cell[]): Eventually<RowId> {
  const writes = transaction.writes;
  for (const index of table.layout.indices) {
    if (!table.uniqueFrom.has(index.id)) continue;
    const rivals = checkKey(transaction, table, index, cells);
    if (rivals !== undefined) return retry(transaction, rivals, cells, (kept) => insertRow(transaction, table, kept));
  }
  const rowId = table.append(cells, transaction.stamp);
  writes.on(table).inserted.add(rowId, 1);
  noteWrite(transaction, table, rowId);
  return rowId;
}

export function updateRow(
  transaction: Transaction,
  table: Table,
  rowId: RowId,
  cells: readonly Cell[],
): Eventually<RowId> {
  const writes = transaction.writes;
  const { rowLocks } = transaction.manager;
  const partition = table.partitionOf(rowId);
  const position = partition.positionOf(rowId);
  const { versions } = partition;
  let lock = versions.get(position, LOCK);
  let mode: number = ROW_MODES['no key update'];
  let rivals: Transaction[] | undefined;
  for (const index of table.layout.indices) {
    if (!table.uniqueFrom.has(index.id) || !changesKey(table, index, partition, position, cells)) continue;
    mode = ROW_MODES.update;
    rivals ??= rowLocks.rivals(lock, transaction, mode) ?? checkKey(transaction, table, index, cells);
  }
  if (rivals !== undefined)
    return retry(transaction, rivals, cells, (kept) => updateRow(transaction, table, rowId, kept));
  requireEndable(transaction, versions.get(position, END), lock, mode);
  lock = rowLocks.including(lock, transaction, mode);
  versions.set(position, LOCK, lock);

  const successor = table.append(cells, transaction.stamp);
  versions.set(position, END, transaction.stamp);
  versions.set(position, NEXT, mode === ROW_MODES.update ? -successor : successor);
  table.estimatedRows--;
  const tableWrites = writes.on(table);
  tableWrites.inserted.add(successor, 1);
  tableWrites.deleted.add(rowId, 1);
  const inherited = rowLocks.inherited(lock, transaction);
  if (inherited !== 0) {
    const place = table.locate(successor);
    place.partition.versions.set(place.position, LOCK, inherited);
  }
  noteWrite(transaction, table, rowId);
  noteWrite(transaction, table, successor);
  return successor;
}

export function deleteRow(transaction: Transaction, table: Table, rowId: RowId): void {
  const writes = transaction.writes;
  const partition = table.partitionOf(rowId);
  const position = partition.positionOf(rowId);
  const { versions } = partition;
  const lock = versions.get(position, LOCK);
  requireEndable(transaction, versions.get(position, END), lock, ROW_MODES.update);
  versions.set(position, LOCK, transaction.manager.rowLocks.including(lock, transaction, ROW_MODES.update));
  versions.set(position, END, transaction.stamp);
  table.estimatedRows--;
  writes.on(table).deleted.add(rowId, 1);
  noteWrite(transaction, table, rowId);
}

export function moveRowOut(transaction: Transaction, table: Table, rowId: RowId): void {
  deleteRow(transaction, table, rowId);
  const { partition, position } = table.locate(rowId);
  partition.versions.set(position, NEXT, MOVED_OUT);
}

export function findConflict(
  transaction: Transaction,
  table: Table,
  indexId: number,
  cells: readonly Cell[],
): RowId | undefined | Promise<void> {
  const holder = findKeyHolder(table, table.index(indexId), cells, transaction.slot);
  if (holder?.decidedBy === undefined) return holder?.rowId;
  return transaction.waitFor([transaction.manager.slots[holder.decidedBy]!]);
}

/** Throws if the key is taken, and returns whom to wait for if that is undecided. */
function checkKey(
  transaction: Transaction,
  table: Table,
  index: IndexLayout,
  cells: readonly Cell[],
): Transaction[] | undefined {
  const holder = findKeyHolder(table, index, cells, transaction.slot);
  if (holder === undefined) return undefined;
  if (holder.decidedBy !== undefined) return [transaction.manager.slots[holder.decidedBy]!];
  const kept = cells.map(keepCell);
  if (transaction.participant?.hasRead(table, holder.rowId)) {
    // It looked and found the key free, so in no serial order could it meet this duplicate.
    const { partition, position } = table.locate(holder.rowId);
    const begin = partition.versions.begin(position);
    if (begin > transaction.oldestCommitId && begin <= transaction.manager.lastCommitId) throw serializationFailure();
  }
  throw new DuplicateKey(index.id, kept);
}

async function retry(
  transaction: Transaction,
  rivals: readonly Transaction[],
  cells: readonly Cell[],
  write: (cells: readonly Cell[]) => Eventually<RowId>,
): Promise<RowId> {
  const kept = cells.map(keepCell);
  const guard = transaction.guard();
  await transaction.waitFor(rivals);
  guard();
  return write(kept);
}

/** A caller that skipped `lockRow` must fail, rather than end a version twice. */
function requireEndable(transaction: Transaction, end: number, lock: number, mode: number): void {
  if (end !== 0 || transaction.manager.rowLocks.rivals(lock, transaction, mode) !== undefined) {
    throw new Error('a row was changed without its lock');
  }
}

function noteWrite({ participant, manager }: Transaction, table: Table, rowId: RowId): void {
  if (participant !== undefined) manager.serialization.noteWrite(participant, table, rowId);
}
