import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { damage, rng, rounds } from '../support/fuzzing.js';
import { startTestServer } from '../support/server.js';
import { message, send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());

const CONVERSATION = [
  message('', 3 << 16, 'user', 'postgres', 'options', '-c lock_timeout=1s', 'client_encoding', 'UTF8', ''),
  send.query('begin; lock t; savepoint a'),
  send.parse({ name: 's', text: 'select $1::numeric, $2::text, $3::int[]', types: [1700, 0] }),
  send.describe({ type: 'S', name: 's' }),
  send.bind({
    statement: 's',
    portal: 'p',
    binary: true,
    values: [Buffer.of(0, 1, 0, 0, 0, 0, 0, 0, 0, 7), 'é', '{1}'],
  }),
  send.describe({ type: 'P', name: 'p' }),
  send.execute({ portal: 'p', rows: 1 }),
  send.flush(),
  send.close({ type: 'S', name: 's' }),
  send.sync(),
  send.query('fetch p; rollback to a; copy t from stdin'),
  send.copyData(Buffer.from('1\tone\n')),
  send.copyDone(),
  send.copyFail('too late'),
  send.end(),
];

/** Damage to the stream mostly ends it, so more is done to single messages, whose lengths stay right, and their order. */
function damagedConversation() {
  const messages = [...CONVERSATION];
  const at = 1 + rng.int(messages.length - 1);
  const kind = rng.int(4);
  if (kind === 0) return damage(Buffer.concat(messages));
  if (kind === 1) messages.splice(at, rng.int(2), rng.pick(CONVERSATION));
  else messages[at] = message(messages[at].subarray(0, 1), damage(messages[at].subarray(5)));
  return Buffer.concat(messages);
}

test('damaged conversations never cause an internal error or leave a lock', async () => {
  const bystander = await server.connect();
  await bystander.query('create table t (n int primary key, s text)');
  const codes = new Set();
  for (const round of rounds(200)) {
    const client = await WireClient.open(server.port, null);
    // Only errors are read, as the client's parser does not know every reply.
    client.socket.removeAllListeners('data');
    let replies = '';
    client.socket.on('data', (chunk) => (replies += chunk.toString('latin1')));
    client.socket.end(damagedConversation());
    await client.until();
    for (const [, code, text] of replies.matchAll(/\0C(\w{5})\0M([^\0]*)/g)) {
      assert.notEqual(code, 'XX000', `${round}: ${text}`);
      codes.add(code);
    }
  }
  assert.ok(codes.has('08P01') && codes.has('42601') && codes.has('22021'));
  await bystander.query('begin; lock t nowait; commit');
});
