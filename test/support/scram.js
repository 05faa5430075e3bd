import { createHash, createHmac, pbkdf2Sync } from 'node:crypto';
import { send } from './wire-client.js';

const hmac = (key, text) => createHmac('sha256', key).update(text).digest();

/** Sends a wire client's first SCRAM message. Gives the server's challenge, or the replies if there is none. */
export async function startScram(client, { user = 'postgres', header = 'n,,', mechanism = 'SCRAM-SHA-256' } = {}) {
  client.write(send.startup({ user, database: 'postgres' }));
  await client.until('authenticationSASL');
  client.write(send.sendSASLInitialResponseMessage(mechanism, `${header}n=,r=ours`));
  const replies = await client.until('authenticationSASLContinue');
  return client.ended ? replies : client.challenge;
}

/** Answers that challenge, and gives the replies. `binding` is the header, followed by a certificate's hash if any. */
export function finishScram(client, challenge, password, binding = 'n,,') {
  const [nonce, salt, iterations] = challenge.split(',').map((field) => field.slice(2));
  const salted = pbkdf2Sync(password, Buffer.from(salt, 'base64'), Number(iterations), 32, 'sha256');
  const key = hmac(salted, 'Client Key');
  const final = `c=${Buffer.from(binding).toString('base64')},r=${nonce}`;
  const signature = hmac(createHash('sha256').update(key).digest(), `n=,r=ours,${challenge},${final}`);
  const proof = Buffer.from(key.map((byte, place) => byte ^ signature[place])).toString('base64');
  return client.request(send.sendSCRAMClientFinalMessage(`${final},p=${proof}`));
}
