import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { ArrayContains, DataSource, EntitySchema, ILike, Table, TableColumn, TableIndex } from 'typeorm';
import { databasePerTest, using } from '../support/client-database.js';

function entities(moreColumns = {}) {
  const id = { type: 'int', primary: true, generated: true };
  return [
    {
      name: 'writer',
      columns: {
        id: { type: 'uuid', primary: true, generated: 'uuid' },
        name: { type: 'varchar', length: 40, unique: true, comment: 'As printed' },
        rank: { type: 'enum', enum: ['new', 'known'], default: 'new' },
        created: { type: 'timestamptz', createDate: true },
        deleted: { type: 'timestamp', precision: 3, deleteDate: true, nullable: true },
        version: { type: 'int', version: true },
        ...moreColumns,
      },
      relations: { books: { type: 'one-to-many', target: 'book', inverseSide: 'writer', cascade: true } },
    },
    {
      name: 'book',
      columns: {
        id,
        title: { type: 'text' },
        price: { type: 'numeric', precision: 6, scale: 2, default: 0 },
        words: { type: 'text', array: true, default: [] },
        facts: { type: 'jsonb', default: { pages: 0 } },
        sold: { type: 'boolean', default: false },
      },
      relations: {
        writer: { type: 'many-to-one', target: 'writer', onDelete: 'CASCADE' },
        topics: { type: 'many-to-many', target: 'topic', joinTable: true, cascade: true },
      },
      indices: [{ columns: ['title', 'price'] }, { columns: ['title'], unique: true, where: 'sold' }],
      checks: [{ expression: 'price >= 0' }],
    },
    { name: 'topic', columns: { id, label: { type: 'text' } } },
  ].map((options) => new EntitySchema(options));
}

class AddNotes1700000000000 {
  async up(runner) {
    const id = { name: 'id', type: 'int8', isPrimary: true, isGenerated: true, generationStrategy: 'identity' };
    await runner.createTable(new Table({ name: 'note', columns: [id, { name: 'body', type: 'text' }] }));
    await runner.addColumn('note', new TableColumn({ name: 'stars', type: 'int2', default: 3 }));
    await runner.createIndex('note', new TableIndex({ name: 'note_stars', columnNames: ['stars'] }));
    await runner.renameColumn('note', 'body', 'words');
    await runner.renameTable('note', 'memo');
  }

  down(runner) {
    return runner.dropTable('memo');
  }
}

describe('TypeORM', () => {
  const database = databasePerTest();
  const open = async (options, work) =>
    using(await new DataSource({ type: 'postgres', url: database.url, ...options }).initialize(), 'destroy', work);
  async function assertNoDrift(source) {
    const { upQueries } = await source.driver.createSchemaBuilder().log();
    assert.deepEqual(upQueries, []);
  }

  it('synchronizes without drift, also after the entities change', async () => {
    await open({ entities: entities(), synchronize: true }, async (source) => {
      await source.getRepository('writer').save({ name: 'Ann' });
      await assertNoDrift(source);
    });
    const changes = {
      rank: { type: 'enum', enum: ['new', 'known', 'famous'], default: 'known' },
      age: { type: 'smallint', nullable: true },
    };
    await open({ entities: entities(changes), synchronize: true }, async (source) => {
      await assertNoDrift(source);
      const [{ rank, age }] = await source.getRepository('writer').find();
      assert.deepEqual([rank, age], ['new', null]);
      await source.dropDatabase();
      assert.deepEqual(await source.query(`select from pg_tables where schemaname = 'public'`), []);
    });
  });

  it('runs and reverts a migration', () =>
    open({ migrations: [AddNotes1700000000000], migrationsRun: true }, (source) =>
      using(source.createQueryRunner(), 'release', async (runner) => {
        const { columns, indices } = await runner.getTable('memo');
        assert.deepEqual(columns.map((column) => [column.name, column.type, column.generationStrategy]).sort(), [
          ['id', 'bigint', 'identity'],
          ['stars', 'smallint', undefined],
          ['words', 'text', undefined],
        ]);
        assert.deepEqual(indices[0].columnNames, ['stars']);
        await source.undoLastMigration();
        assert.equal(await runner.hasTable('memo'), false);
      }),
    ));

  it('saves and loads relations', () =>
    open({ entities: entities(), synchronize: true }, async (source) => {
      const [writers, books] = ['writer', 'book'].map((name) => source.getRepository(name));
      const ann = await writers.save({
        name: 'Ann',
        books: [{ title: 'Silt', words: ['river'], topics: [{ label: 'mud' }] }, { title: 'Sand' }],
      });
      assert.match(ann.id, /^[0-9a-f-]{36}$/);
      const [[silt], count] = await books.findAndCount({
        where: { words: ArrayContains(['river']), writer: { name: ILike('a%') } },
        relations: { topics: true, writer: true },
        order: { title: 'ASC' },
        take: 5,
      });
      assert.deepEqual([count, silt.topics, silt.facts], [1, [{ id: 1, label: 'mud' }], { pages: 0 }]);
      await source.transaction('REPEATABLE READ', async (manager) => {
        await manager.findOneOrFail('writer', { where: { id: ann.id }, lock: { mode: 'pessimistic_write' } });
        await manager.upsert('writer', { name: 'Ann', rank: 'known' }, ['name']);
      });
      assert.equal((await writers.findOneByOrFail({ rank: 'known' })).id, ann.id);
      await writers.softDelete(ann.id);
      assert.deepEqual([await writers.count(), await books.count()], [0, 2]);
      await writers.delete(ann.id);
      assert.equal(await books.count(), 0);
    }));
});
