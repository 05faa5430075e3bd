import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { postgresProgram, startPostgres } from '#dist/bench/systems/postgres.js';
import { createDatabase, runPsql } from '../support/client-programs.js';
import { startTestServer } from '../support/server.js';

const LISTINGS =
  '\\dn+ \\dt \\di \\dv \\dm \\ds \\dT+ \\df shop.* \\du \\dp \\dP \\dd \\dD \\dE \\dy \\dRp \\dX \\ddp \\dl';

const COMMANDS = {
  plain: '\\d \\d customer \\d+ customer \\d "Order Line" \\d by_state \\df initcap',
  objects:
    '\\dt shop.* \\dT+ shop.* \\d+ shop.visit \\d shop.by_* \\d ticket \\d shop.visit_id_seq \\d shop.visit_number_seq',
  views: '\\d everything \\d named \\d counted',
  links: '\\d region \\d store \\d+ sale \\d+ sale_2023 \\d+ sale_2024 \\d sale_pkey \\d+ word_ab',
};

describe("psql's view of the catalog", () => {
  let postgres, server;
  before(async () => ([postgres, server] = await Promise.all([startPostgres({ fsync: 'off' }), startTestServer()])));
  after(() => Promise.all([postgres.stop(), server.close()]));

  async function load({ url }, schema, name = schema) {
    const database = await createDatabase(url, name);
    await runPsql(database, readFileSync(new URL(`schemas/${schema}.sql`, import.meta.url)));
    return database;
  }

  for (const [schema, commands] of Object.entries(COMMANDS)) {
    it(`describes ${schema}.sql as with PostgreSQL`, async () => {
      const script = `${LISTINGS} ${commands}`.replaceAll(' \\', '\n\\');
      const [ours, theirs] = await Promise.all(
        [server, postgres].map(async (system) => runPsql(await load(system, schema), script)),
      );
      assert.equal(ours, theirs);
    });
  }

  it('has the oids, columns and types of PostgreSQL in every catalog table', async () => {
    const query = `
      select attrelid::regclass::text, case when relnamespace = 11 then attrelid end, attnum, attname, coalesce(nullif(typbasetype, 0), atttypid)
      from pg_attribute join pg_class c on c.oid = attrelid join pg_type t on t.oid = atttypid
      where attnum > 0 and attrelid < 16384 and attname <> 'stxdexpr';`;
    const [ours, theirs] = await Promise.all(
      [server, postgres].map(async ({ url }) =>
        (await runPsql(url, query, '--no-align', '--tuples-only')).trim().split('\n'),
      ),
    );
    const tables = new Set(ours.map((line) => line.split('|')[0]));
    assert.ok(tables.size > 130);
    assert.deepEqual(ours.sort(), theirs.filter((line) => tables.has(line.split('|')[0])).sort());
  });

  it('lists databases, and tables with their sizes', async () => {
    const output = await runPsql(
      await load(server, 'plain', 'sized'),
      '\\l+ sized\n\\dt+ customer',
      '--no-align',
      '--tuples-only',
    );
    assert.match(output, /^sized\|postgres\|UTF8\|C\|C\|\|libc\|\|[1-9]\d* (bytes|kB|MB)\|pg_default\|\n/);
    assert.match(output, /\npublic\|customer\|table\|postgres\|permanent\|heap\|[1-9]\d* (bytes|kB|MB)\|\n$/);
  });

  it('completes names on Tab', async () => {
    const url = await load(server, 'objects', 'typed');
    const command = `${postgresProgram('psql')} --no-psqlrc ${url}`;
    const env = { ...process.env, TERM: 'dumb', PSQL_HISTORY: '/dev/null' };
    const terminal = spawn('script', ['--quiet', '--command', command, '/dev/null'], { env, timeout: 60_000 });
    let screen = '';
    terminal.stdout.on('data', (chunk) => (screen += chunk));
    const closed = once(terminal, 'close');
    async function type(keys, shown) {
      screen = '';
      terminal.stdin.write(keys);
      while (!screen.includes(shown)) {
        await Promise.race([once(terminal.stdout, 'data'), closed.then(() => assert.fail(`no ${shown} in ${screen}`))]);
      }
    }
    const CLEAR_LINE = '\x15';
    await type('', 'typed=#');
    await type('select * from sho\t', 'shop.');
    await type('visit where gue\t', 'guest');
    await type(`${CLEAR_LINE}drop index shop.by_g\t`, 'by_guest');
    await type(`${CLEAR_LINE}alter table shop.visit drop constraint spe\t`, 'spent_something');
    await type(`${CLEAR_LINE}alter type shop.mood rename value 'ha\t`, 'happy');
    await type(`${CLEAR_LINE}set statement_t\t`, 'statement_timeout');
    await type(`${CLEAR_LINE}\\df initc\t`, 'initcap');
    await type(`${CLEAR_LINE}\\connect typ\t`, 'typed');
    terminal.stdin.end(`${CLEAR_LINE}\\q\n`);
    await closed;
  });
});
