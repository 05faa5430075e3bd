// Two tables get the same changes. One has indices of every kind and the other none, and queries must not tell.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Connection } from '../../support/connection.js';
import { random } from '../../support/random.js';
import { startTestServer } from '../../support/server.js';

const connect = (server) => Connection.open(`postgres://postgres@127.0.0.1:${server.port}/postgres`);

/** Each column's type, and its value for a number `n`. */
const COLUMNS = {
  id: ['int not null', 'n'],
  tenant: ['int', 'nullif(n * 7 % 11, 3)'],
  day: ['date', `date '2020-01-01' + nullif(case when n % 701 = 0 then n % 90 else n / 150 end, 5)`],
  code: ['varchar(12)', `case when n % 97 > 0 then 'c' || n * 31 % 4001 end`],
  amount: ['numeric', 'case when n % 89 > 0 then round(n * 13 % 2003 / 2, n % 3) end'],
  ratio: ['float8', `case when n % 499 = 1 then 'NaN' else nullif(n % 1013 / 2, 7) * (1 - n % 2 * 2)::float8 end`],
  price: ['numeric(8, 2)', 'nullif(n * 17 % 3001, 9) * 0.25'],
  label: ['text', `'l' || nullif(n / 500, 2)`],
};
const NAMES = Object.keys(COLUMNS);
const INDICES = {
  by_id: '(id)',
  by_code: '(code)',
  by_ratio: '(ratio)',
  by_tenant_day: '(tenant, day, id)',
  by_amount_tenant: '(amount, tenant)',
  by_price_code: '(price, code)',
  by_day: 'using paged (day) with (page_rows = 1000)',
  by_label: 'using paged (label)',
};
const ORDERS = [['id'], ['code'], ['ratio'], ['tenant', 'day', 'id'], ['amount', 'tenant'], ['price', 'code']];

class Twins {
  rowsMade = 0;
  used = new Set();

  constructor(seed) {
    this.generator = random(seed);
  }

  async both(statement) {
    for (const table of ['indexed', 'plain']) await this.db.rows(statement.replaceAll('$t', table));
  }

  insert(count) {
    const values = NAMES.map((name) => COLUMNS[name][1]);
    const [from, to] = [this.rowsMade + 1, (this.rowsMade += count)];
    return this.both(`insert into $t select ${values} from generate_series(${from}, ${to}) n`);
  }

  value(name, n = this.generator.int(this.rowsMade + 50)) {
    return `(${COLUMNS[name][1].replaceAll(/\bn\b/g, n)})`;
  }

  condition(name = this.generator.pick(NAMES)) {
    const { int, pick } = this.generator;
    const n = int(this.rowsMade);
    return pick([
      `${name} = ${this.value(name)}`,
      `${name} = ${this.value(name)}`,
      `${name} in (${[n, n, int(this.rowsMade), n + 1].map((each) => this.value(name, each))})`,
      `${name} between ${this.value(name, n)} and ${this.value(name, n + int(4))}`,
      `${name} ${pick(['<', '<=', '>', '>=', '<>'])} ${this.value(name)}`,
      `${name} is ${pick(['', 'not'])} null`,
      `id % ${pick([2, 7, 1000])} = 1`,
    ]);
  }

  where(...more) {
    const conditions = Array.from({ length: this.generator.pick([0, 0, 1, 1, 2]) }, () => this.condition());
    return ['where true', ...conditions, ...more].join(' and ');
  }

  filterQuery() {
    return `select * from $t ${this.where(this.condition())} and id % 3 = 0 order by id + 0 limit 300`;
  }

  /** Without `id`, an order has ties, so only its keys are compared, in a form that is the same for equal values. */
  orderQuery() {
    const { int, pick } = this.generator;
    const whole = pick(ORDERS);
    const fixed = whole.slice(0, int(whole.length));
    const names = whole.slice(int(2) * fixed.length, fixed.length + 1 + int(3));
    const n = int(this.rowsMade);
    const conditions = fixed.map((name) => (int(3) ? `${name} = ${this.value(name, n)}` : this.condition(name)));
    for (let bounds = pick([0, 0, 1, 1, 2]); bounds > 0; bounds--) {
      const values = names.map((name) => this.value(name, int(3) ? n : undefined));
      conditions.push(`(${names}) ${pick(['<', '<=', '>', '>='])} (${values})`);
    }
    const direction = pick(['', 'desc']);
    const keys = [...names, ...pick([[], [], ['id'], [pick(NAMES)]])];
    const order = keys.map(
      (name) => `${name} ${int(8) ? direction : 'desc'} ${pick(['', '', 'nulls first', 'nulls last'])}`,
    );
    const shown = keys.map((name) => ({ amount: 'round(amount, 3)', ratio: 'ratio + 0' })[name] ?? name);
    const limit = `limit ${pick([0, 1, 3, 20, 150])} offset ${pick([0, 0, 5])}`;
    return `select ${shown} from $t ${this.where(...conditions)} order by ${order} ${limit}`;
  }

