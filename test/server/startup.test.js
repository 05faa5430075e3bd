import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { after, test } from 'node:test';
import { startTestServer } from '../support/server.js';
import { message, WireClient } from '../support/wire-client.js';

const server = await startTestServer();
after(() => server.close());

const greetingFor = async (startup) => (await WireClient.open(server.port, startup)).greeting;

async function exchange(socket, bytes) {
  socket.write(bytes);
  return (await once(socket, 'data'))[0];
}

test('the greeting has what drivers rely on', async () => {
  const greeting = await greetingFor({ user: 'postgres' });
  assert.match(greeting, /^authenticationOk .*Z\(I\)$/);
  for (const part of ['backendKeyData', 'S(server_version=15.', 'S(client_encoding=UTF8)', 'S(DateStyle=ISO, MDY)']) {
    assert.ok(greeting.includes(part), part);
  }
});

test('a start-up that cannot be served is refused with its reason', async () => {
  const refusals = [
    [{ user: 'mallory', database: 'postgres' }, '28000'],
    [{ database: 'postgres' }, '28000'],
    [{ user: 'postgres', database: 'nowhere' }, '3D000'],
    [{ user: 'postgres', nonsense: '1' }, '42704'],
    [{ user: 'postgres', TimeZone: 'Atlantis' }, '22023'],
    [{ user: 'postgres', options: '-x' }, '42601'],
    [{ user: 'postgres', client_encoding: 'JOHAB' }, '0A000'],
    [{ user: 'postgres', replication: 'database' }, '0A000'],
  ];
  for (const [startup, code] of refusals)
    assert.match(await greetingFor(startup), new RegExp(`F\\(${code}\\) closed$`));
});

test('options and fields set the values that RESET returns to', async () => {
  const options = '-c lock_timeout=5s -capp.name=a\\ b --search-path=x -c application_name=loses';
  const client = await WireClient.open(server.port, { user: 'postgres', options, application_name: 'wins' });
  await client.query('set lock_timeout = 0; reset all');
  const names = ['lock_timeout', 'app.name', 'search_path', 'application_name'];
  const reply = await client.query(`select ${names.map((name) => `current_setting('${name}')`)}`);
  assert.match(reply, /D\(5s,a b,x,wins\)/);
});

test('GSS and SSL are declined, and the client goes on without them', async () => {
  const socket = connect(server.port, '127.0.0.1');
  assert.equal(String(await exchange(socket, message('', 80877104))), 'N');
  assert.equal(String(await exchange(socket, message('', 80877103))), 'N');
  assert.match(await new WireClient(socket).request(message('', 3 << 16, 'user', 'postgres', '')), /Z\(I\)$/);
});

test('a newer minor version and protocol extensions are negotiated away', async () => {
  const socket = connect(server.port, '127.0.0.1');
  const reply = await exchange(socket, message('', (3 << 16) + 2, 'user', 'postgres', '_pq_.zip', 'on', ''));
  const expected = Buffer.concat([message('v', 3 << 16, 1, '_pq_.zip'), message('R', 0)]);
  assert.deepEqual(reply.subarray(0, expected.length), expected);
  socket.destroy();
});

test('another major version, or another protocol, is refused', async () => {
  const replyTo = async (bytes) => (await WireClient.open(server.port, null)).request(bytes);
  assert.equal(await replyTo(message('', 2 << 16, '')), 'F(0A000) closed');
  assert.equal(await replyTo(Buffer.from('GET / HTTP/1.1\r\n\r\n')), 'F(08P01) closed');
});
