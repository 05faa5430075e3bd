import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { postgresProgram, startPostgres } from '#dist/bench/systems/postgres.js';
import { startTestServer } from '../support/server.js';

const SESSIONS = {
  'aligns a result by its types': `
    create table sale (id int primary key, item text, price numeric(8, 2), sold date, paid boolean);
    insert into sale values (1, 'tea', 3.5, '2024-02-29', true), (20, 'crème', null, null, false) returning *;
    select item, sum(price), count(*) from sale group by item order by item;
    \\x
    select * from sale where id = 20;`,
  'points at the place of an error': `
    select 1 +;
    select 1, missing from generate_series(1, 2);
    select * from nowhere;
    drop table if exists nowhere;`,
  'copies in and out': `
    create table note (id int, body text);
    \\copy note from stdin (format csv, header)
id,body
1,"a, ""b"""
2,
\\.
    \\copy (select * from note order by id) to stdout (format csv, header)
    copy note from stdin;
3\tfine
four\tbad
\\.
    select count(*) from note;`,
  'goes on after an error with ON_ERROR_ROLLBACK': `
    \\set ON_ERROR_ROLLBACK on
    create table tally (n int primary key);
    begin;
    insert into tally values (1);
    insert into tally values (1);
    commit;
    select n as kept from tally \\gset
    \\echo :kept :ROW_COUNT :LAST_ERROR_SQLSTATE`,
  'pages through a result with FETCH_COUNT': `
    \\set FETCH_COUNT 2
    select n from generate_series(1, 5) n order by n;`,
  'changes database': `
    create database other;
    \\connect other
    select current_database(), current_user;`,
};

function psql(url, script) {
  const env = { ...process.env, PGCLIENTENCODING: 'UTF8' };
  const child = spawn(postgresProgram('psql'), ['--no-psqlrc', url], { env });
  child.stdin.end(`${script}\n`);
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { child, result: ended.then(([output, errors, [status]]) => ({ output, errors, status })) };
}

describe('stock psql', () => {
  let postgres, server;
  before(async () => ([postgres, server] = await Promise.all([startPostgres({ fsync: 'off' }), startTestServer()])));
  after(() => Promise.all([postgres.stop(), server.close()]));

  for (const [name, script] of Object.entries(SESSIONS)) {
    it(`${name}, as with PostgreSQL`, async () => {
      const expected = await psql(postgres.url, script).result;
      assert.equal(expected.status, 0);
      assert.deepEqual(await psql(server.url, script).result, expected);
    });
  }

  it('cancels a statement on Ctrl-C', async () => {
    const { child, result } = psql(server.url, '\\echo started\nselect pg_sleep(60);');
    await once(child.stdout, 'readable');
    await sleep(500);
    child.kill('SIGINT');
    assert.match((await result).errors, /canceling statement due to user request/);
  });
});