  extremesQuery() {
    const { pick } = this.generator;
    const calls = [1, 2].map(() => `${pick(['min', 'max'])}(${pick(['id', 'code', 'tenant', 'day', 'price'])})`);
    return `select ${calls} from $t ${this.where()}`;
  }

  joinQuery() {
    const { int, pick } = this.generator;
    const names = pick([...ORDERS, ['day'], ['label']]);
    const first = int(this.rowsMade);
    const outer = `select ${names.map((name) => `${COLUMNS[name][1]} as ${name}`)} from generate_series(${first}, ${first + pick([0, 5, 40])}) n`;
    const on = names.map((name) => `t.${name} = o.${name}`).join(' and ');
    return `select count(*), sum(t.id) from (${outer}) o ${pick(['', 'left'])} join (select * from $t ${this.where()}) t on ${on}`;
  }

  async compare(rounds, db = this.db) {
    for (let round = 0; round < rounds; round++) {
      const kind = this.generator.pick(['filter', 'order', 'order', 'order', 'extremes', 'join']);
      const query = this[`${kind}Query`]();
      const indexed = query.replace('$t', 'indexed');
      assert.deepEqual(await db.rows(indexed), await db.rows(query.replace('$t', 'plain')), indexed);
      const plan = (await db.rows(`explain analyze ${indexed}`)).join('\n');
      for (const name of /Index: (.*)/.exec(plan)?.[1].match(/by_\w+/g) ?? []) this.used.add(name).add(kind);
    }
  }

  async change() {
    const { int } = this.generator;
    await this.insert(int(600));
    await this.both(`delete from $t where ${this.condition()} and id % 5 = ${int(5)}`);
    await this.both(`delete from $t where id < ${int(60)} or id > ${this.rowsMade - int(20)}`);
    await this.both(`update $t set day = day + 3, tenant = 4 where ${this.condition()} and id % 9 = ${int(9)}`);
  }
}

test('every kind of index gives what a scan does, across merges, deletes, NULLs and restarts', async (t) => {
  const data = mkdtempSync(join(tmpdir(), 'alluvium-indices-'));
  let server = await startTestServer({ data });
  t.after(() => server.close().finally(() => rmSync(data, { recursive: true })));
  const rounds = Number(process.env.ROUNDS ?? 25);
  const twins = new Twins(Number(process.env.SEED ?? 1));
  twins.db = await connect(server);
  await twins.both(`create table $t (${NAMES.map((name) => `${name} ${COLUMNS[name][0]}`)})`);
  await twins.insert(9000);
  for (const [name, key] of Object.entries(INDICES)) await twins.db.rows(`create index ${name} on indexed ${key}`);
  await twins.compare(rounds);
  await twins.insert(3000);
  await twins.both('vacuum $t');
  await twins.compare(rounds);

  const other = await connect(server);
  await twins.db.rows('begin');
  await twins.change();
  await twins.compare(rounds);
  await twins.compare(rounds, other);
  await twins.db.rows('commit');
  await twins.both('vacuum $t');
  await twins.change();
  await twins.compare(rounds);
  await server.close();

  server = await startTestServer({ data });
  twins.db = await connect(server);
  await twins.change();
  await twins.compare(rounds);
  await twins.db.rows('alter table indexed set (page_loadable = true)');
  await twins.compare(rounds);
  await twins.insert(500);
  await twins.both('vacuum $t');
  await twins.compare(rounds);
  assert.deepEqual([...twins.used].sort(), [...Object.keys(INDICES), 'extremes', 'filter', 'join', 'order'].sort());
});

