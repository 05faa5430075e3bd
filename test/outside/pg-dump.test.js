import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { createDatabase, runProgram, runPsql } from '../support/client-programs.js';
import { startTestServer } from '../support/server.js';

const SCHEMAS = new URL('schemas/', import.meta.url);

/** Every row, column, constraint, index and comment, in words that both servers must agree on. */
const CONTENTS = `
  create temporary table own as
    select oid, oid::regclass::text as name, relkind from pg_class
    where relnamespace::regnamespace::text !~ '^(pg_|information_schema)';
  select name, relkind, obj_description(oid, 'pg_class'), pg_get_indexdef(oid), pg_get_partkeydef(oid) from own order by 1;
  select name, attname, format_type(atttypid, atttypmod), attnotnull, attidentity, pg_get_expr(adbin, adrelid), col_description(own.oid, attnum)
    from own join pg_attribute on attrelid = own.oid left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
    where attnum > 0 and not attisdropped and relkind not in ('i', 'I') order by name, attnum;
  select name, conname, pg_get_constraintdef(c.oid) from own join pg_constraint c on conrelid = own.oid order by 1, 2;
  select * from pg_sequences order by 1, 2;
  select format('select %L, t::text from %s t order by 2', name, name) from own where relkind in ('r', 'p', 'v', 'm') order by name \\gexec
`;

const FORMATS = {
  plain: async (from, to) => runPsql(to, await runProgram('pg_dump', [from])),
  custom: async (from, to) =>
    runProgram(
      'pg_restore',
      ['--exit-on-error', `--dbname=${to}`],
      await runProgram('pg_dump', ['--format=custom', from]),
    ),
};

describe('pg_dump', () => {
  let postgres, server;
  let databases = 0;
  before(async () => ([postgres, server] = await Promise.all([startPostgres({ fsync: 'off' }), startTestServer()])));
  after(() => Promise.all([postgres.stop(), server.close()]));

  async function load({ url }, script) {
    const database = await createDatabase(url, `dump_${++databases}`);
    await runPsql(database, script);
    return database;
  }

  for (const file of readdirSync(SCHEMAS)) {
    it(`moves ${file} to PostgreSQL and from it, in each format`, async () => {
      const script = readFileSync(new URL(file, SCHEMAS));
      const [ours, theirs] = await Promise.all([load(server, script), load(postgres, script)]);
      for (const [format, move] of Object.entries(FORMATS)) {
        const moved = async (from, to) => {
          const target = await load(to, '');
          await move(from, target);
          return runPsql(target, CONTENTS);
        };
        // PostgreSQL itself words some checks differently after a restore.
        const expected = await moved(theirs, postgres);
        assert.equal(await moved(ours, postgres), expected, `${format}, to PostgreSQL`);
        assert.equal(await moved(theirs, server), expected, `${format}, from PostgreSQL`);
        assert.equal(await moved(ours, server), expected, `${format}, to itself`);
      }
    });
  }

  it('leaves out what only Alluvium has', async () => {
    const ours = await load(
      server,
      `set client_min_messages = warning;
       create table reading (at int, value int) with (page_loadable = true, fillfactor = 50);
       create index by_time on reading using paged (at) with (page_rows = 64);
       create index by_both on reading using composite_group_key (at, value);`,
    );
    const theirs = await load(postgres, '');
    await FORMATS.plain(ours, theirs);
    const query = `select pg_get_indexdef(oid), reloptions from pg_class where relnamespace = 'public'::regnamespace order by relname;`;
    assert.equal(
      await runPsql(theirs, query, '--no-align', '--tuples-only'),
      'CREATE INDEX by_both ON public.reading USING btree (at, value)|\n' +
        'CREATE INDEX by_time ON public.reading USING btree (at)|\n|{fillfactor=50}\n',
    );
  });
});
