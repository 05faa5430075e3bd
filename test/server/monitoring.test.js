import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import Cursor from 'pg-cursor';
import { connect } from '#dist/client/index.js';
import { Connection } from '../support/connection.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { CLI, launch } from '../support/served-process.js';
import { startTestServer } from '../support/server.js';

const SAMPLE = /^([a-z_0-9]+(?:\{(?:\w+="(?:[^"\\]|\\[\\"n])*",?)+\})?) (\S+)$/;

async function request(url, headers) {
  const [response] = await once(get(url, { headers, agent: false }), 'response');
  return { status: response.statusCode, type: response.headers['content-type'], body: await text(response) };
}

/** By the series as it is written, less the prefix. Fails on a line that Prometheus would not read. */
async function scrape({ httpUrl }) {
  const { status, type, body } = await request(`${httpUrl}/metrics`);
  assert.deepEqual([status, type], [200, 'text/plain; version=0.0.4; charset=utf-8']);
  const lines = body.split('\n').filter((line) => line !== '' && !/^# (HELP|TYPE) /.test(line));
  for (const line of lines) assert.match(line, SAMPLE);
  const samples = lines.map((line) => SAMPLE.exec(line));
  return Object.fromEntries(samples.map(([, series, value]) => [series.replace(/^alluvium_/, ''), Number(value)]));
}

async function started(t, options) {
  const server = await startTestServer(options);
  t.after(() => server.close());
  return server;
}

test('probes are answered under any name, and the metrics of a server without passwords are not', async (t) => {
  const { httpUrl } = await started(t);
  for (const [path, status] of Object.entries({ healthz: 200, readyz: 200, metrics: 403 })) {
    assert.equal((await request(`${httpUrl}/${path}?verbose`, { host: 'db.cluster.local' })).status, status);
  }
});

test('once there are passwords, the metrics take credentials, under any name, and the probes none', async (t) => {
  const { httpUrl, connect } = await started(t, { password: 'a:b', slowQuery: 500 });
  const admin = await connect({ password: 'a:b' });
  await admin.query(`create user prometheus password 'p' in role pg_monitor; create user clerk password 'c'`);
  const statusOf = async (path, credentials) => {
    const authorization = credentials ? `Basic ${btoa(credentials)}` : '';
    return (await request(httpUrl + path, { host: 'db.cluster.local', authorization })).status;
  };
  assert.deepEqual([await statusOf('/healthz'), await statusOf('/readyz'), await statusOf('/')], [200, 200, 403]);
  for (const wrong of [undefined, 'postgres:a', 'nobody:a:b', 'clerk:c'])
    assert.equal(await statusOf('/metrics', wrong), 401);
  for (const right of ['postgres:a:b', 'prometheus:p']) assert.equal(await statusOf('/metrics', right), 200);

  // Nor can such a user hide from the slow-query log.
  const clerk = await connect({ user: 'clerk', password: 'c' });
  await assert.rejects(clerk.query('set log_min_duration_statement = -1'), { code: '42501' });
  const options = '-c log_min_duration_statement=-1';
  await assert.rejects(connect({ user: 'clerk', password: 'c', options }), { code: '42501' });
  assert.deepEqual((await clerk.query('show log_min_duration_statement')).rows, [
    { log_min_duration_statement: '500ms' },
  ]);
});

test('a server that is shutting down is healthy but not ready, and takes no sessions', async (t) => {
  const server = await started(t, { data: scratchFolder() });
  const client = await server.connect();
  await client.query('create table t as select generate_series(1, 5000) n');
  let isClosed = false;
  const closing = server.close().then(() => (isClosed = true));
  let readiness;
  do readiness = await request(`${server.httpUrl}/readyz`);
  while (readiness.status === 200);
  assert.deepEqual([readiness.status, readiness.body, isClosed], [503, 'shutting down\n', false]);
  await assert.rejects(connect(server.httpUrl, { reconnect: false }));
  await closing;
  await assert.rejects(request(`${server.httpUrl}/healthz`), { code: 'ECONNREFUSED' });
});

test('a server whose log has failed is healthy but not ready', async (t) => {
  // No file can grow beyond 8,192 blocks, as if the disk were full.
  const limited = ['sh', '-c', 'ulimit -f 8192; exec "$@"', 'sh', process.execPath, CLI, 'serve'];
  const server = await launch(t, limited, { env: { ALLUVIUM_DATA: scratchFolder() } }).ready();
  const client = await Connection.open(`postgres://127.0.0.1:${server.port}`);
  await client.rows('create table t (body text)');
  assert.equal((await request(`${server.httpUrl}/readyz`)).status, 200);
  await assert.rejects(client.rows(`insert into t select repeat('x', 100000) from generate_series(1, 100)`));
  const { status, body } = await request(`${server.httpUrl}/readyz`);
  assert.deepEqual([status, body], [503, 'the log cannot be written, so commits are refused\n']);
  assert.equal((await request(`${server.httpUrl}/healthz`)).status, 200);
  assert.equal((await scrape(server)).ready, 0);
});

test('queries, errors, commits and latency are counted through both protocols', async (t) => {
  const server = await started(t);
  const [client, sdk] = [await server.connect(), await connect(server.httpUrl)];
  const before = await scrape(server);
  await client.query('create table t (id int primary key); insert into t values (1)');
  await client.query('insert into t values ($1)', [2]);
  await client.query('select pg_sleep(0.03)');
  await sdk.query('insert into t values ($1)', [3]);
  await assert.rejects(client.query('insert into t values ($1)', [1]));
  await assert.rejects(client.query('selct $1', [1]));
  await assert.rejects(sdk.query('selct'));
  await sdk.close();
  const after = await scrape(server);
  const growth = (series) => after[series] - (before[series] ?? 0);
  const errors = ['23505', '42601'].map((code) => growth(`query_errors_total{sqlstate="${code}"}`));
  assert.deepEqual([growth('queries_total'), growth('commits_total'), ...errors], [7, 3, 1, 2]);
  assert.equal(growth('query_duration_seconds_count'), 7);
  assert.equal(growth('query_duration_seconds_bucket{le="+Inf"}'), 7);
  assert.ok(growth('query_duration_seconds_bucket{le="0.025"}') < 7);
  assert.ok(growth('query_duration_seconds_sum') > 0.025);
  assert.ok(after.process_resident_memory_bytes > 0 && after.memory_table_bytes > 0);
  assert.ok(after.memory_used_bytes > 0 && after.memory_used_bytes < after.memory_limit_bytes);
});

test('the time in which a client holds a portal is not part of its query', async (t) => {
  const server = await started(t);
  const cursor = (await server.connect()).query(new Cursor('values (1), (2)'));
  const start = performance.now();
  await cursor.read(1);
  await sleep(100);
  await cursor.close();
  const elapsed = performance.now() - start;
  assert.ok((await scrape(server)).query_duration_seconds_sum * 1000 < elapsed - 90);
});

test('sessions are counted by state', async (t) => {
  const server = await started(t);
  const [, open, failed] = await Promise.all([1, 2, 3].map(() => server.connect()));
  await open.query('begin');
  await assert.rejects(failed.query('begin; select 1 / 0'));
  await sleep(5);
  const metrics = await scrape(server);
  const states = ['active', 'idle', 'idle in transaction', 'idle in transaction (aborted)'];
  assert.deepEqual(
    states.map((state) => metrics[`connections{state="${state}"}`]),
    [0, 1, 1, 1],
  );
  assert.equal(metrics.connections_total, 3);
  assert.ok(metrics.oldest_transaction_seconds > 0);
});

test('deltas, merges and the page pool are measured, and names stay text', async (t) => {
  const server = await started(t, { data: scratchFolder(), pagePool: '4MB' });
  const client = await server.connect();
  const table = client.escapeIdentifier('a"} 1\nb\\');
  const labels = String.raw`{database="postgres",schema="public",table="a\"} 1\nb\\"}`;
  await client.query(`create table ${table} (n int) with (page_loadable = true, autovacuum_enabled = false)`);
  await client.query(`insert into ${table} values (1), (2), (3); create temp table passing as values (1)`);
  let metrics = await scrape(server);
  assert.deepEqual([metrics.delta_rows, metrics[`table_delta_rows${labels}`], metrics.merges_total], [4, 3, 0]);
  assert.ok(metrics.delta_bytes > 0 && !Object.keys(metrics).join().includes('passing'));
  await client.query(`vacuum ${table}`);
  await client.query(`select sum(n) from ${table}`);
  metrics = await scrape(server);
  assert.deepEqual([metrics[`table_delta_rows${labels}`], metrics[`table_main_rows${labels}`]], [0, 3]);
  assert.deepEqual([metrics.merges_total, metrics.merged_rows_total, metrics.merge_failures_total], [1, 3, 0]);
  assert.equal(metrics.page_pool_size_bytes, 4 * 2 ** 20);
  assert.ok(metrics.page_pool_loads_total > 0);
});

test('slow queries are logged, by the flag and by the setting', async (t) => {
  const served = launch(t, [process.execPath, CLI, 'serve', '--data', scratchFolder(), '--slow-query', '1min']);
  const server = await served.ready();
  const client = await Connection.open(`postgres://127.0.0.1:${server.port}`, { application_name: 'report' });
  assert.deepEqual(await client.rows('show log_min_duration_statement'), [['1min']]);
  await client.rows('set log_min_duration_statement = 20');
  await client.rows("select pg_sleep(0.03), '\"\n'");
  await client.send('select pg_sleep(0.03); select 1 / 0');
  await client.rows('set log_min_duration_statement = 0');
  await client.send(`create role someone password 'hidden'`);
  await client.send(`alter role someone password hidden'`);
  await client.rows('set log_min_duration_statement = -1');
  await client.rows('select pg_sleep(0.031)');
  const { slow_queries_total: counted } = await scrape(server);
  assert.equal(await served.stop(), 0);

  assert.match(served.output, /create role someone password[^]*alter role someone password/);
  assert.doesNotMatch(served.output, /hidden/);
  const lines = served.output.split('\n').filter((line) => line.includes('"slow query"'));
  assert.equal(lines.length, counted);
  const [first, second, ...others] = lines.map((line) => JSON.parse(line)).filter(({ query }) => /sleep/.test(query));
  const { query, user, database, application, processId, milliseconds } = first;
  assert.deepEqual(
    [query, user, database, application, processId],
    ["select pg_sleep(0.03), '\"\n'", 'postgres', 'postgres', 'report', client.processId],
  );
  assert.ok(milliseconds >= 20);
  assert.deepEqual([second.sqlstate, others], ['22012', []]);
  await assert.rejects(startTestServer({ slowQuery: 'long' }), /time of a slow query/);
});
