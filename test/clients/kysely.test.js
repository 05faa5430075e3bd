import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Kysely, Migrator, NO_MIGRATIONS, PostgresDialect, sql } from 'kysely';
import { jsonArrayFrom, jsonObjectFrom } from 'kysely/helpers/postgres';
import pg from 'pg';
import Cursor from 'pg-cursor';
import { databasePerTest, using } from '../support/client-database.js';

const MIGRATIONS = {
  '1-people': {
    async up({ schema }) {
      await schema.createType('species').asEnum(['cat', 'dog']).execute();
      await schema
        .createTable('person')
        .addColumn('id', 'serial', (column) => column.primaryKey())
        .addColumn('name', 'varchar(40)', (column) => column.notNull().unique())
        .addColumn('born', 'timestamptz', (column) => column.defaultTo(sql`now()`))
        .execute();
      await schema
        .createTable('pet')
        .addColumn('id', 'integer', (column) => column.generatedAlwaysAsIdentity().primaryKey())
        .addColumn('owner', 'integer', (column) => column.references('person.id').onDelete('cascade'))
        .addColumn('species', sql`species`, (column) => column.notNull())
        .execute();
    },
    async down({ schema }) {
      await schema.dropTable('pet').execute();
      await schema.dropTable('person').execute();
      await schema.dropType('species').execute();
    },
  },
  '2-visits': {
    async up(db) {
      await db.schema
        .alterTable('person')
        .addColumn('visits', 'int2', (column) => column.notNull().defaultTo(0))
        .alterColumn('name', (column) => column.setDataType('text'))
        .execute();
      await db.schema.createIndex('pet_owner').on('pet').column('owner').where('owner', 'is not', null).execute();
      await db.schema
        .createView('cat')
        .as(db.selectFrom('pet').select('id').where('species', '=', 'cat'))
        .execute();
    },
    async down({ schema }) {
      await schema.dropView('cat').execute();
      await schema.dropIndex('pet_owner').execute();
      await schema.alterTable('person').dropColumn('visits').execute();
    },
  },
};

describe('Kysely', () => {
  const database = databasePerTest();
  const test = (name, work) =>
    it(name, () => {
      const pool = new pg.Pool({ connectionString: database.url });
      return using(new Kysely({ dialect: new PostgresDialect({ pool, cursor: Cursor }) }), 'destroy', async (db) => {
        const migrator = new Migrator({ db, provider: { getMigrations: async () => MIGRATIONS } });
        assert.ifError((await migrator.migrateToLatest()).error);
        await work(db, migrator);
      });
    });

  test('migrates up, introspects and migrates down', async (db, migrator) => {
    const describeColumn = (column) =>
      [column.name, column.dataType, column.isNullable && 'null', column.isAutoIncrementing && 'auto']
        .filter(Boolean)
        .join(' ');
    const tables = await db.introspection.getTables();
    assert.deepEqual(
      tables.map(({ name, isView, columns }) => [name, isView, columns.map(describeColumn)]),
      [
        ['cat', true, ['id int4 null']],
        ['person', false, ['id int4 auto', 'name text', 'born timestamptz null', 'visits int2']],
        ['pet', false, ['id int4 auto', 'owner int4 null', 'species species']],
      ],
    );
    assert.ifError((await migrator.migrateTo(NO_MIGRATIONS)).error);
    assert.deepEqual(await db.introspection.getTables(), []);
  });

  test('writes, upserts, nests JSON and streams', async (db) => {
    const visit = (name) =>
      db
        .insertInto('person')
        .values({ name })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ visits: sql`person.visits + 1` }))
        .returning(['id', 'visits'])
        .executeTakeFirstOrThrow();
    assert.deepEqual([await visit('Ann'), await visit('Ann')].flatMap(Object.values), [1, 0, 1, 1]);
    await visit('Bo');
    const pets = ['dog', 'cat'].map((species) => ({ owner: 1, species }));
    await db.transaction().execute((transaction) => transaction.insertInto('pet').values(pets).execute());
    const owned = (eb) => eb.selectFrom('pet').select('species').whereRef('owner', '=', 'person.id').orderBy('species');
    const people = db
      .selectFrom('person')
      .select((eb) => ['name', jsonArrayFrom(owned(eb)).as('pets'), jsonObjectFrom(owned(eb).limit(1)).as('first')])
      .orderBy('name');
    const streamed = [];
    for await (const person of people.stream(1)) streamed.push(person);
    assert.deepEqual(streamed, [
      { name: 'Ann', pets: [{ species: 'cat' }, { species: 'dog' }], first: { species: 'cat' } },
      { name: 'Bo', pets: [], first: null },
    ]);
    const merged = await db
      .mergeInto('person')
      .using('cat', 'cat.id', 'person.id')
      .whenNotMatched()
      .thenInsertValues({ name: 'Cy' })
      .executeTakeFirstOrThrow();
    assert.equal(merged.numChangedRows, 1n);
    assert.equal((await db.deleteFrom('person').where('name', 'ilike', 'a%').executeTakeFirst()).numDeletedRows, 1n);
    assert.deepEqual(await db.selectFrom('pet').selectAll().execute(), []);
  });
});
