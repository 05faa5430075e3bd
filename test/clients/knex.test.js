import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import knex from 'knex';
import { databasePerTest, using } from '../support/client-database.js';

const MIGRATIONS = {
  create: {
    up: (db) =>
      db.schema
        .createTable('author', (table) => {
          table.increments();
          table.string('email', 80).notNullable().unique().comment('Where to write');
          table.uuid('token').defaultTo(db.fn.uuid());
          table.enu('role', ['reader', 'editor']).defaultTo('reader');
          table.timestamps(true, true);
        })
        .createTable('post', (table) => {
          table.bigIncrements();
          table.integer('author').references('author.id').onDelete('SET NULL').index();
          table.enu('state', ['draft', 'live'], { useNative: true, enumName: 'post_state' });
          table.string('score').checkRegex('^[0-9]+$', 'score_digits');
          table.jsonb('meta').defaultTo('{}');
        }),
    down: (db) => db.schema.dropTable('post').dropTable('author').raw('drop type post_state'),
  },
  alter: {
    up: (db) =>
      db.schema
        .alterTable('post', (table) => table.dropChecks('score_digits'))
        .alterTable('post', (table) => {
          table.decimal('score', 5, 1).notNullable().defaultTo(0).alter();
          table.renameColumn('meta', 'details');
          table.dropNullable('state');
        }),
    down: (db) => db.schema.alterTable('post', (table) => table.renameColumn('details', 'meta')),
  },
};
const migrationSource = {
  getMigrations: async () => Object.keys(MIGRATIONS),
  getMigrationName: (name) => name,
  getMigration: async (name) => MIGRATIONS[name],
};

describe('Knex', () => {
  const database = databasePerTest();
  const test = (name, work) =>
    it(name, () =>
      using(
        knex({ client: 'pg', connection: database.url, migrations: { migrationSource } }),
        'destroy',
        async (db) => {
          assert.deepEqual(await db.migrate.latest(), [1, ['create', 'alter']]);
          await work(db);
        },
      ),
    );

  test('migrates up, introspects and rolls back', async (db) => {
    const columns = Object.entries(await db('post').columnInfo());
    assert.deepEqual(Object.fromEntries(columns.map(([name, c]) => [name, [c.type, c.nullable, c.defaultValue]])), {
      id: ['bigint', false, `nextval('post_id_seq'::regclass)`],
      author: ['integer', true, null],
      state: ['USER-DEFINED', false, null],
      score: ['numeric', false, `'0'::numeric`],
      details: ['jsonb', true, `'{}'::jsonb`],
    });
    assert.equal(await db.schema.hasColumn('author', 'created_at'), true);
    await db.migrate.rollback();
    assert.equal(await db.schema.hasTable('author'), false);
  });

  test('writes in nested transactions', async (db) => {
    await db.transaction(async (outer) => {
      const [{ id, role }] = await outer('author').insert({ email: 'a@example.com' }, ['id', 'role']);
      assert.deepEqual([id, role], [1, 'reader']);
      const refused = outer.transaction((inner) => inner('author').insert({ email: 'b@example.com', role: 'king' }));
      await assert.rejects(refused, { constraint: 'author_role_check' });
      await outer('post').insert([
        { author: id, state: 'live', score: 4.25 },
        { author: id, state: 'draft' },
      ]);
    });
    await db('author').insert({ email: 'a@example.com', role: 'editor' }).onConflict('email').merge(['role']);
    await db('post').where({ state: 'live' }).increment('score', 2);
    const totals = db('author').join('post', 'post.author', 'author.id').groupBy('role');
    assert.deepEqual(await totals.select('role').sum('score').count(), [{ role: 'editor', sum: '6.3', count: '2' }]);
    await db('author').delete();
    assert.deepEqual(await db('post').pluck('author'), [null, null]);
    await db('post').truncate();
    assert.deepEqual(await db('post').insert({ state: 'draft' }, 'id'), [{ id: '1' }]);
  });

  test('queries JSON', async (db) => {
    await db('post').insert({ state: 'live', details: { views: 7, tags: ['a', 'b'] } });
    const found = db('post')
      .whereJsonSupersetOf('details', { tags: ['b'] })
      .whereJsonPath('details', '$.views', '>', 5);
    assert.deepEqual(await found.jsonExtract('details', '$.tags[1]', 'tag'), [{ tag: 'b' }]);
  });
});
