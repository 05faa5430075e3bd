// A real server is killed under concurrent transfers, merges and checkpoints. KILL_ROUNDS sets how often.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { verifyFolder } from '#dist/txn/verify.js';
import { random } from '../support/random.js';
import { range, scratchFolder, until } from '../support/store.js';

const ROUNDS = Number(process.env.KILL_ROUNDS ?? 3);
const ACCOUNTS = 50;
const CLIENTS = 4;
const CLI = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));

async function serve(t, folder) {
  const flags = ['--data', folder, '--port', '0', '--http-port', '0', '--workers', '2', '--log-level', 'error'];
  const child = spawn(process.execPath, [CLI, 'serve', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  const port = await new Promise((resolve, reject) => {
    let output = '';
    child.stdout.on('data', (text) => {
      const match = /-p (\d+) /.exec((output += text));
      if (match) resolve(Number(match[1]));
    });
    exited.then(() => reject(new Error(`the server did not start: ${output}`)));
  });
  const connect = async () => {
    const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres', database: 'postgres' });
    client.on('error', () => {});
    await client.connect();
    return client;
  };
  return { connect, stop: (signal) => (child.kill(signal), exited) };
}

/** Each client numbers its transfers from 1, so `acknowledged` says exactly which must exist. */
async function check(db, acknowledged) {
  const rows = async (text) => (await db.query({ text, rowMode: 'array' })).rows.map((row) => row.map(Number));
  const made = await rows('select client, count(*), max(number) from transfer group by client');
  for (const client of range(0, CLIENTS)) {
    const [, count, last] = made.find(([each]) => each === client) ?? [client, 0, 0];
    assert.equal(count, last, 'no transfer is missing in between');
    assert.ok(last === acknowledged[client] || last === acknowledged[client] + 1, `${last} of ${acknowledged[client]}`);
    acknowledged[client] = last;
  }
  const expected = range(0, ACCOUNTS).map((id) => [id, 0]);
  for (const [id, sum] of await rows('select payer, sum(amount) from transfer group by payer')) expected[id][1] -= sum;
  for (const [id, sum] of await rows('select payee, sum(amount) from transfer group by payee')) expected[id][1] += sum;
  assert.deepEqual(await rows('select id, balance from account order by id'), expected);
}

async function transfer(db, rng, client, number) {
  const [payer, payee, amount] = [rng.int(ACCOUNTS), rng.int(ACCOUNTS), 1 + rng.int(100)];
  await db.query('begin');
  for (const [id, change] of [
    [payer, -amount],
    [payee, amount],
  ].sort(([a], [b]) => a - b)) {
    await db.query('update account set balance = balance + $1 where id = $2', [change, id]);
  }
  await db.query('insert into transfer values ($1, $2, $3, $4, $5)', [client, number, payer, payee, amount]);
  assert.equal((await db.query('commit')).command, 'COMMIT');
}

test(`no acknowledged transfer is lost in ${ROUNDS} kills`, async (t) => {
  const folder = scratchFolder(t);
  const rng = random(1);
  const acknowledged = range(0, CLIENTS).map(() => 0);
  for (let round = 0; round <= ROUNDS; round++) {
    const server = await serve(t, folder);
    const db = await server.connect();
    if (round === 0) {
      await db.query(`
        create table account (id int primary key, balance bigint not null);
        create table transfer (client int, number int, payer int, payee int, amount int, primary key (client, number));
        insert into account select id, 0 from generate_series(0, ${ACCOUNTS - 1}) as id`);
    }
    await check(db, acknowledged);
    if (round === ROUNDS) {
      assert.deepEqual(await server.stop('SIGTERM'), [0, null]);
      break;
    }
    let killed = false;
    const repeat = async (step) => {
      try {
        for (;;) await step();
      } catch (error) {
        if (!killed) throw error;
      }
    };
    const clients = await Promise.all(range(0, CLIENTS).map(() => server.connect()));
    const maintain = () => db.query(rng.pick(['vacuum account', 'vacuum transfer', 'checkpoint']));
    const kill = async () => {
      const before = [...acknowledged];
      await maintain();
      const maintaining = repeat(maintain);
      await until(() => acknowledged.every((count, client) => count > before[client]));
      await sleep(rng.int(300));
      killed = true;
      await Promise.all([server.stop('SIGKILL'), maintaining]);
    };
    const transfers = clients.map((each, client) =>
      repeat(() => transfer(each, rng, client, acknowledged[client] + 1).then(() => acknowledged[client]++)),
    );
    await Promise.all([kill(), ...transfers]);
  }
  assert.deepEqual((await verifyFolder(folder)).problems, []);
});
