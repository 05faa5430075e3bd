import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { compareSeed } from '../differential/compare.js';
import { startPagingServer } from '../differential/paging-server.js';

// Small tables are answered on the coordinator, and large ones by the workers.
const PLANS = [
  { seed: 1, rows: 30, queries: 400 },
  { seed: 2, rows: 300, queries: 400 },
  { seed: 3, rows: 3000, queries: 200 },
  { seed: 4, rows: 50_000, queries: 100 },
  { seed: 5, rows: 50_000, queries: 100 },
];

describe('generated queries give what PostgreSQL gives', () => {
  let postgres, server;
  before(async () => ([postgres, server] = await Promise.all([startPostgres({ fsync: 'off' }), startPagingServer()])));
  after(() => Promise.all([postgres.stop(), server.close()]));

  for (const plan of PLANS) {
    it(`seed ${plan.seed}, up to ${plan.rows} rows`, async () => {
      const { compared, skipped, faults } = await compareSeed(server.url, postgres.url, plan);
      assert.deepEqual(
        faults.map(({ sql, text }) => `${sql}: ${text}`),
        [],
      );
      assert.ok(skipped < compared / 10, `PostgreSQL answered only ${compared} of ${compared + skipped}`);
    });
  }
});
