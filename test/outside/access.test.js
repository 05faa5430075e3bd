import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { makeCertificate } from '../support/certificate.js';
import { createDatabase, runProgram, runPsql } from '../support/client-programs.js';
import { startTestServer } from '../support/server.js';

const SHOP = `
  create role readers; create role keeper createdb valid until '2040-01-01 00:00+00';
  create user "Dash board" in role readers connection limit 3;
  grant pg_monitor to keeper with admin option; comment on role readers is 'may look';
  alter role "Dash board" set search_path = shop, public;
  create schema shop authorization keeper; grant usage on schema shop to readers;
  revoke usage on schema public from public;
  set role keeper;
  alter default privileges in schema shop grant select on tables to readers;
  alter default privileges revoke execute on functions from public;
  create type shop.mood as enum ('calm'); revoke usage on type shop.mood from public;
  create table shop.item (id serial primary key, mood shop.mood); insert into shop.item (mood) values ('calm');
  create view shop.total as select count(*) from shop.item;
  create materialized view shop.kept as select id from shop.item;
  grant insert, update on shop.item to "Dash board" with grant option; grant usage on shop.item_id_seq to public;
  set role "Dash board"; grant insert on shop.item to readers;
  reset role; revoke select on pg_proc from public; grant select on pg_proc to readers;`;

const DESCRIBE = [
  '\\du+',
  '\\dp shop.*',
  '\\dp pg_proc',
  '\\ddp',
  '\\dn+',
  '\\drds',
  '\\d',
  '\\dt shop.*',
  '\\dT+ shop.*',
  'table shop.kept;',
].join('\n');

test('psql describes roles and privileges alike on both servers, and dumps carry them to the other', async (t) => {
  const started = await Promise.all([0, 1].flatMap(() => [startTestServer(), startPostgres({ fsync: 'off' })]));
  t.after(() => Promise.all(started.map((server) => (server.close ? server.close() : server.stop()))));
  const [ours, theirs, oursEmpty, theirsEmpty] = await Promise.all(
    started.map(({ url }) => createDatabase(url, 'shop')),
  );
  await Promise.all([runPsql(ours, SHOP), runPsql(theirs, SHOP)]);
  const describe = (url) => runPsql(url, `set timezone = 'UTC';\n${DESCRIBE}`);
  const expected = await describe(theirs);
  assert.equal(await describe(ours), expected);
  for (const [from, to] of [
    [ours, theirsEmpty],
    [theirs, oursEmpty],
  ]) {
    const roles = `${await runProgram('pg_dumpall', ['--roles-only', `--dbname=${from}`])}`;
    await runPsql(to, roles.replace('CREATE ROLE postgres;', ''));
    await runProgram(
      'pg_restore',
      ['--exit-on-error', `--dbname=${to}`],
      await runProgram('pg_dump', ['--format=custom', from]),
    );
  }
  assert.equal(await describe(oursEmpty), await describe(theirsEmpty));
  assert.match(await describe(theirsEmpty), /readers=a\/"Dash board"/);
});

test('libpq binds its proof to the certificate, prepares passwords alike, and dumps as a reader', async (t) => {
  const { files, remove } = makeCertificate();
  const server = await startTestServer({ password: 'top', ...files });
  t.after(() => server.close().finally(remove));
  const tls = `sslmode=verify-full&sslrootcert=${files.tlsCert}&channel_binding=require`;
  const as = (user, password) =>
    `postgres://${user}:${encodeURIComponent(password)}@127.0.0.1:${server.port}/postgres?${tls}`;
  // The first is changed by SASLprep, and the others are refused by it.
  for (const [place, password] of ['\u2168\u00a0pa\u00adß', 'é\u0007', '\u{1f600}\u2168'].entries()) {
    await runPsql(
      as('postgres', 'top'),
      `create user u${place} password '${password}' in role pg_read_all_data; create table t${place} ();`,
    );
    assert.match(await runPsql(as(`u${place}`, password), 'select user;'), /u\d/);
  }
  assert.match(`${await runProgram('pg_dump', [as('u1', 'é\u0007')])}`, /COPY public\.t2/);
});
