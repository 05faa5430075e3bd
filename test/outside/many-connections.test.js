import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LIMIT } from '../support/hogs.js';
import { launchLimited } from '../support/limited-server.js';
import { random } from '../support/random.js';

const CLIENTS = 500;
const ROUNDS = 4;

test('500 connections run mixed work without an error, within a small memory limit', async (t) => {
  const server = await launchLimited(t, LIMIT);
  const db = await server.connect();
  await db.query(`
    create table account (id int primary key, branch int, balance int);
    insert into account select n, n % 10, 0 from generate_series(1, 50000) as n;
    create table history (client int, amount int)`);
  const clients = [];
  while (clients.length < CLIENTS) clients.push(...(await Promise.all(Array.from({ length: 100 }, server.connect))));
  const { int } = random(1);
  let transfers = 0;
  const transfer = async (client, number) => {
    const [low, high] = [1 + int(200), 201 + int(200)];
    await client.query('begin');
    await client.query('update account set balance = balance - $1 where id = $2', [number, low]);
    await client.query('update account set balance = balance + $1 where id = $2', [number, high]);
    await client.query('insert into history values ($1, $1)', [number]);
    await client.query('commit');
    transfers++;
  };
  const report = async (client) => {
    const { rows } = await client.query('select sum(balance)::int from account group by branch');
    assert.equal(
      rows.reduce((total, { sum }) => total + sum, 0),
      0,
    );
  };
  const lookUp = async (client, number) => {
    const { rows } = await client.query({
      name: 'branch',
      text: 'select branch from account where id = $1',
      values: [number + 1],
    });
    assert.equal(rows[0].branch, (number + 1) % 10);
  };
  await Promise.all(
    clients.map(async (client, number) => {
      for (let round = 0; round < ROUNDS; round++)
        await [transfer, lookUp, report, transfer, lookUp][int(5)](client, number);
    }),
  );
  assert.equal(Number((await db.query('select count(*) from history')).rows[0].count), transfers);
  assert.equal(Number((await db.query('select count(*) from pg_stat_activity')).rows[0].count), CLIENTS + 1);
});
