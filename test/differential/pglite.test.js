// The generator keeps to SQL that means the same in PostgreSQL 15 and in the later version that PGlite is.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { PGlite } from '@electric-sql/pglite';
import { serialize } from 'pg-protocol';
import { compareWith } from './compare.js';
import { startPagingServer } from './paging-server.js';

// Small enough for every run of the tests. Those in test/outside have tables that need the workers.
const PLANS = [
  { seed: 11, rows: 30, queries: 80 },
  { seed: 12, rows: 300, queries: 40, cache: true },
];

const [pglite, server] = await Promise.all([PGlite.create(), startPagingServer()]);
after(() => Promise.all([pglite.close(), server.close()]));

/** Answers as a `Connection` does. */
const reference = {
  async send(sql) {
    return (await pglite.execProtocol(serialize.query(sql), { throwOnError: false })).messages;
  },
  async rows(sql, input) {
    if (input === undefined) await pglite.exec(sql);
    else await pglite.query(sql.replace('stdin', "'/dev/blob'"), [], { blob: new Blob([input]) });
  },
};

for (const plan of PLANS) {
  test(`seed ${plan.seed}, up to ${plan.rows} rows, gives what PGlite gives`, async () => {
    await pglite.exec('drop schema public cascade; create schema public');
    const { compared, skipped, faults } = await compareWith(server.url, reference, plan);
    assert.deepEqual(
      faults.map(({ sql, text }) => `${sql}: ${text}`),
      [],
    );
    assert.ok(skipped < compared / 10, `PGlite answered only ${compared} of ${compared + skipped}`);
  });
}
