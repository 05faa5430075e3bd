import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, describe, it } from 'node:test';
import { ROW_SOURCES } from '#dist/sql/catalog/pg/catalog-rows.js';
import { CATALOG_TABLES } from '#dist/sql/catalog/pg/catalog-tables.js';
import { startTestServer } from '../../support/server.js';

describe('pg_catalog and information_schema', () => {
  let server, client;
  const values = async (text) => (await client.query({ text, rowMode: 'array' })).rows;

  before(async () => {
    server = await startTestServer();
    client = await server.connect();
    for (const name of ['plain', 'objects', 'views']) {
      await client.query(readFileSync(new URL(`../../outside/schemas/${name}.sql`, import.meta.url), 'utf8'));
    }
  });
  after(() => server.close());

  it('has rows only for tables and columns that are declared', () => {
    for (const [name, { columns }] of Object.entries(ROW_SOURCES)) {
      const [table, ...others] = CATALOG_TABLES.filter((candidate) => candidate.name === name);
      assert.deepEqual(others, []);
      const declared = table.columns.map((column) => column.name);
      assert.deepEqual(
        Object.keys(columns).filter((column) => !declared.includes(column)),
        [],
        name,
      );
    }
  });

  it('gives every column of every table', async () => {
    for (const { schema, name, columns } of CATALOG_TABLES.filter((table) => !ROW_SOURCES[table.name]?.isSliced)) {
      const { rows, fields } = await client.query({
        text: `select * from ${schema}.${name}`,
        types: { getTypeParser: () => String },
      });
      assert.equal(fields.length, columns.length);
      if (!ROW_SOURCES[name]) assert.deepEqual(rows, []);
      assert.doesNotMatch(JSON.stringify(rows), /undefined|NaN|\[object/, name);
    }
  });

  it('refers only to objects that it lists', async () => {
    const references = {
      pg_type:
        'pg_attribute.atttypid pg_proc.prorettype pg_operator.oprresult pg_cast.castsource pg_cast.casttarget pg_type.typelem pg_type.typarray pg_class.reltype',
      pg_class:
        'pg_attribute.attrelid pg_index.indexrelid pg_constraint.conindid pg_attrdef.adrelid pg_sequence.seqrelid',
      pg_namespace: 'pg_class.relnamespace pg_type.typnamespace pg_constraint.connamespace',
      pg_proc: 'pg_type.typinput pg_type.typsend pg_aggregate.aggfnoid',
    };
    for (const [target, sources] of Object.entries(references)) {
      assert.deepEqual(await values(`select oid from ${target} group by oid having count(*) > 1`), []);
      for (const source of sources.split(' ')) {
        const dangling = `select ${source} from ${source.split('.')[0]} where ${source} <> 0 and ${source} not in (select oid from ${target})`;
        assert.deepEqual(await values(dangling), [], source);
      }
    }
  });

  it('prints a view as it was written, with the names of today', async () => {
    assert.deepEqual(await values(`select pg_get_viewdef('literals'), pg_get_viewdef('counted')`), [
      [
        ` select 'small' as word, 'little'::size as label, '{little}'::size[] as labels, 'pet' as plain, 'animal'::regclass as target, date '2003-01-02' as day;`,
        ' select size, count(*) as pets from animal pet group by size;',
      ],
    ]);
  });

  it('counts the rows that are written, and the uses of indices', async () => {
    await client.query(`create table tally (n int primary key); insert into tally values (1), (2), (3);
      update tally set n = 4 where n = 3; delete from tally where n = 1`);
    const counts = `select n_tup_ins, n_tup_upd, n_tup_del, n_live_tup, idx_scan > 0 from pg_stat_user_tables where relname = 'tally'`;
    assert.deepEqual(await values(counts), [['3', '1', '1', '2', true]]);
  });

  it('ends another session', async () => {
    const other = await server.connect({ application_name: 'doomed' });
    const sleeping = assert.rejects(other.query('select pg_sleep(60)'), { code: '57P01' });
    const active = `from pg_stat_activity where application_name = 'doomed' and state = 'active'`;
    while ((await values(`select pg_terminate_backend(pid) ${active}`)).length === 0);
    await sleeping;
  });

  it('keeps `sys` from tools that would take it for the application', async () => {
    assert.deepEqual(await values(`select nspname from pg_namespace where nspname = 'sys'`), []);
    assert.deepEqual(await values(`select table_name from sys.tables where table_name = 'customer'`), [['customer']]);
  });
});
