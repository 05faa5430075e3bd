/**
 * Serializable snapshot isolation. R ⇢ W means that W wrote a row which matches something R read, and R did not see
 * it. Every anomaly that snapshots allow contains two such dependencies in a row, whose far end commits first:
 *
 *   reader ⇢ pivot ⇢ writer        (the reader may be the writer; if it wrote nothing, it must have seen the writer)
 *
 * So a transaction only has to remember the earliest commit that it depends on. With one, it is a possible pivot, and
 * fails if anyone depends on it. If it has committed before that reader comes along, the reader fails.
 *
 * Commits are numbered in `order` when they pass this check, and become visible in that order. Past the limits below,
 * rows and predicates are replaced by whole tables, which can only add failures.
 */
import { EventEmitter, once } from 'node:events';
import type { Cell } from '../storage/cell.js';
import { DatabaseError } from '../storage/database-error.js';
import type { RowId } from './snapshot.js';
import type { Table } from './table.js';
import type { TablePartition } from './versions/table-partition.js';
import type { TableWrites, WriteSet } from './write-set.js';

export type RowPredicate = (cellAt: (slot: number) => Cell) => boolean;

const MAX_PREDICATES_PER_TABLE = 256;
const MAX_EVALUATIONS = 50_000;
const MAX_REMEMBERED = 1000;
const ALL = 'all';

type Reads = readonly RowPredicate[] | typeof ALL;
type Writes = TableWrites | typeof ALL;

/** One serializable transaction, or the summary of several old ones. */
export class Participant {
  readonly reads = new Map<Table, RowPredicate[] | typeof ALL>();
  /** Filled at commit. */
  readonly writes = new Map<Table, Writes>();
  order = Infinity;
  /** Less than `order` only in a summary. */
  firstOrder = Infinity;
  /** The order of the first commit that this one depends on. */
  dependsOn = Infinity;
  /** It has failed, and no rollback to a savepoint can save it. */
  doomed = false;

  constructor(
    /** The order of the last commit that it sees. */
    readonly sees: number,
    public readOnly: boolean,
  ) {}

  /** Whether a chain from here to a writer that committed at `order` can be part of a cycle. */
  isEndangeredBy(order: number): boolean {
    return order !== Infinity && order <= (this.readOnly ? this.sees : this.order);
  }

  hasRead(table: Table, rowId: RowId): boolean {
    const reads = this.reads.get(table);
    if (reads === undefined || reads === ALL) return reads === ALL;
    const { partition, position } = table.locate(rowId);
    return matchesAny(reads, partition, position);
  }
}

export class SerializationGraph {
  private readonly active = new Set<Participant>();
  /** In order, for as long as an active one does not see them. */
  private committed: Participant[] = [];
  /** Writers that have passed the check and are not visible yet. */
  private readonly publishing = new Set<Participant>();
  private lastOrder = 0;
  private readonly departures = new EventEmitter().setMaxListeners(0);

  get isPublishing(): boolean {
    return this.publishing.size > 0;
  }

  join(readOnly: boolean): Participant {
    const participant = new Participant(this.visibleOrder(), readOnly);
    this.active.add(participant);
    return participant;
  }

  /** Waits for the writers that run beside a read-only transaction, and tells whether its reads can ever fail it. */
  async provesSafe(reader: Participant, signal: AbortSignal): Promise<boolean> {
    const writers = [...this.active, ...this.publishing].filter((other) => !other.readOnly);
    while (writers.some((writer) => this.active.has(writer) || this.publishing.has(writer))) {
      await once(this.departures, 'left', { signal }).catch(() => signal.throwIfAborted());
    }
    return !writers.some((writer) => writer.writes.size > 0 && reader.isEndangeredBy(writer.dependsOn));
  }

  noteRead(reader: Participant, table: Table, matches: RowPredicate | undefined): void {
    if (reader.doomed) throw serializationFailure();
    const known = reader.reads.get(table) ?? [];
    if (known === ALL) return;
    const whole = matches === undefined || known.length >= MAX_PREDICATES_PER_TABLE;
    if (!whole) known.push(matches);
    reader.reads.set(table, whole ? ALL : known);
    for (const writer of this.unseenBy(reader)) {
      if (!overlap(whole ? ALL : [matches], writer.writes.get(table))) continue;
      reader.dependsOn = Math.min(reader.dependsOn, writer.firstOrder);
      reader.doomed ||= reader.isEndangeredBy(writer.dependsOn);
    }
    if (reader.doomed) throw serializationFailure();
  }

