import { DatabaseError } from '../../storage/database-error.js';
import { claimOneMore } from '../../storage/memory/budget.js';
import { timestampFromUnixMilliseconds } from '../types/calendar.js';
import type { Prepared } from './prepared.js';
import type { Preparer } from './preparer.js';

const NAMED_STATEMENTS = 100_000;
const PLAN_BYTES = 16 * 1024;

interface NamedStatement {
  readonly name: string;
  prepared: Prepared;
  /** PREPARE made it. */
  readonly fromSql: boolean;
  readonly createdAt: number;
}

/** A session's prepared statements, whether the protocol or PREPARE made them. They outlive transactions. */
export class NamedStatements {
  private unnamed: Prepared | undefined;
  private readonly named = new Map<string, NamedStatement>();

  constructor(private readonly preparer: Preparer) {}

  find(name: string): Prepared | undefined {
    return name === '' ? this.unnamed : this.named.get(name)?.prepared;
  }

  /** The statement, prepared again if the catalog or the search path has changed. */
  get(name: string): Prepared {
    const prepared = this.find(name);
    if (prepared === undefined) throw noSuchStatement(name);
    const fresh = this.preparer.refresh(prepared);
    if (fresh !== prepared) this.put(name, fresh);
    return fresh;
  }

  /** The unnamed statement replaces the one before it. */
  add(name: string, prepared: Prepared, fromSql = false): void {
    if (name !== '') {
      if (this.named.has(name)) throw new DatabaseError('42P05', `prepared statement "${name}" already exists`);
      if (this.named.size >= NAMED_STATEMENTS) {
        throw new DatabaseError('54000', `a session can have at most ${NAMED_STATEMENTS} prepared statements`);
      }
      claimOneMore(this.named.size, PLAN_BYTES + (fromSql ? 0 : (prepared.parsed?.text.length ?? 0)));
      this.named.set(name, { name, prepared, fromSql, createdAt: timestampFromUnixMilliseconds(Date.now()) });
    }
    this.put(name, prepared);
  }

  delete(name: string): void {
    if (name === '') this.unnamed = undefined;
    else this.named.delete(name);
  }

  list(): NamedStatement[] {
    return [...this.named.values()];
  }

  deleteNamed(): void {
    this.named.clear();
  }

  private put(name: string, prepared: Prepared): void {
    if (name === '') this.unnamed = prepared;
    else this.named.get(name)!.prepared = prepared;
  }
}

export function noSuchStatement(name: string): DatabaseError {
  const subject = name === '' ? 'unnamed prepared statement' : `prepared statement "${name}"`;
  return new DatabaseError('26000', `${subject} does not exist`, { routine: 'FetchPreparedStatement' });
}
