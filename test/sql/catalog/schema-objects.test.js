// What the SQL scripts cannot see: restarts, crashes, backups, the extended protocol and the choice of an index.
import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { after, before, test } from 'node:test';
import { backup } from '#dist/server/commands/backup.js';
import { startTestServer } from '../../support/server.js';

const rows = async (db, text, values) => (await db.query({ text, values, rowMode: 'array' })).rows;
const value = async (...query) => (await rows(...query))[0][0];

test('objects and sequences survive a shutdown, a crash and a backup, and temporary ones do not', async (t) => {
  const root = mkdtempSync(join(tmpdir(), 'alluvium-schema-'));
  const [data, crashed, copied] = ['data', 'crashed', 'copied'].map((name) => join(root, name));
  let server = await startTestServer({ data });
  t.after(() => server.close().finally(() => rmSync(root, { recursive: true })));
  let db = await server.connect();
  await db.query(`create schema app; set search_path = app; create type mood as enum ('sad', 'glad');
    create table t (id serial primary key, email text, m mood default 'glad', size int generated always as (length(email)) stored);
    create unique index on t (lower(email)) where m <> 'sad'; create view v as select * from t;
    insert into t (email) select 'A' || i from generate_series(1, 100) i; create materialized view m as select count(*) from t;
    alter type mood add value 'ok' before 'glad'; alter type mood rename value 'glad' to 'happy';
    alter table t rename email to address; create sequence s; create temp table scratch (a serial)`);
  await db.query('checkpoint');
  await db.query(`begin; select nextval('s') from generate_series(1, 500); rollback`);
  assert.equal(await value(db, `select nextval('s')::int`), 501);
  // Everything acknowledged is on disk, so a copy of the idle folder is what a crash would leave.
  cpSync(data, crashed, { recursive: true, filter: (path) => basename(path) !== 'control' });
  await backup(data, copied);

  for (const folder of [data, crashed, copied]) {
    await server.close();
    server = await startTestServer({ data: folder });
    db = await server.connect();
    const [[id, m, size]] = await rows(db, `insert into app.t (address) values ('new') returning id, m, size`);
    const next = await value(db, `select nextval('app.s')::int`);
    if (folder === data) assert.deepEqual([id, next], [101, 502]);
    else assert.ok(id > 100 && next > 501, `${id} and ${next} in ${folder}`);
    assert.deepEqual([m, size], ['happy', 3]);
    await assert.rejects(db.query(`insert into app.t (address) values ('a7')`), { code: '23505' });
    assert.deepEqual(await rows(db, `select email, count::int from app.v, app.m where id = 7 and m > 'ok'`), [
      ['A7', 100],
    ]);
    assert.deepEqual(await rows(db, 'select table_name from sys.tables'), [['t'], ['m']]);
  }
});

let server;
before(async () => (server = await startTestServer()));
after(() => server.close());

test('a condition on an indexed expression uses the index', async () => {
  const db = await server.connect();
  await db.query(`create table person (id int, email text, data jsonb, gone boolean);
    insert into person select i, 'P' || i, jsonb_build_object('code', 'c' || i), false from generate_series(1, 3000) i;
    create unique index by_email on person (lower(email)) where not gone; create index by_code on person ((data ->> 'code'))`);
  assert.equal(await value(db, 'select id from person where lower(email) = $1 and not gone', ['p7']), 7);
  assert.equal(await value(db, 'select id from person where lower(email) = $1', ['p7']), 7);
  assert.equal(await value(db, `select id from person where data ->> 'code' = 'c9'`), 9);
  assert.deepEqual(await rows(db, `select index_name, lookups::int from sys.indexes where table_name = 'person'`), [
    ['by_email', 1],
    ['by_code', 1],
  ]);
});

test('enum labels keep their order on workers and in prepared statements, wherever they are added', async () => {
  const db = await server.connect();
  await db.query(`create type level as enum ('low', 'high'); create table reading (l level);
    insert into reading select (enum_range(null::level))[1 + i % 2] from generate_series(1, 200000) i`);
  const labels = ['low', 'high'];
  for (let step = 0; step < 90; step++) {
    const label = `l${step}`;
    const [side, neighbour] = [
      ['before', 'high'],
      ['after', 'low'],
      ['before', labels[0]],
    ][step % 3];
    await db.query(`alter type level add value '${label}' ${side} '${neighbour}'`);
    labels.splice(labels.indexOf(neighbour) + Number(side === 'after'), 0, label);
    await db.query({ name: 'add', text: 'insert into reading values ($1)', values: [label] });
  }
  assert.deepEqual((await rows(db, 'select l from reading group by l order by l')).flat(), labels);
  assert.equal(
    await value(db, `select count(*)::int from reading where l::text like 'h%' and l > $1`, ['low']),
    100000,
  );
});

test('temporary tables go when their session does', async () => {
  const [db, other] = [await server.connect(), await server.connect()];
  await other.query('create temp table brief (a int)');
  const count = () => value(db, `select count(*)::int from sys.tables where table_name = 'brief'`);
  assert.equal(await count(), 1);
  await other.end();
  for (let tries = 0; tries < 200 && (await count()) > 0; tries++) await db.query('select pg_sleep(0.01)');
  assert.equal(await count(), 0);
});
