import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { connect, DatabaseError } from 'alluvium/client';
import { connectFor, startProxy, until } from '../support/sdk.js';
import { startTestServer } from '../support/server.js';

const server = await startTestServer();
const db = await connect(server.httpUrl);
after(() => db.close().then(() => server.close()));

const one = async (text, from = db) => (await from.query(text, { rowMode: 'array' })).rows[0][0];
const isRunning = (text) =>
  one(`select count(*) > 0 from pg_stat_activity where state = 'active' and query = '${text}'`);

test('results, errors, notices and notifications', async (t) => {
  const heard = [];
  const own = await connectFor(t, server.httpUrl, {
    onNotice: ({ code }) => heard.push(code),
    onNotification: ({ payload }) => heard.push(payload),
  });
  assert.deepEqual(await own.query('create table a (n int primary key); insert into a values (1), (2)'), {
    tag: 'INSERT 0 2',
    rowCount: 2,
    columns: [],
    rows: [],
  });
  const error = await own.query('insert into a values ($1)', [1]).catch((thrown) => thrown);
  assert.ok(error instanceof DatabaseError);
  assert.deepEqual([error.code, error.constraint], ['23505', 'a_pkey']);
  await assert.rejects(own.query('select nothing'), { code: '42703', position: 8 });
  await assert.rejects(own.query('copy a from stdin'), { code: '0A000' });
  await assert.rejects(own.query('copy a to stdout'), { code: '0A000' });
  const cut = await own.query('select * from a order by n', { maxRows: 1 });
  assert.deepEqual([cut.rows, cut.rowCount], [[{ n: 1 }], 2]);
  await own.query('listen news; drop table if exists nothing');
  await db.query(`notify news, 'hello'`);
  await until(() => heard.length === 2);
  assert.deepEqual(heard, ['00000', 'hello']);
  await assert.rejects(connect(server.httpUrl, { database: 'nothing' }), { code: '3D000' });
});

test('a session keeps order, sessions run side by side, and a signal cancels', async () => {
  const [session, stopper, queuedStopper] = [db.session(), new AbortController(), new AbortController()];
  const slow = session.query('select pg_sleep(100)', { signal: stopper.signal });
  const queued = session.query('create table never (n int)', { signal: queuedStopper.signal });
  const last = session.query(`select to_regclass('never') as never`);
  await until(() => isRunning('select pg_sleep(100)'));
  queuedStopper.abort();
  await assert.rejects(queued, { code: '57014' });
  stopper.abort('enough');
  await assert.rejects(slow, { code: '57014', cause: 'enough' });
  assert.deepEqual((await last).rows, [{ never: null }]);
  await assert.rejects(session.query('select 1', { signal: stopper.signal }), { code: '57014' });
  await session.close();
  await assert.rejects(session.query('select 1'), { code: '08003' });
});

test('transactions commit, roll back, stay apart from other statements and retry', async (t) => {
  await db.query('create table counter as select 0 as n');
  const failing = db.transaction(async (tx) => {
    await tx.query('update counter set n = 100');
    assert.equal(await one('select n from counter'), 0);
    throw new Error('mine');
  });
  await assert.rejects(failing, /mine/);
  await assert.rejects(
    db.transaction((tx) => tx.query('select 1 / 0').catch(() => {})),
    { code: '25P02' },
  );
  await assert.rejects(
    db.transaction((tx) => tx.query('delete from counter'), { readOnly: true }),
    { code: '25006' },
  );
  const add = async (tx) => tx.query('update counter set n = $1', [1 + (await one('select n from counter', tx))]);
  const all = (retries) =>
    Promise.allSettled(Array.from({ length: 10 }, () => db.transaction(add, { isolation: 'serializable', retries })));
  assert.deepEqual(
    (await all(100)).flatMap(({ reason }) => reason ?? []),
    [],
  );
  assert.equal(await one('select n from counter'), 10);
  assert.ok((await all(0)).some(({ reason }) => reason?.code === '40001'));

  const own = await connectFor(t, server.httpUrl, { settings: { 'my.a': 'start' } });
  await own.query(`set my.b = 'later'`);
  assert.equal(
    await own.transaction((tx) => one(`select current_setting('my.a') || current_setting('my.b')`, tx)),
    'startlater',
  );
});

