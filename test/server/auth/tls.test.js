import assert from 'node:assert/strict';
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { get as getPlainly } from 'node:http';
import { get } from 'node:https';
import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import { after, afterEach, before, test } from 'node:test';
import { connect as connectSecurely } from 'node:tls';
import { makeCertificate } from '../../support/certificate.js';
import { finishScram, startScram } from '../../support/scram.js';
import { connectFor, until } from '../../support/sdk.js';
import { startTestServer } from '../../support/server.js';
import { send, WireClient } from '../../support/wire-client.js';

const password = 'sesame';
const { ca, files, remove } = makeCertificate('sha384');
let server, admin;
before(async () => {
  server = await startTestServer({ password, ...files });
  admin = await server.connect({ password, ssl: { ca }, enableChannelBinding: true });
});
afterEach(async () => assert.equal((await admin.query('select 1 as one')).rows[0].one, 1));
after(() => server.close().finally(remove));

async function accepted() {
  const socket = connect(server.port, '127.0.0.1').on('error', () => {});
  socket.write(send.requestSsl());
  assert.equal(`${await once(socket, 'data')}`, 'S');
  return socket;
}

async function secureClient() {
  const socket = connectSecurely({ socket: await accepted(), ca, servername: 'localhost' });
  await once(socket, 'secureConnect');
  return new WireClient(socket);
}

test('both ports speak TLS, and the PostgreSQL port also serves those who do not ask for it', async (t) => {
  const own = 'select ssl, version from pg_stat_ssl where pid = pg_backend_pid()';
  const db = await connectFor(t, server.httpUrl, { password, ca });
  for (const client of [admin, db])
    assert.deepEqual((await client.query(own)).rows, [{ ssl: true, version: 'TLSv1.3' }]);
  assert.deepEqual((await (await server.connect({ password })).query(own)).rows, [{ ssl: false, version: null }]);
  const [response] = await once(get(`${server.httpUrl}/healthz`, { ca }), 'response');
  assert.equal(response.resume().statusCode, 200);
  await assert.rejects(once(getPlainly(`http://127.0.0.1:${server.httpPort}/healthz`), 'response'));
  await assert.rejects(connectFor(t, server.httpUrl, { password }), { code: '08001' });
});

test('large requests and results pass through TLS', async () => {
  const text = 'abcdefghij'.repeat(300_000);
  const { rows } = await admin.query('select $1::text as text from generate_series(1, 3)', [text]);
  assert.deepEqual(
    rows.map((row) => row.text === text),
    [true, true, true],
  );
});

test('bytes between the request for TLS and the handshake are refused', async () => {
  const startup = send.startup({ user: 'postgres' });
  const hasty = await WireClient.open(server.port, null);
  assert.equal(await hasty.request(send.requestSsl(), startup), 'F(08P01) closed');
  const late = await accepted();
  late.resume().write(startup);
  await new Promise((resolve) => late.on('close', resolve));
  assert.equal(await (await secureClient()).request(send.requestSsl()), 'F(08P01) closed');
});

test('a damaged record ends its connection', async () => {
  const plain = await accepted();
  const relay = new Duplex({ read() {}, write: (bytes, _, done) => void plain.write(bytes, done) });
  plain.on('data', (bytes) => relay.push(bytes));
  const client = new WireClient(connectSecurely({ socket: relay, ca, servername: 'localhost' }));
  assert.match(await finishScram(client, await startScram(client), password), /Z\(I\)$/);
  plain.write(Buffer.concat([Buffer.from('1703030020', 'hex'), Buffer.alloc(32)]));
  await new Promise((resolve) => plain.on('close', resolve));
});

test('the proof is bound to the certificate', async () => {
  const options = { mechanism: 'SCRAM-SHA-256-PLUS', header: 'p=tls-server-end-point,,' };
  for (const [seen, outcome] of [
    [new X509Certificate(ca).raw, /Z\(I\)$/],
    ['another certificate', /^F\(28000\) closed$/],
  ]) {
    const client = await secureClient();
    const binding = Buffer.concat([Buffer.from(options.header), createHash('sha384').update(seen).digest()]);
    assert.match(await finishScram(client, await startScram(client, options), password, binding), outcome);
  }
  assert.equal(await startScram(await secureClient(), { header: 'y,,' }), 'F(28000) closed');
});

test('a statement is cancelled by a request with or without TLS', async () => {
  const client = await server.connect({ password, ssl: { ca } });
  for (const open of [secureClient, () => WireClient.open(server.port, null)]) {
    const failure = assert.rejects(client.query('select pg_sleep(60)'), { code: '57014' });
    await until(async () => (await admin.query(`select from pg_stat_activity where state = 'active'`)).rowCount === 2);
    await (await open()).request(send.cancel(client.processID, client.secretKey));
    await failure;
  }
});

test('a certificate that cannot be used stops the start', async (t) => {
  const other = makeCertificate();
  t.after(other.remove);
  await assert.rejects(startTestServer({ tlsCert: files.tlsCert }), /needs both/);
  for (const tlsKey of [other.files.tlsKey, files.tlsCert, `${files.tlsKey}.absent`]) {
    await assert.rejects(startTestServer({ ...files, tlsKey }), /^Error: cannot use the certificate [^\n]+$/);
  }
});
