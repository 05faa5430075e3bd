import assert from 'node:assert/strict';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import { connect } from 'alluvium/client';
import { connectFor, rawClient, startProxy, until } from '../../support/sdk.js';
import { finishScram, startScram } from '../../support/scram.js';
import { startTestServer } from '../../support/server.js';
import { message, send, WireClient } from '../../support/wire-client.js';

const password = 'open: s@same/';
const scratch = mkdtempSync(join(tmpdir(), 'alluvium-passwords-'));
let server, admin;
before(async () => {
  server = await startTestServer({ password });
  admin = await server.connect({ password });
});
afterEach(async () => assert.equal((await admin.query('select 1 as one')).rows[0].one, 1));
after(async () => {
  await server.close();
  rmSync(scratch, { recursive: true });
});

const silent = () => WireClient.open(server.port, null);

test('an unknown user cannot be told from a wrong password', async () => {
  const salts = [];
  for (const user of ['postgres', 'nobody', 'nobody', 'pg_monitor']) {
    const client = await silent();
    const challenge = await startScram(client, { user });
    salts.push(/^r=ours.{24},s=(.{24}),i=4096$/.exec(challenge)[1]);
    assert.equal(await finishScram(client, challenge, 'wrong'), 'F(28P01) closed');
    const refusal = { code: '28P01', message: `password authentication failed for user "${user}"` };
    assert.equal(client.lastError.message, refusal.message);
    await assert.rejects(connect(server.httpUrl, { user, password: 'wrong' }), refusal);
  }
  assert.equal(salts[1], salts[2]);
  assert.equal(new Set(salts).size, 3);
});

test('a missing database is reported only to one who has the password', async () => {
  await assert.rejects(server.connect({ database: 'absent', password: 'wrong' }), { code: '28P01' });
  await assert.rejects(server.connect({ database: 'absent', password }), { code: '3D000' });
});

test('nothing is served before the password has been proved', async () => {
  const startup = send.startup({ user: 'postgres' });
  for (const early of [send.query('select 1'), send.password(password), message('p', 'SCRAM-SHA-256', -1)]) {
    assert.equal(await (await silent()).request(startup, early), 'authenticationSASL F(08P01) closed');
  }
  const hasty = await rawClient(server, { hello: { version: 1, password: 'wrong' } });
  hasty.send({ type: 'query', id: 1, sql: 'select 1' });
  await hasty.closed;
  assert.deepEqual(
    hasty.received.map(({ type }) => type),
    ['fatal'],
  );
  await assert.rejects(connect(server.httpUrl), { code: '28P01' });
});

test('malformed SCRAM messages are refused', async () => {
  for (const [options, code] of [
    [{ mechanism: 'SCRAM-SHA-256-PLUS', header: 'p=tls-server-end-point,,' }, '08P01'],
    [{ header: 'p=tls-server-end-point,,' }, '08P01'],
    [{ header: 'n,,m=more,' }, '08P01'],
    [{ header: 'n,a=other,' }, '0A000'],
  ]) {
    assert.equal(await startScram(await silent(), options), `F(${code}) closed`);
  }
  const [first, second] = [await silent(), await silent()];
  const challenge = await startScram(first);
  await startScram(second);
  assert.equal(await finishScram(second, challenge, password), 'F(08P01) closed');
  assert.match(await finishScram(first, challenge, password), /^authenticationSASLFinal authenticationOk .* Z\(I\)$/);
  assert.equal(await first.request(send.password(password)), 'F(08P01) closed');
});

test('the SDK signs in from a URL, again after a lost connection, and keeps the password out of errors', async (t) => {
  const proxy = await startProxy(t, server);
  const url = proxy.url.replace('//', `//postgres:${encodeURIComponent(password)}@`);
  const states = [];
  const db = await connectFor(t, url, { onStateChange: (state) => states.push(state) });
  proxy.cut();
  await until(() => states.length === 3);
  assert.deepEqual((await db.transaction((session) => session.query('select user'))).rows, [{ user: 'postgres' }]);
  proxy.isDown = true;
  await assert.rejects(connect(url), ({ code, message }) => code === '08001' && !message.includes('same'));
});

test('the password is kept with the data, as a verifier, until another is given', async () => {
  const data = join(scratch, 'data');
  const passwordFile = join(scratch, 'password');
  writeFileSync(passwordFile, 'from a file\n');
  const decoys = new Set();
  for (const [options, right, wrong] of [
    [{ passwordFile }, 'from a file', 'from a file\n'],
    [{}, 'from a file', 'other'],
    [{ password: 'I\u00adX\u00a0\u2168' }, 'IX IX', 'from a file'],
  ]) {
    const other = await startTestServer({ data, workers: 1, ...options });
    try {
      await other.connect({ password: right });
      await assert.rejects(other.connect({ password: wrong }), { code: '28P01' });
      const client = await WireClient.open(other.port, null);
      decoys.add((await startScram(client, { user: 'nobody' })).split(',')[1]);
    } finally {
      await other.close();
    }
  }
  assert.equal(decoys.size, 1);
  const files = readdirSync(data).filter((name) => statSync(join(data, name)).isFile());
  assert.ok(files.every((name) => !readFileSync(join(data, name)).includes('from a file')));
});

test('a server does not start beyond loopback without a password, or with one that it cannot use', async () => {
  const empty = join(scratch, 'empty');
  writeFileSync(empty, '\n');
  for (const [options, problem] of [
    [{ host: '0.0.0.0' }, /will not listen on 0\.0\.0\.0 without a password/],
    [{ host: '::' }, /will not listen on :: without a password/],
    [{ password: '' }, /must not be empty/],
    [{ passwordFile: empty }, /is empty/],
    [{ passwordFile: join(scratch, 'absent') }, /cannot read the password file/],
    [{ password, passwordFile: empty }, /not both/],
  ]) {
    await assert.rejects(startTestServer(options), problem);
  }
});
