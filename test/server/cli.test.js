import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { connect } from 'alluvium/client';
import { startTestServer } from '../support/server.js';
import { WireClient } from '../support/wire-client.js';

const CLI = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));
const scratch = mkdtempSync(join(tmpdir(), 'alluvium-'));
const env = { ...process.env, ALLUVIUM_PORT: '0', ALLUVIUM_HTTP_PORT: '0', ALLUVIUM_LOG_LEVEL: 'silent' };
after(() => rmSync(scratch, { recursive: true }));

function run(...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, [CLI, ...args], { env, cwd: scratch }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

async function assertFails(args, code, pattern) {
  const result = await run(...args);
  assert.match(result.output, /^alluvium: .*\n$/);
  assert.match(result.output, pattern);
  assert.equal(result.code, code);
}

async function serve(t, data) {
  const child = spawn(process.execPath, [CLI, 'serve'], { env: { ...env, ALLUVIUM_DATA: data } });
  t.after(() => child.kill('SIGKILL'));
  const [, port] = /psql -h 127\.0\.0\.1 -p (\d+) -U postgres/.exec((await once(child.stdout, 'data'))[0]);
  const stop = async (signal) => (child.kill(signal), (await once(child, 'exit'))[0]);
  return { port, stop, client: await WireClient.open(Number(port)) };
}

async function sumIn(data) {
  const server = await startTestServer({ data });
  const { rows } = await (await server.connect()).query('select sum(n)::int from t');
  await server.close();
  return rows[0].sum;
}

test('--help and --version', async () => {
  assert.match((await run('serve', '--help')).output, /--http-port N +ALLUVIUM_HTTP_PORT/);
  assert.match((await run('--version')).output, /^alluvium \d+\.\d+\.\d+\n$/);
});

test('beyond loopback, a server without a password says so in one line', async () => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-'));
  await assertFails(['serve', '--data', data, '--host', '0.0.0.0'], 1, /without a password: set ALLUVIUM_PASSWORD/);
  rmSync(data, { recursive: true });
});

test('no password reaches the log', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-'));
  const own = { ALLUVIUM_DATA: data, ALLUVIUM_PASSWORD: 'secret one', ALLUVIUM_LOG_LEVEL: 'trace' };
  const child = spawn(process.execPath, [CLI, 'serve'], { env: { ...env, ...own } });
  t.after(() => (child.kill('SIGKILL'), rmSync(data, { recursive: true })));
  const log = text(child.stderr);
  const [url] = /http:\S+/.exec((await once(child.stdout, 'data'))[0]);
  await assert.rejects(connect(url, { password: 'secret two' }), { code: '28P01' });
  const db = await connect(url, { password: own.ALLUVIUM_PASSWORD, settings: { log_min_duration_statement: '0' } });
  await db.query("create user a password 'secret three'");
  await assert.rejects(db.query("alter user a password 'secret four"), { code: '42601' });
  await db.close();
  child.kill();
  assert.match(await log, /password authentication failed[^]*create user a password \*/);
  assert.doesNotMatch(await log, /secret/);
});

test('a mistake gets one line', async () => {
  await assertFails(['swerve'], 2, /unknown command "swerve"/);
  await assertFails(['serve', '--prot', '1'], 2, /unknown flag --prot/);
  await assertFails(['serve', '--data', '--port', '1'], 2, /--data needs a value/);
  await assertFails(['serve', '--port', 'http'], 2, /whole number/);
  await assertFails(['backup'], 2, /needs TARGET/);
  await assertFails(['backup', '--data', 'mistyped', 'target'], 1, /does not exist/);
  assert.deepEqual(readdirSync(scratch), []);
});

test('a folder is served by one server, backed up while it runs, and sound after SIGTERM', async (t) => {
  // Too long for the path of a socket.
  const data = join(scratch, 'long'.repeat(process.platform === 'linux' ? 40 : 1));
  const { port, stop, client } = await serve(t, data);
  await assertFails(['serve', '--data', data], 1, /in use|another/);
  await assertFails(['serve', '--data', 'second', '--port', port], 1, /port is already in use/);
  assert.equal(statSync(join(data, 'control')).mode & 0o777, 0o700);

  await client.query('create table t (n int); insert into t values (1), (2)');
  await client.query('begin; insert into t values (100)');
  assert.equal((await run('backup', '--data', data, 'live')).code, 0);
  await assertFails(['backup', '--data', data, 'live'], 1, /not empty/);
  assert.equal(await stop('SIGTERM'), 0);
  assert.equal(await client.until(), 'F(57P01) closed');
  assert.ok(!existsSync(join(data, 'control')));
  assert.match((await run('verify', '--data', data)).output, /is sound/);
  assert.equal(await sumIn(join(scratch, 'live')), 3);
});

test('a killed server leaves a folder that can be backed up and served, and damage is named', async (t) => {
  const data = join(scratch, 'killed');
  const { stop, client } = await serve(t, data);
  await client.query('create table t as select generate_series(1, 100) n');
  await stop('SIGKILL');
  assert.equal((await run('backup', '--data', data, 'cold')).code, 0);
  assert.equal(await sumIn(data), 5050);
  const copy = join(scratch, 'cold');
  assert.equal(await sumIn(copy), 5050);

  const name = readdirSync(copy).find((file) => file.endsWith('.main'));
  const bytes = readFileSync(join(copy, name));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(join(copy, name), bytes);
  for (const command of ['verify', 'serve'])
    await assertFails([command, '--data', copy], 1, new RegExp(`${name}" is damaged`));
});
