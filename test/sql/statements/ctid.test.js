import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { scratchFolder } from '../../support/scratch-folder.js';
import { startTestServer } from '../../support/server.js';

test('a ctid outlives merges, restarts and recovery, in memory and in pages', async (t) => {
  const [data, crashed] = [scratchFolder(), scratchFolder()];
  const server = await startTestServer({ data });
  t.after(() => server.close());
  const client = await server.connect();
  await client.query(`
    create table t (n int, body text) with (page_loadable = true);
    insert into t select n, 'row ' || n from generate_series(1, 3000) n;
    delete from t where n % 3 = 0`);
  await client.query('vacuum t');
  await client.query(
    `begin; insert into t values (0, 'undone'); rollback; update t set body = 'new' where n % 500 = 0`,
  );
  const { rows } = await client.query('select ctid, * from t where n % 100 = 0');
  assert.equal(rows.length, 20);
  cpSync(data, crashed, { recursive: true, filter: (path) => basename(path) !== 'control' });
  await server.close();

  for (const folder of [data, crashed]) {
    const again = await startTestServer({ data: folder });
    t.after(() => again.close());
    const reader = await again.connect();
    for (const row of rows) {
      assert.deepEqual((await reader.query('select ctid, * from t where ctid = $1', [row.ctid])).rows, [row]);
    }
  }
});