test('a stream can be left early, and allows other statements meanwhile', async () => {
  await db.query('create table many as select generate_series(1, 100000) as n');
  for await (const { n } of db.stream('select n from many')) if (n === (await one('select 3'))) break;
  await until(async () => !(await isRunning('select n from many')));
  await db.transaction(async (tx) => {
    let sum = 0;
    for await (const { n } of tx.stream('select n from many')) sum += n === 1 ? await one('select 1', tx) : n;
    assert.equal(sum, 5_000_050_000);
    for await (const { n } of tx.stream('select n from many')) if (n === 2) break;
    await tx.query('delete from many where n > 10');
  });
  assert.equal(await one('select count(*) from many'), 10n);
  await assert.rejects(db.stream('select 1 / (n - 5) from many').next(), { code: '22012' });
});

test('a bulk insert is all or nothing', async () => {
  await db.query('create table "Bulk" (id int primary key, note text default $$none$$)');
  async function* rows(last) {
    for (let id = 0; id < 60_000; id++) yield { id };
    yield last();
  }
  await assert.rejects(
    db.insert(
      'Bulk',
      rows(() => assert.fail('mine')),
    ),
    /mine/,
  );
  await assert.rejects(
    db.insert(
      'Bulk',
      rows(() => ({ id: 0 })),
    ),
    { code: '23505' },
  );
  await assert.rejects(db.insert('Bulk', [{ id: 1 }, { id: 2, note: 'lost' }]), TypeError);
  await assert.rejects(db.insert('nothing', [{ id: 1 }]), { code: '42P01' });
  assert.equal(await db.insert('Bulk', []), 0);
  assert.equal(
    await db.insert(
      'Bulk',
      rows(() => ({ id: -1 })),
      { schema: 'public' },
    ),
    60_001,
  );
  assert.equal(await one(`select count(*) from "Bulk" where note = 'none'`), 60_001n);
});

test('the source of a bulk insert may read from the database', async () => {
  await db.query('create table copied (note text)');
  const notes = `select repeat('x', 100) as note from generate_series(1, 20000)`;
  async function* pages() {
    for (let page = 0; page < 2; page++) yield* (await db.query(notes)).rows;
  }
  assert.equal(await db.insert('copied', pages()), 40_000);
  assert.equal(await db.transaction((tx) => tx.insert('copied', tx.stream(notes))), 20_000);
});

test('after a lost connection feeds go on, and no write is repeated or runs outside its transaction', async (t) => {
  await db.query('create table log (n int)');
  const proxy = await startProxy(t, server);
  const [states, counts] = [[], []];
  const own = await connectFor(t, proxy.url, { onStateChange: (state) => states.push(state) });
  await own.live('select count(*)::int from log', ({ rows }) => counts.push(rows[0].count));

  const slowWrite = 'insert into log select 1 from pg_sleep(100)';
  const writing = own.query(slowWrite);
  await until(() => isRunning(slowWrite));
  proxy.cut();
  await assert.rejects(writing, { code: '08007' });
  assert.equal(await one('select 1', own), 1);
  await until(async () => !(await isRunning(slowWrite)));

  await own.query('begin');
  const interrupted = own.transaction(async (tx) => {
    await tx.query('insert into log values (2)');
    proxy.isDown = true;
    proxy.cut();
    await until(() => states.length === 4);
    await db.query('insert into log values (3)');
    proxy.isDown = false;
    await until(() => counts.length === 2);
    await tx.query('insert into log values (4)');
  });
  await assert.rejects(interrupted, { code: '08006' });
  await assert.rejects(own.query('insert into log values (5)'), { code: '08006' });
  await own.query('rollback');
  assert.deepEqual((await own.query('select n from log')).rows, [{ n: 3 }]);
  assert.deepEqual(counts, [0, 1]);
  assert.deepEqual(states, ['connected', 'reconnecting', 'connected', 'reconnecting', 'connected']);

  proxy.isDown = true;
  await assert.rejects(connect(proxy.url), { code: '08001' });
  await own.close();
  await assert.rejects(own.query('select 1'), { code: '08003' });
});

test('a transaction whose session is terminated fails, and the connection goes on', async () => {
  const timedOut = db.transaction(async (tx) => {
    const id = await one('select pg_backend_pid()', tx);
    await tx.query('set idle_in_transaction_session_timeout = 1');
    await until(() => one(`select count(*) = 0 from pg_stat_activity where pid = ${id}`));
    await tx.query('create table outside (n int)');
  });
  await assert.rejects(timedOut, { code: '25P03' });
  assert.equal(await one(`select to_regclass('outside')`), null);
});
