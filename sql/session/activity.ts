import { withoutPasswords } from '../access/without-passwords.js';
import { timestampFromUnixMilliseconds } from '../types/calendar.js';
import type { NamedStatements } from './named-statements.js';
import type { BlockState } from './transaction-block.js';

export const IDLE_STATES = {
  idle: 'idle',
  implicit: 'idle',
  'in block': 'idle in transaction',
  failed: 'idle in transaction (aborted)',
};
const SHOWN_QUERY_LENGTH = 1023;

/** What a session is doing, for `pg_stat_activity` and its kin. Times are timestamptz values. */
export class Activity {
  readonly connectedAt = timestampFromUnixMilliseconds(Date.now());
  idleSince = this.connectedAt;
  isActive = false;
  /** The latest, which may have ended. */
  query = '';
  statements: NamedStatements['list'] = () => [];

  get shownQuery(): string {
    return withoutPasswords(Buffer.from(this.query.slice(0, SHOWN_QUERY_LENGTH)).toString());
  }

  state(block: BlockState): string {
    return this.isActive ? 'active' : IDLE_STATES[block];
  }

  rest(): void {
    this.isActive = false;
    this.idleSince = timestampFromUnixMilliseconds(Date.now());
    // The copy lets a long text be collected.
    if (this.query.length > SHOWN_QUERY_LENGTH) this.query = this.shownQuery;
  }
}
