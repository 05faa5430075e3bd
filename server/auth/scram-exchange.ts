/**
 * The server's half of SCRAM-SHA-256 (RFC 5802). It takes two hashes and no key derivation.
 *
 *   client  <binding flag>,,n=,r=<nonce>             ─> challenge ─>  r=<nonce and ours>,s=<salt>,i=<iterations>
 *   client  c=<flag and binding>,r=<both>,p=<proof>  ─> verify    ─>  v=<proof that the server has the verifier>
 *
 * With the mechanism that ends in PLUS, the proof covers a hash of the certificate that the client saw, so it is of no
 * use to someone in the middle who has shown another.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { hmac, KEY_BYTES, sha256 } from '../../sql/access/scram-verifier.js';
import { DatabaseError, unsupported } from '../../storage/database-error.js';
import type { Account } from './authenticator.js';

const PLAIN = 'SCRAM-SHA-256';
const BOUND = 'SCRAM-SHA-256-PLUS';
const BINDING_FLAG = 'p=tls-server-end-point';
const NONCE_BYTES = 18;
const FIRST_MESSAGE = /^((n|y|p=[^,]*),(a=[^,]*)?,)(n=[^,]*,r=([!-+\--~]+)(?:,.*)?)$/s;
const FINAL_MESSAGE = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([A-Za-z\d+/=]+)$/s;

export class ScramExchange {
  readonly mechanisms: readonly string[];
  /** What the final message must repeat, and the messages so far. */
  private expected: { readonly binding: string; readonly nonce: string; readonly transcript: string } | undefined;

  /** `certificateHash` is given for a connection over TLS. */
  constructor(
    private readonly account: Account,
    private readonly certificateHash: Buffer | undefined,
  ) {
    this.mechanisms = certificateHash ? [BOUND, PLAIN] : [PLAIN];
  }

  get hasChallenged(): boolean {
    return this.expected !== undefined;
  }

  challenge(mechanism: string, message: string): string {
    if (!this.mechanisms.includes(mechanism)) {
      throw new DatabaseError('08P01', 'client selected an invalid SASL authentication mechanism');
    }
    const [, header, flag, identity, bare, clientNonce] = FIRST_MESSAGE.exec(message) ?? [];
    if (header === undefined || (mechanism === BOUND ? flag !== BINDING_FLAG : flag.length > 1)) throw malformed();
    if (identity !== undefined) throw unsupported('an authorization identity in SCRAM');
    // The client could bind, but believes that the server cannot: someone has changed the list of mechanisms.
    if (flag === 'y' && this.certificateHash)
      throw new DatabaseError('28000', 'SCRAM channel binding negotiation error');
    const { salt, iterations } = this.account.verifier;
    const nonce = clientNonce + randomBytes(NONCE_BYTES).toString('base64');
    const reply = `r=${nonce},s=${salt.toString('base64')},i=${iterations}`;
    const binding = Buffer.concat([Buffer.from(header), ...(mechanism === BOUND ? [this.certificateHash!] : [])]);
    this.expected = { binding: binding.toString('base64'), nonce, transcript: `${bare},${reply}` };
    return reply;
  }

  verify(message: string): { roleOid: number; reply: string } {
    const expected = this.expected!;
    const [, withoutProof, binding, nonce, encodedProof = ''] = FINAL_MESSAGE.exec(message) ?? [];
    const proof = Buffer.from(encodedProof, 'base64');
    if (proof.length !== KEY_BYTES || nonce !== expected.nonce) throw malformed();
    if (binding !== expected.binding) throw new DatabaseError('28000', 'SCRAM channel binding check failed');
    const { storedKey, serverKey } = this.account.verifier;
    const transcript = `${expected.transcript},${withoutProof}`;
    const clientKey = Buffer.from(hmac(storedKey, transcript).map((byte, place) => byte ^ proof[place]));
    const roleOid = this.account.admit(timingSafeEqual(sha256(clientKey), storedKey));
    return { roleOid, reply: `v=${hmac(serverKey, transcript).toString('base64')}` };
  }
}

function malformed(): DatabaseError {
  return new DatabaseError('08P01', 'malformed SCRAM message');
}
