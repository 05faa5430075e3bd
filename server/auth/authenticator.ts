/**
 * Decides who a client is. What that role may then do is the matter of sql/access.
 *
 *   PostgreSQL port   start-up packet ─> ScramExchange ─┐
 *   WebSocket         hello {user, password} ───────────┼─> Account ─> the role's oid ─> Session
 *   HTTP              Authorization: Basic ─────────────┘
 *
 * While `postgres` has no password, a server on loopback takes every client's word for who it is. A user that does not
 * exist, or has no valid password, gets a decoy account: the same steps at the same cost, and then the same error as a
 * wrong password, so that nobody learns which users there are.
 */
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { Authority } from '../../sql/access/authority.js';
import {
  hmac,
  isPasswordOf,
  ITERATIONS,
  KEY_BYTES,
  readVerifier,
  SALT_BYTES,
  type Verifier,
} from '../../sql/access/scram-verifier.js';
import type { Catalog } from '../../sql/catalog/catalog.js';
import { POSTGRES, PUBLIC } from '../../sql/catalog/roles.js';
import { timestampFromUnixMilliseconds } from '../../sql/types/calendar.js';
import { DatabaseError } from '../../storage/database-error.js';

const MOST_PASSWORD_LENGTH = 10_000;

export interface Account {
  readonly verifier: Verifier;
  /** Gives the role's oid if the client has proved the password, and that is still the role's. Else throws 28P01. */
  admit(isProved: boolean): number;
}

export class Authenticator {
  constructor(
    private readonly catalog: Catalog,
    private readonly isOnLoopback: boolean,
  ) {}

  get wantsPasswords(): boolean {
    return !this.isOnLoopback || this.catalog.view().role(POSTGRES.oid)!.verifier !== undefined;
  }

  account(user: string): Account {
    const { catalog } = this;
    const { oid = 0, verifier: text } = catalog.view().roleNamed(user) ?? {};
    // A decoy's salt must stay the same from one attempt to the next, as a real one does.
    const salt = hmac(catalog.secret, user).subarray(0, SALT_BYTES);
    const decoy = {
      iterations: ITERATIONS,
      salt,
      storedKey: randomBytes(KEY_BYTES),
      serverKey: randomBytes(KEY_BYTES),
    };
    return {
      verifier: readVerifier(text ?? '') ?? decoy,
      admit(isProved) {
        const { verifier, validUntil } = catalog.view().role(oid) ?? {};
        const hasExpired = validUntil !== undefined && Number(validUntil) < timestampFromUnixMilliseconds(Date.now());
        if (isProved && verifier !== undefined && verifier === text && !hasExpired) return oid;
        throw new DatabaseError('28P01', `password authentication failed for user "${user}"`);
      },
    };
  }

  /** Gives the role's oid, or throws 28P01. */
  async checkPassword(user: string, password: string): Promise<number> {
    const account = this.account(user);
    return account.admit(password.length <= MOST_PASSWORD_LENGTH && (await isPasswordOf(account.verifier, password)));
  }

  /** Whether the request names a role that may log in and read all statistics, with its password, or the server wants none. */
  async admits({ headers: { authorization = '' } }: IncomingMessage): Promise<boolean> {
    if (!this.wantsPasswords) return true;
    const credentials = Buffer.from(/^basic +(\S+)$/i.exec(authorization)?.[1] ?? '', 'base64').toString();
    const [, user, password] = /^([^:]*):(.*)$/s.exec(credentials) ?? [];
    if (user === undefined) return false;
    const oid = await this.checkPassword(user, password).catch(() => undefined);
    const view = this.catalog.view();
    const role = view.role(oid ?? PUBLIC);
    return role?.login === true && Authority.of(view, 0, role.oid).actsAs('pg_read_all_stats');
  }
}