  /** Fails a pivot at once, rather than at its commit. */
  noteWrite(writer: Participant, table: Table, rowId: RowId): void {
    if (writer.dependsOn === Infinity) return;
    if (this.endangeredBy(writer).some((reader) => reader.hasRead(table, rowId))) throw serializationFailure();
  }

  /** After this the transaction counts as committed. */
  checkCommit(participant: Participant, writeSet: WriteSet | undefined): void {
    if (participant.doomed) throw serializationFailure();
    const { writes } = participant;
    for (const each of writeSet?.tables ?? []) if (each.rowCount > 0) writes.set(each.table, each);
    for (const { kind, table } of writeSet?.schemaChanges ?? []) if (kind === 'drop table') writes.set(table, ALL);
    const dependsOnThis = (reader: Participant): boolean =>
      [...writes].some(([table, written]) => overlap(reader.reads.get(table), written));
    if (writes.size > 0 && participant.dependsOn !== Infinity && this.endangeredBy(participant).some(dependsOnThis)) {
      throw serializationFailure();
    }
    this.active.delete(participant);
    participant.order = participant.firstOrder = ++this.lastOrder;
    participant.readOnly = writes.size === 0;
    this.committed.push(participant);
    if (participant.readOnly) return;
    this.publishing.add(participant);
    for (const reader of this.active) {
      if (reader.dependsOn === Infinity && dependsOnThis(reader)) reader.dependsOn = participant.order;
    }
  }

  /** The transaction has become visible, or has rolled back. */
  leave(participant: Participant, committed: boolean): void {
    if (!committed) participant.writes.clear();
    this.active.delete(participant);
    this.publishing.delete(participant);
    this.departures.emit('left');
    let seenByAll = this.visibleOrder();
    for (const { sees } of this.active) seenByAll = Math.min(seenByAll, sees);
    while (this.committed.length > 0 && this.committed[0].order <= seenByAll) this.committed.shift();
    if (this.committed.length > MAX_REMEMBERED) {
      this.committed.unshift(summarize(this.committed.splice(0, MAX_REMEMBERED / 2)));
    }
  }

  /** Those who would complete a dangerous chain by depending on `pivot`. */
  private endangeredBy(pivot: Participant): Participant[] {
    return [...this.active, ...this.unseenBy(pivot)].filter(
      (reader) => reader !== pivot && !reader.doomed && reader.isEndangeredBy(pivot.dependsOn),
    );
  }

  private visibleOrder(): number {
    for (const first of this.publishing) return first.order - 1;
    return this.lastOrder;
  }

  private unseenBy(participant: Participant): Participant[] {
    return this.committed.slice(this.committed.findLastIndex(({ order }) => order <= participant.sees) + 1);
  }
}

export function serializationFailure(): DatabaseError {
  return new DatabaseError('40001', 'could not serialize access due to read/write dependencies among transactions', {
    hint: 'The transaction might succeed if retried.',
  });
}

function summarize(participants: readonly Participant[]): Participant {
  const summary = new Participant(0, false);
  summary.firstOrder = participants[0].firstOrder;
  for (const { reads, writes, order, dependsOn } of participants) {
    for (const table of reads.keys()) summary.reads.set(table, ALL);
    for (const table of writes.keys()) summary.writes.set(table, ALL);
    if (writes.size > 0) summary.dependsOn = Math.min(summary.dependsOn, dependsOn);
    summary.order = order;
  }
  return summary;
}

/** The written versions still exist, because the reader's snapshot is older than their commit. */
function overlap(reads: Reads | undefined, writes: Writes | undefined): boolean {
  if (reads === undefined || writes === undefined) return false;
  if (reads === ALL || writes === ALL || writes.table.isFreed || writes.bulkMains.length > 0) return true;
  if (writes.rowCount * reads.length > MAX_EVALUATIONS) return true;
  let found = false;
  const test = (partition: TablePartition, from: number, to: number): void => {
    for (let position = from; position < to && !found; position++) found = matchesAny(reads, partition, position);
  };
  writes.inserted.forEach(writes.table, 0, test);
  writes.deleted.forEach(writes.table, 0, test);
  return found;
}

function matchesAny(predicates: readonly RowPredicate[], partition: TablePartition, position: number): boolean {
  const cellAt = (slot: number): Cell => partition.cellAt(slot, position);
  try {
    return predicates.some((matches) => matches(cellAt));
  } catch {
    // The reader would have failed on this row, so the row matters to it.
    return true;
  }
}
