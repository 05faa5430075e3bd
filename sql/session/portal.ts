import type { Eventually } from '../../txn/transaction.js';
import type { ResultColumn } from '../bind/bound-statement.js';
import type { Cursor, EncodedRows, Row } from '../execute/query.js';
import { cursorOver } from '../statements/cursors.js';
import { KeptRows } from '../statements/kept-rows.js';
import type { StatementResult } from '../statements/statement.js';
import type { Value } from '../types/value.js';
import type { ResultShape } from './front-end.js';
import type { Prepared } from './prepared.js';

export type Chunk = Row[] | EncodedRows;

export const ALL_TEXT: readonly boolean[] = [];

export function rowsIn(chunk: Chunk): number {
  return Array.isArray(chunk) ? chunk.length : chunk.count;
}

/** One run of a prepared statement, whose rows can be read a few at a time. SQL's cursors are portals too. */
export class Portal implements ResultShape {
  /** Set once it has run. */
  result: StatementResult | undefined;
  /** Counts the portals of a session, so that a savepoint knows which came after it. */
  serial = 0;
  /** For a cursor WITH HOLD: `asked` until its transaction commits. */
  hold: 'no' | 'asked' | 'held' = 'no';
  /** Set while it runs, so it stays set after an error. */
  broken = false;
  /** How many rows have been read. */
  position = 0;
  /** A read has found no more rows. */
  atEnd = false;
  /** For a SCROLL cursor: all rows that have been computed. */
  kept: KeptRows | undefined;
  private cursor: Cursor<Chunk> | undefined;
  /** The part of a chunk that went beyond a limit, from `restStart` on. */
  private rest: Row[] | undefined;
  private restStart = 0;

  constructor(
    readonly prepared: Prepared,
    readonly parameters: readonly Value[],
    public columns: readonly ResultColumn[] | undefined,
    readonly binary: readonly boolean[],
  ) {}

  start(result: StatementResult): void {
    this.result = result;
    this.cursor = result.rows;
    // A statement that no client has had described may have been bound again while it waited, with other columns.
    if (this.columns !== undefined) this.columns = this.prepared.statement?.columns ?? this.columns;
  }

  /** Up to `limit` rows, or undefined at the end. Encoded rows cannot be split, so they must be read without a limit. */
  read(limit: number): Eventually<Chunk | undefined> {
    if (this.rest !== undefined) return this.readRest(this.rest, limit);
    const chunk = this.cursor?.next();
    return chunk instanceof Promise ? chunk.then((later) => this.cut(later, limit)) : this.cut(chunk, limit);
  }

  /** Computes all remaining rows, so that they outlive the transaction. */
  async materialize(pace: () => Promise<void> | undefined): Promise<void> {
    const { position, atEnd } = this;
    const unread = new KeptRows();
    for (let chunk; (chunk = await this.read(Infinity));) {
      if (!this.kept) unread.add(chunk as Row[]);
      await pace();
    }
    if (this.kept) this.goBack(position);
    else this.cursor = cursorOver(unread.rows);
    this.position = position;
    this.atEnd = atEnd;
  }

  /** For a SCROLL cursor: the next read starts after so many of the kept rows. */
  goBack(position: number): void {
    this.position = this.restStart = position;
    this.rest = position < this.kept!.rows.length ? this.kept!.rows : undefined;
    this.atEnd = false;
  }

  close(): void {
    const cursor = this.cursor;
    this.cursor = this.rest = undefined;
    cursor?.close();
  }

  private cut(chunk: Chunk | undefined, limit: number): Chunk | undefined {
    if (chunk === undefined) {
      this.atEnd = true;
      this.close();
      return undefined;
    }
    if (this.kept) {
      this.restStart = this.kept.rows.length;
      this.kept.add(chunk as Row[]);
      return this.readRest(this.kept.rows, limit);
    }
    if (Array.isArray(chunk) && chunk.length > limit) {
      this.restStart = 0;
      return this.readRest(chunk, limit);
    }
    this.position += rowsIn(chunk);
    return chunk;
  }

  private readRest(rest: Row[], limit: number): Row[] {
    const rows = rest.slice(this.restStart, this.restStart + limit);
    this.restStart += rows.length;
    this.position += rows.length;
    this.rest = this.restStart < rest.length ? rest : undefined;
    return rows;
  }
}
