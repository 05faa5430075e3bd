import assert from 'node:assert/strict';
import { after, test } from 'node:test';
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
