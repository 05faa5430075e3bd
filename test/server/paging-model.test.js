// Two tables get the same statements. One stays resident, and the other is page-loadable in changing parts.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { PagedServer } from '../support/paged-server.js';
import { random } from '../support/random.js';

const SEEDS = Number(process.env.SEEDS ?? 1);
const STEPS = 23;
const COLUMNS = {
  id: ['int primary key', (n) => n],
  kind: ['int', (n) => `nullif(${n} % 7, 3)`],
  day: ['date', (n) => `date '2020-01-01' + ${n} / 40`],
  price: ['numeric(12, 2)', (n) => `nullif(${n} * 7919 % 100003, 7919) / 100.0`],
  wide: ['bigint', (n) => `case when ${n} % 13 > 0 then ${n}::bigint * 9007199254741 end`],
  ratio: ['float8', (n) => `${n} % 4999 / 7::float8`],
  name: ['text', (n) => `case when ${n} % 17 > 0 then md5((${n} % 3001)::text) end`],
  body: ['text', (n) => `repeat('lorem ', case when ${n} % 211 = 0 then 4000 else ${n} % 3 end) || ${n} % 900`],
};
const NAMES = Object.keys(COLUMNS);
const rowsOf = (from, count) =>
  `select ${NAMES.map((name) => COLUMNS[name][1]('n'))} from generate_series(${from}, ${from + count - 1}) n`;

/** `$` stands for the table. */
function randomCondition({ int, pick }, ids) {
  const name = pick(NAMES);
  const value = () => COLUMNS[name][1](String(int(ids)));
  return pick([
    `id = ${int(ids)}`,
    `${name} = ${value()} and id % 5 = 0`,
    `${name} in (${value()}, ${value()}) and id % 5 = 1`,
    `${name} between ${value()} and ${value()} and id % 50 = 0`,
    `${name} is null and id % 9 = 0`,
    `kind = ${int(7)} and day = date '2020-01-01' + ${int(ids / 40)}`,
    `name like '%${int(999)}%' and kind < 4`,
  ]);
}

function randomQuery(generator, ids) {
  const condition = randomCondition(generator, ids);
  const name = generator.pick(NAMES);
  return generator.pick([
    `select * from $ where ${condition} order by id`,
    `select * from $ where id = ${generator.int(ids)}`,
    `select kind, count(${name}), min(${name}), max(${name}) from $ where id % 4 = 0 group by kind order by kind`,
    `select id, ${name} from $ order by ${name} desc, id limit 5`,
    `select count(*) from $ where ${name} in (select ${name} from $ where ${condition})`,
    `select a.id, b.${name} from (select * from $ where ${condition}) a join $ b on b.id = a.id + 1 order by 1`,
  ]);
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`page-loadable columns under a tiny pool answer as resident ones do, seed ${seed}`, async (t) => {
    const before = bytesInUse();
    const generator = random(seed);
    const { int, pick } = generator;
    const server = await PagedServer.start(t);
    const same = async (sql) => {
      const reply = async (table) =>
        (await server.connection.send(sql.replaceAll('$', table))).map(({ fields, text, code, name }) =>
          name === 'dataRow' ? fields : (code ?? text),
        );
      const expected = await reply('resident');
      assert.deepEqual(await reply('paged'), expected, sql);
      assert.ok(
        !expected.some((part) => /^(42|XX|0A)\w{3}$/.test(part) && !Array.isArray(part)),
        `${sql}: ${expected}`,
      );
    };
    await same(`create table $ (${NAMES.map((name) => `${name} ${COLUMNS[name][0]}`)})`);
    await server.rows('alter table paged set (page_loadable = true)');
    await same('create index on $ (kind, day); create index on $ (name)');
    let ids = 0;
    const insert = (count) => `insert into $ ${rowsOf((ids += count) - count, count)}`;
    await same(`${insert(3000)}`);
    await same('vacuum $');
    const actions = [
      () => same(insert(pick([1, 30, 400]))),
      () => same(`insert into $ ${rowsOf(int(ids), 1)}`),
      () => same(`insert into $ ${rowsOf(int(ids - 20), 20)} on conflict (id) do update set name = $.body`),
      () => same(`update $ set price = price + 1, name = null where ${randomCondition(generator, ids)}`),
      () => same(`update $ set id = ${int(ids)} where id = ${int(ids)} returning *`),
      () => same(`delete from $ where ${randomCondition(generator, ids)}`),
      () => same('vacuum $'),
      () => same(`create index on $ using ${pick(['paged', 'group_key'])} (${pick(NAMES)})`),
      () => server.rows(`alter table paged set (page_loadable = ${int(4) > 0})`),
      () => server.rows(`alter table paged alter ${pick(NAMES)} set (page_loadable = ${int(2) > 0})`),
      async () => {
        await same(`${insert(20)}`);
        await server.rows(
          `begin; delete from paged where id % 9 = 1; alter table paged reset (page_loadable); rollback`,
        );
      },
      () => server.restart(),
    ];
    const order = [];
    for (let step = 0; step < STEPS; step++) {
      if (order.length === 0) order.push(...actions.slice(0, step === 0 ? undefined : -1));
      await order.splice(int(order.length), 1)[0]();
      for (let query = 0; query < 2; query++) await same(randomQuery(generator, ids));
    }
    await server.rows('alter table paged set (page_loadable = true)');
    await server.restart();
    await same('select * from $ order by id');
    assert.ok((await server.number('select evictions from sys.page_pool')) > 0);
    assert.equal(await server.number('select pins from sys.page_pool'), 0);
    await server.stop();
    assert.equal(bytesInUse(), before);
  });
}