test('indices spare a query nearly all rows of a table with several mains and a delta', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const db = await connect(server);
  const fill = (from, to) =>
    db.rows(`insert into t select n, n % 4, n / 4, 'k' || n, case when n % 500 = 0 then n / 500 % 2 * 99 else n / 5000 + 1 end
      from generate_series(${from}, ${to}) n`);
  await db.rows(`create table t (id int primary key, a int, b int, name varchar(9), day int) with (autovacuum_enabled = false);
    create index ab on t (a, b); create index names on t (name); create index days on t using paged (day) with (page_rows = 2048)`);
  await fill(1, 150_000);
  await db.rows('vacuum t');
  await fill(150_001, 220_000);
  await fill(220_001, 220_100);
  await db.rows(
    `delete from t where id <= 300; create table few as select id, id::bigint as big, a, b, name from t where id % 150 = 0`,
  );

  const check = async (query, expected, index, mostRows) => {
    assert.equal((await db.rows(query)).join(' '), expected, query);
    const plan = (await db.rows(`explain analyze ${query}`)).join('\n');
    const [, rows, used] = /Scan on t .*actual rows=(\d+)[^]*?Index: (.*)/.exec(plan) ?? assert.fail(plan);
    assert.ok(used.includes(index) && Number(rows) <= mostRows, plan);
    return plan;
  };
  await check('select min(id), max(id), max(name) from t', '301,220100,k99999', 'names', 15);
  await check('select max(b) from t where a = 1', '55024', 'ab', 5);
  await check('select id from t where id % 2 = 1 order by id desc limit 2', '220099 220097', 't_pkey', 10);
  await check('select id from t where (a, b) > (2, 30000) order by a, b limit 2', '120006 120010', 'ab', 10);
  await check('select id from t where (a, b) < (2, 76) order by a desc, b desc limit 2', '302 220097', 'ab', 10);
  await check('select id from t where a in (1, 2) order by b desc, id limit 2', '220097 220098', 'ab', 20);
  await check('select t.id, few.a from t left join few using (id) order by t.id limit 1', '301,', 't_pkey', 5);
  await check(`select id from t where name = 'k777' order by id limit 5`, '777', 'names', 1);
  await check('select count(*) from few join t using (id)', '1465', 't_pkey', 1600);
  await check('select count(*) from few join t on t.id = few.big', '1465', 't_pkey', 1600);
  await check('select count(*) from few join t using (name)', '1465', 'names', 1600);
  await check('select count(*) from few join t using (a, b)', '1465', 'ab', 1600);
  await check('select count(*) from few where exists (select from t where t.id = few.id + 1)', '1465', 't_pkey', 1600);
  const plan = await check('select count(*) from t where day in (3, 20)', '9980', 'days (paged)', 9980);
  assert.ok(Number(/Blocks: read=(\d+)/.exec(plan)[1]) <= 12, plan);

  await check('select id from t order by id limit 1 for update skip locked', '301', 't_pkey', 3 * 64);
  const client = await server.connect();
  const nextPage = 'explain analyze select id from t where (a, b) > ($1, $2) order by a, b limit $3';
  const { rows: lines } = await client.query({ text: nextPage, values: [2, 30000, 2], rowMode: 'array' });
  assert.match(lines.join('\n'), /Scan on t .*actual rows=\d /);
  const rival = await connect(server);
  await rival.rows('begin; select from t where id between 302 and 500 for update');
  assert.equal((await db.rows('select id from t order by id limit 3 for update skip locked')).join(), '301,501,502');
  await rival.rows('rollback');

  const usage = async () => (await db.rows('select lookups, rows_read from sys.indexes order by index_name')).flat();
  const before = await usage();
  await db.rows('select * from t where id = 400');
  await db.rows(
    `select count(*) from generate_series(1, 20000) n where (select id from t where a = 1 and b = n % 2 + 500 limit 1) > 0`,
  );
  const [composite, , paged, , names, , primary, primaryRows] = (await usage()).map(
    (now, place) => now - before[place],
  );
  assert.deepEqual([composite, paged, names, primary, primaryRows], [1, 0, 0, 1, 1]);
});

test('a Paged index checks its options, and is coarsened where it would outgrow its column', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const db = await connect(server);
  await db.rows('create table t as select n as id, n / 1000 as day from generate_series(1, 50000) n');
  const reply = async (sql) => (await db.send(sql)).find(({ name }) => name === 'error' || name === 'notice');
  for (const [code, statement] of [
    ['0A000', 'create unique index on t using paged (id)'],
    ['0A000', 'create index on t using paged (id, day)'],
    ['22023', 'create index on t using paged (id) with (page_rows = 0)'],
    ['22023', 'create index on t using paged (id) with (page_rows = many)'],
    ['22023', 'create index on t (id) with (page_rows = 4096)'],
  ]) {
    assert.equal((await reply(statement)).code, code, statement);
  }
  assert.equal(await reply('create index fine on t using paged (day)'), undefined);
  assert.match(
    (await reply('create index coarse on t using paged (id) with (page_rows = 64)')).message,
    /up to 4096 rows/,
  );
  const sizes = `select index_name, kind, page_rows, bytes between 1 and main_bytes
    from sys.indexes join sys.columns on column_name = column_names order by 1`;
  assert.deepEqual(await db.rows(sizes), [
    ['coarse', 'paged', '4096', 't'],
    ['fine', 'paged', '4096', 't'],
  ]);
});
