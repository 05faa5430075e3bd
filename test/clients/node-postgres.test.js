import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { describe, it } from 'node:test';
import pg from 'pg';
import copy from 'pg-copy-streams';
import Cursor from 'pg-cursor';
import { databasePerTest, using } from '../support/client-database.js';

const MOMENT = new Date('2024-02-29T12:34:56.789Z');
const VALUES = {
  boolean: true,
  smallint: -32768,
  integer: 2147483647,
  bigint: '9223372036854775807',
  real: 1.5,
  'double precision': 0.1,
  text: 'a "quoted", \\ {é😀}',
  'varchar(8)': 'NULL',
  'char(3)': 'ab ',
  bytea: Buffer.from([0, 92, 255]),
  uuid: 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
  date: new Date(2024, 1, 29),
  time: '23:59:59.999999',
  timestamp: MOMENT,
  timestamptz: MOMENT,
  json: { a: [1, null] },
  jsonb: { b: { c: 'é' } },
  inet: '192.168.0.1/24',
};

describe('node-postgres', () => {
  const database = databasePerTest();
  async function connected(work, config = {}) {
    const client = new pg.Client({ connectionString: database.url, ...config });
    await client.connect();
    await using(client, 'end', work);
  }
  const test = (name, work, config) => it(name, () => connected(work, config));

  test('stores every common type and its array, and finds them again', async (client) => {
    for (const [type, value] of Object.entries(VALUES)) {
      await client.query(`drop table if exists t; create table t (one ${type}, many ${type}[])`);
      const expected = [{ one: value, many: [value, null] }];
      const inserted = await client.query('insert into t values ($1, $2) returning *', [value, [value, null]]);
      assert.deepEqual(inserted.rows, expected, type);
      if (type === 'json') continue;
      const found = await client.query('select * from t where one = $1 and one = any($2)', [value, [value]]);
      assert.deepEqual(found.rows, expected, type);
    }
  });

  test('describes the columns of a result', async (client) => {
    await client.query('create table t (id serial, price numeric(8, 2), name varchar(5))');
    const [{ oid }] = (await client.query(`select 't'::regclass::oid`)).rows;
    const { fields } = await client.query('select name, price as cost, id + 1 from t');
    assert.deepEqual(
      fields.map((f) => [f.name, f.tableID, f.columnID, f.dataTypeID, f.dataTypeSize, f.dataTypeModifier]),
      [
        ['name', oid, 3, 1043, -1, 9],
        ['cost', oid, 2, 1700, -1, 524294],
        ['?column?', 0, 0, 23, 4, -1],
      ],
    );
  });

  test('reports errors with their fields', async (client) => {
    await client.query(`
      create table team (id int primary key);
      create table player (name text not null unique, age int check (age > 0), team int references team);
      insert into player values ('ann')`);
    const insert = (...values) => client.query('insert into player values ($1, $2, $3)', values);
    const place = { severity: 'ERROR', schema: 'public', table: 'player' };
    await assert.rejects(insert('ann', 1, null), {
      ...place,
      code: '23505',
      constraint: 'player_name_key',
      detail: 'Key (name)=(ann) already exists.',
    });
    await assert.rejects(insert(null, 1, null), { ...place, code: '23502', column: 'name' });
    await assert.rejects(insert('bo', 0, null), { ...place, code: '23514', constraint: 'player_age_check' });
    await assert.rejects(insert('bo', 1, 7), { ...place, code: '23503', constraint: 'player_team_fkey' });
    await assert.rejects(insert('bo', 'x', 7), { code: '22P02' });
    await assert.rejects(client.query('select nothing from player'), { code: '42703', position: '8' });
  });

  test('plans a named statement again after DDL', async (client) => {
    await client.query(`create table t (id int, name text); insert into t values (1, 'one')`);
    const named = (name, list) => client.query({ name, text: `select ${list} from t where id = $1`, values: [1] });
    await named('some', 'name');
    await named('all', '*');
    await client.query('create index on t (id); alter table t add extra int');
    assert.deepEqual((await named('some', 'name')).rows, [{ name: 'one' }]);
    await assert.rejects(named('all', '*'), { code: '0A000', routine: 'RevalidateCachedQuery' });
  });

  test('reads through a cursor, and closes one early', async (client) => {
    const cursor = client.query(new Cursor('select n from generate_series(1, $1::int) n order by n', [250]));
    const sizes = [];
    for (let rows; (rows = await cursor.read(100)).length > 0;) sizes.push([rows[0].n, rows.length]);
    assert.deepEqual(sizes.flat(), [1, 100, 101, 100, 201, 50]);
    const abandoned = client.query(new Cursor('select generate_series(1, 100000) n'));
    assert.deepEqual(await abandoned.read(1), [{ n: 1 }]);
    await abandoned.close();
    await assert.rejects(client.query(new Cursor('select 1 / n from generate_series(0, 1) n')).read(5), {
      code: '22012',
    });
    assert.deepEqual((await client.query('select 1 as n')).rows, [{ n: 1 }]);
  });

  test('streams COPY in and out, and survives one that is given up', async (client) => {
    await client.query('create table t (id int primary key, note text); create table again (like t)');
    const lines = Array.from({ length: 2000 }, (_, id) => `${id},"line ""${id}"""\n`);
    const load = client.query(copy.from('copy t from stdin (format csv)'));
    await pipeline(Readable.from(lines), load);
    assert.equal(load.rowCount, 2000);
    const binary = await buffer(client.query(copy.to('copy t to stdout (format binary)')));
    await pipeline(Readable.from([binary]), client.query(copy.from('copy again from stdin (format binary)')));
    async function* broken() {
      yield '5000\tlost\n';
      throw new Error('the source broke');
    }
    await assert.rejects(pipeline(broken(), client.query(copy.from('copy again from stdin'))), /the source broke/);
    const out = client.query(copy.to('copy (select * from again order by id) to stdout (format csv)'));
    assert.equal(await text(out), lines.join(''));
  });

  test('hears notifications once they are committed', async (listener) => {
    await listener.query('listen jobs');
    const heard = once(listener, 'notification');
    await connected(async (sender) => {
      await sender.query(`begin; notify jobs, 'undone'; rollback`);
      await sender.query('select pg_notify($1, $2)', ['jobs', 'done']);
      const [{ channel, payload, processId }] = await heard;
      assert.deepEqual([channel, payload, processId], ['jobs', 'done', sender.processID]);
    });
  });

  test(
    'takes its settings from the start-up packet',
    async (client) => {
      const { rows } = await client.query(
        `select current_setting('application_name') as name, current_setting('search_path') as path`,
      );
      assert.deepEqual(rows, [{ name: 'shop', path: 'a,public' }]);
      await assert.rejects(client.query('select pg_sleep(30)'), { code: '57014' });
    },
    { application_name: 'shop', statement_timeout: 700, options: '-c search_path=a,public' },
  );

  it('keeps a total through transfers on a pool', () =>
    using(new pg.Pool({ connectionString: database.url, max: 4 }), 'end', async (pool) => {
      await pool.query('create table account as select id, 100 as balance from generate_series(0, 2) id');
      async function transfer(from, to) {
        const client = await pool.connect();
        await client.query('begin');
        await client.query('select from account where id = any($1) order by id for update', [[from, to]]);
        await client.query('update account set balance = balance - $2 where id = $1', [from, from + 1]);
        await client.query('update account set balance = balance + $2 where id = $1', [to, from + 1]);
        await client.query('commit');
        client.release();
      }
      await Promise.all(Array.from({ length: 30 }, (_, n) => transfer(n % 3, (n + 1) % 3)));
      const { rows } = await pool.query({ text: 'select balance from account order by id', rowMode: 'array' });
      assert.deepEqual(rows.flat(), [120, 90, 90]);
    }));
});
