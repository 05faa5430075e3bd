import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startTestServer } from '../../support/server.js';

const server = await startTestServer();
after(() => server.close());
const client = await server.connect();
await client.query('create table t (n int); insert into t values (1), (2), (3)');

const explain = async (sql) => (await client.query(`explain ${sql}`)).rows.map((row) => row['QUERY PLAN']);

test('COSTS OFF and TIMING OFF leave out what varies', async () => {
  const lines = await explain('(analyze, costs off, timing off, summary off) select count(*) from t');
  assert.deepEqual(
    lines.filter((line) => line.includes('rows=')).map((line) => line.trim()),
    ['Aggregate (actual rows=1)', '->  Column Scan on t (actual rows=3)'],
  );
  assert.doesNotMatch(lines.join('\n'), /time/i);
});

test('FORMAT JSON gives one json value with the tree', async () => {
  const [[{ Plan: plan, ...rest }]] = await explain('(analyze, format json) select count(*) from t x where n > 1');
  assert.equal(typeof rest['Execution Time'], 'number');
  assert.deepEqual([plan['Node Type'], plan['Plan Rows'], plan['Actual Rows']], ['Aggregate', 1, 1]);
  const [scan] = plan.Plans;
  assert.deepEqual([scan['Node Type'], scan['Relation Name'], scan.Alias], ['Column Scan', 't', 'x']);
  assert.match(scan.Filter, /n > 1/);
});
