// More kinds of hog are in test/outside/memory-limit.test.js.
import assert from 'node:assert/strict';
import { totalmem } from 'node:os';
import { test } from 'node:test';
import { assertFailsAlone, LIMIT, series } from '../support/hogs.js';
import { launchLimited } from '../support/limited-server.js';
import { startTestServer } from '../support/server.js';

test('what needs several GB fails alone, and its memory serves the next statement', async (t) => {
  const server = await launchLimited(t, LIMIT);
  await assertFailsAlone(server, `select count(*) from ${series(3e8)} a join ${series(3e8)} b on a * 7 = b * 7 + 1`);
  await assertFailsAlone(server, `select repeat('x', 1000000) || n from ${series(5000)} n order by 1`);
  await assertFailsAlone(server, 'select length($1)', [Buffer.alloc(200 * 2 ** 20)]);
  const db = await server.connect();
  const { rows } = await db.query(`select count(*) from (select n * 7 from ${series(1e6)} n group by 1) as groups`);
  assert.equal(rows[0].count, '1000000');
  const [memory] = (await db.query('table sys.memory')).rows;
  assert.equal(Number(memory.limit_bytes), 512 * 2 ** 20);
  assert.ok(memory.refusals >= 3 && memory.reliefs > 0 && memory.query_bytes < 2 ** 20);
});

test('the limit is a size, by default most of the memory that there is', async () => {
  for (const memoryLimit of ['1MB', 'much', -1]) await assert.rejects(startTestServer({ memoryLimit }), /memory limit/);
  const server = await startTestServer();
  const [memory] = (await (await server.connect()).query('table sys.memory')).rows;
  await server.close();
  assert.ok(
    memory.table_limit_bytes > 0 &&
      Number(memory.table_limit_bytes) < memory.limit_bytes &&
      memory.limit_bytes < totalmem(),
  );
});
