/**
 * What is kept of a password (RFC 5802 and 7677), in the text form that PostgreSQL stores and psql's \password sends:
 *
 *   SCRAM-SHA-256$<iterations>:<salt>$<stored key>:<server key>
 *
 *   password ─SASLprep, PBKDF2─> salted ─HMAC "Client Key"─> client key ─SHA-256─> stored key
 *                                       └HMAC "Server Key"─> server key
 *
 * A client proves that it knows the client key, which cannot be had from what is stored.
 */
import { createHash, createHmac, pbkdf2, randomBytes, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

export interface Verifier {
  readonly iterations: number;
  readonly salt: Buffer;
  readonly storedKey: Buffer;
  readonly serverKey: Buffer;
}

export const ITERATIONS = 4096;
export const SALT_BYTES = 16;
export const KEY_BYTES = 32;

const TEXT_FORM = /^SCRAM-SHA-256\$([1-9]\d*):([A-Za-z\d+/]+=*)\$([A-Za-z\d+/]{43}=):([A-Za-z\d+/]{43}=)$/;

/** Undefined if the text is not a verifier. */
export function readVerifier(text: string): Verifier | undefined {
  const [, iterations, ...encoded] = TEXT_FORM.exec(text) ?? [];
  if (iterations === undefined) return undefined;
  const [salt, storedKey, serverKey] = encoded.map((part) => Buffer.from(part, 'base64'));
  return { iterations: Number(iterations), salt, storedKey, serverKey };
}

/** In the text form, with a new salt. */
export async function makeVerifier(password: string): Promise<string> {
  const { salt, storedKey, serverKey } = await derive(password, randomBytes(SALT_BYTES), ITERATIONS);
  return `SCRAM-SHA-256$${ITERATIONS}:${salt.toString('base64')}$${storedKey.toString('base64')}:${serverKey.toString('base64')}`;
}

export async function isPasswordOf({ salt, iterations, storedKey }: Verifier, password: string): Promise<boolean> {
  return timingSafeEqual((await derive(password, salt, iterations)).storedKey, storedKey);
}

export function hmac(key: Buffer | string, text: string): Buffer {
  return createHmac('sha256', key).update(text).digest();
}

export function sha256(bytes: Buffer): Buffer {
  return createHash('sha256').update(bytes).digest();
}

/** Keys are derived on the threads that also write the log, so one at a time: a flood of logins holds up no commit. */
let lastDerivation: Promise<unknown> = Promise.resolve();

async function derive(password: string, salt: Buffer, iterations: number): Promise<Verifier> {
  const prepared = await prepare(password);
  const deriving = lastDerivation.then(() => promisify(pbkdf2)(prepared, salt, iterations, KEY_BYTES, 'sha256'));
  lastDerivation = deriving.catch(() => {});
  const salted = await deriving;
  return { iterations, salt, storedKey: sha256(hmac(salted, 'Client Key')), serverKey: hmac(salted, 'Server Key') };
}

/** As in PostgreSQL and its clients, a password that SASLprep refuses is taken as it is. */
async function prepare(password: string): Promise<string> {
  if (!/\P{ASCII}/u.test(password)) return password;
  const { default: saslprep } = await import('@mongodb-js/saslprep');
  try {
    return saslprep(password);
  } catch {
    return password;
  }
}
