import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { eq, sql, sum } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { migrate } from 'drizzle-orm/node-postgres/migrator';
import pg from 'pg';
import { databasePerTest, using } from '../support/client-database.js';
import * as schema from './drizzle/schema.js';

const SCHEMA = `--schema=${fileURLToPath(new URL('drizzle/schema.js', import.meta.url))}`;
const KIT = fileURLToPath(new URL('bin.cjs', import.meta.resolve('drizzle-kit')));
const { customers, orders } = schema;

async function kit(command, ...flags) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    KIT,
    command,
    '--dialect=postgresql',
    ...flags,
  ]);
  return stdout + stderr;
}

describe('Drizzle', () => {
  const database = databasePerTest();
  let folder;
  // drizzle-kit takes its output folder for a relative path.
  before(async () => (folder = relative('.', await mkdtemp(join(tmpdir(), 'alluvium-drizzle-')))));
  after(() => rm(folder, { recursive: true }));

  it('pushes a schema, finds no drift and pulls it back', async () => {
    const url = `--url=${database.url}`;
    assert.match(await kit('push', SCHEMA, url), /Changes applied/);
    assert.match(await kit('push', SCHEMA, url, '--verbose'), /No changes detected/);
    await kit('pull', url, `--out=${folder}/pulled`);
    const pulled = await readFile(`${folder}/pulled/schema.ts`, 'utf8');
    for (const line of [
      `pgEnum("plan", ['free', 'paid'])`,
      'id: serial().primaryKey().notNull()',
      `plan: plan().default('free').notNull()`,
      'token: uuid().defaultRandom()',
      'tags: text().array()',
      'table.joined.desc().nullsLast()',
      'unique("customers_email_unique").on(table.email)',
      'generatedAlwaysAsIdentity({ name: "orders_id_seq", startWith: 1',
      '.onDelete("cascade")',
      'check("total_positive", sql`total > (0)::numeric`)',
    ]) {
      assert.ok(pulled.includes(line), `${line} is not in\n${pulled}`);
    }
  });

  it('runs generated migrations once, then reads and writes', async () => {
    await kit('generate', SCHEMA, `--out=${folder}/migrations`);
    await using(new pg.Pool({ connectionString: database.url }), 'end', async (pool) => {
      const db = drizzle(pool, { schema });
      for (let round = 0; round < 2; round++) await migrate(db, { migrationsFolder: `${folder}/migrations` });
      await db.transaction(async (outer) => {
        const people = [{ email: 'a@example.com', tags: ['x y'] }, { email: 'b@example.com' }];
        const [{ id }] = await outer.insert(customers).values(people).returning();
        await outer.insert(orders).values(['9.99', '20'].map((total) => ({ customer: id, total })));
        const refused = outer.transaction((inner) => inner.insert(orders).values({ customer: id, total: '0' }));
        await assert.rejects(refused, ({ cause }) => cause.constraint === 'total_positive');
      });
      const found = await db.query.customers.findMany({
        columns: { plan: true, tags: true },
        with: {
          orders: {
            columns: { id: true },
            with: { buyer: { columns: { email: true } } },
            orderBy: (order, { desc }) => desc(order.total),
            limit: 1,
          },
        },
        orderBy: customers.id,
      });
      assert.deepEqual(found, [
        { plan: 'free', tags: ['x y'], orders: [{ id: 2, buyer: { email: 'a@example.com' } }] },
        { plan: 'free', tags: null, orders: [] },
      ]);
      const spent = db
        .select({ total: sum(orders.total) })
        .from(orders)
        .where(eq(orders.customer, sql.placeholder('id')))
        .prepare('spent');
      assert.deepEqual(await spent.execute({ id: 1 }), [{ total: '29.99' }]);
    });
  });
});
