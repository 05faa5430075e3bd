import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { random } from '../support/random.js';
import { startTestServer } from '../support/server.js';
import { message, send, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());
const bystander = await server.connect();
await bystander.query('create table t (n int primary key, s text)');

test('a malformed message ends its connection, and undoes its transaction', async () => {
  const cases = {
    'an unknown type': message('?'),
    'a length below four': Buffer.from('Q\0\0\0\x03'),
    'a negative length': Buffer.from([0x51, 0xff, 0xff, 0xff, 0xff]),
    'a length beyond the limit': Buffer.from([0x51, 0x10, 0, 0, 1]),
    'a long Sync': Buffer.from([0x53, 0, 1, 0, 0]),
    'a string without its end': message('Q', Buffer.from('select 1')),
    'bytes after the last field': message('Q', 'select 1', 0),
    'too few fields': message('P', '', 'select 1', [0, 2], 23),
    'a Describe of neither kind': message('D', 'X'),
    'a query in the middle of COPY': Buffer.concat([send.query('copy t from stdin'), send.query('select 1')]),
  };
  for (const [name, bytes] of Object.entries(cases)) {
    const client = await WireClient.open(server.port);
    assert.equal(await client.query("begin; insert into t values (1, 'a')"), 'C(BEGIN) C(INSERT 0 1) Z(T)', name);
    assert.match(await client.request(bytes), /^(copyInResponse )?F\(08P01\) closed$/, name);
  }
  assert.equal((await bystander.query('select * from t')).rowCount, 0);
});

test('damaged conversations never cause an internal error or leave a lock', async () => {
  const conversation = Buffer.concat([
    message('', 3 << 16, 'user', 'postgres', 'options', '-c lock_timeout=1s', ''),
    send.query('begin; lock t; savepoint a'),
    send.parse({ name: 's', text: 'select $1::numeric, $2::text, $3::int[]', types: [1700, 0] }),
    send.bind({
      statement: 's',
      portal: 'p',
      binary: true,
      values: [Buffer.of(0, 1, 0, 0, 0, 0, 0, 0, 0, 7), 'é', '{1}'],
    }),
    send.describe({ type: 'P', name: 'p' }),
    send.execute({ portal: 'p', rows: 1 }),
    send.close({ type: 'S', name: 's' }),
    send.sync(),
    send.query('fetch p; rollback to a; copy t from stdin'),
    send.copyData(Buffer.from('1\tone\n')),
    send.copyDone(),
    send.end(),
  ]);
  const { int, pick } = random(Number(process.env.FUZZ_SEED ?? 1));
  const codes = new Set();
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 300); round++) {
    const bytes = Buffer.from(conversation);
    for (let changes = 1 + int(3); changes > 0; changes--) bytes[int(bytes.length)] = pick([0, 1, 0xff, int(256)]);
    const client = await WireClient.open(server.port, null);
    // Only errors are read, as the client's parser does not know every reply.
    client.socket.removeAllListeners('data');
    let replies = '';
    client.socket.on('data', (chunk) => (replies += chunk.toString('latin1')));
    client.socket.end(bytes.subarray(0, int(4) === 0 ? int(bytes.length) : undefined));
    await client.until();
    for (const [, code, text] of replies.matchAll(/\0C(\w{5})\0M([^\0]*)/g)) {
      assert.notEqual(code, 'XX000', `round ${round}: ${text}`);
      codes.add(code);
    }
  }
  assert.ok(codes.has('08P01') && codes.has('42601') && codes.has('22021'));
  await bystander.query('begin; lock t nowait; commit');
});
