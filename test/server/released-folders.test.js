// Each folder in test/fixtures was left by a server of that format version, killed after it had run the `setup.sql` beside it.
// So it has mains, pages, a manifest and a log to replay. A later server must open all of it.
import assert from 'node:assert/strict';
import { chmodSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { execFileSync } from 'node:child_process';
import { connect } from 'alluvium/client';
import { openServer } from '#dist/server/start-server.js';
import { startTestServer } from '../support/server.js';

const FIXTURES = join(import.meta.dirname, '../fixtures');

async function check(db) {
  const one = async (text) => (await db.query({ text, rowMode: 'array' })).rows[0].map(String).join(' ');
  assert.equal(
    await one('select count(*), sum(price), sum(weight), sum(wide), sum(loose) from shop.item'),
    '197 24510.00 2450 1765411053929234628 294.00',
  );
  assert.equal(await one('select * from shop.total'), '588 220587.00');
  assert.equal(
    await one(
      "select name, mood, tags::text, facts::text, added::text, note from shop.item where lower(name) = 'item 7'",
    ),
    'item 7 keen {t1} {"n": 7} 2024-01-01 07:00:00+00 raised',
  );
  assert.equal(await one("select count(*) from shop.item where added < '2024-01-02 00:00+00'"), '23');
  assert.equal(await one("select units from shop.line where item = 14 and day = '2024-01-02'"), '6');
  assert.equal(await one("select id, note from shop.item where name = 'logged'"), '201 none');
  await assert.rejects(db.query("insert into shop.item (name) values ('item 1')"), { code: '23505' });
  await assert.rejects(db.query("insert into shop.line values (50, '2024-01-01', 1)"), { code: '23503' });
  assert.ok(Number(await one("select nextval('shop.item_id_seq')")) > 201);
}

async function checkRoles(server, db) {
  await assert.rejects(server.connect({ password: 'wrong' }), { code: '28P01' });
  const dashboard = await server.connect({ user: 'dashboard', password: 'look' });
  await db.query('create table shop.later (n int)');
  await dashboard.query('table shop.total; table shop.later');
  await db.query('drop table shop.later');
  for (const text of ['table shop.item', 'create temp table own ()'])
    await assert.rejects(dashboard.query(text), { code: '42501' });
  assert.deepEqual((await dashboard.query('show statement_timeout')).rows, [{ statement_timeout: '1min' }]);
}

function unpack(t, name) {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-released-'));
  t.after(() => rmSync(data, { recursive: true }));
  execFileSync('tar', ['-xzf', join(FIXTURES, name, 'data.tar.gz'), '-C', data]);
  return data;
}

test('a folder of version 1 is made private, and keeps its version until it gets a role or a grant', async (t) => {
  for (const change of [
    'create role first',
    'grant select on shop.item to public',
    "alter role postgres password 'new'",
  ]) {
    const data = unpack(t, 'folder-1');
    const paths = () => [data, ...readdirSync(data).map((name) => join(data, name))];
    for (const path of paths()) chmodSync(path, 0o755);
    const { server, engine } = await openServer({ data, port: 0, httpPort: 0, workers: 1, logLevel: 'silent' });
    const db = await connect(server.httpUrl);
    try {
      assert.deepEqual(
        paths().filter((path) => statSync(path).mode & 0o077),
        [],
      );
      await db.query(`create table more (id serial); begin; ${change}; rollback; create table most ()`);
      assert.equal(engine.store.entries.get('format'), '1');
      await db.query(change);
      assert.equal(engine.store.entries.get('format'), '2');
    } finally {
      await db.close();
      await server.close();
    }
  }
});

for (const name of readdirSync(FIXTURES).filter((entry) => entry.startsWith('folder-'))) {
  test(`${name} opens whole, and again after it has been written to`, async (t) => {
    const data = unpack(t, name);
    for (let start = 0; start < 2; start++) {
      const server = await startTestServer({ data });
      try {
        const db = await server.connect({ password: 'fixture' });
        await check(db);
        const { rows } = await db.query(
          "select relname from pg_class where relowner <> 'postgres'::regrole order by 1",
        );
        assert.deepEqual(
          rows.map(({ relname }) => relname),
          name === 'folder-1' ? [] : ['line', 'line_pkey'],
        );
        if (name !== 'folder-1') await checkRoles(server, db);
        await db.query('vacuum');
      } finally {
        await server.close();
      }
    }
  });
}
