import assert from 'node:assert/strict';
import { after, before, describe, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startAlluvium } from '#dist/bench/systems/alluvium.js';
import { checkBalances, drive, initialize, PROTOCOLS } from '#dist/bench/systems/pgbench.js';
import { scratchFolder } from '#dist/bench/systems/scratch-folder.js';

const FINGERPRINT = `select count(*), sum(aid::bigint * abalance), (select sum(tid::bigint * delta) from pgbench_history)
  from pgbench_accounts`;

describe('stock pgbench at scale 10', () => {
  const folder = scratchFolder();
  const start = () => startAlluvium(folder, { threads: 2 });
  let server;
  let commits = 0;
  before(async () => (server = await start()));
  after(() => server.stop());

  /** Gives the number of transactions; `drive` rejects if one has failed. */
  async function driveWhileMerging(script, protocol) {
    let running = true;
    const load = drive(server, { script, protocol, clients: 8, seconds: 4 }).finally(() => (running = false));
    const merge = async () => {
      for (; running; await sleep(100)) await server.client.query('vacuum');
    };
    const [{ transactions }] = await Promise.all([load, merge()]);
    assert.ok(transactions > 0);
    return transactions;
  }

  it('initializes', async () => {
    await initialize(server, 10);
    assert.deepEqual(await server.client.query(FINGERPRINT), [['1000000', '0', null]]);
  });

  for (const protocol of PROTOCOLS) {
    it(`keeps the balances in ${protocol} mode while merges go on`, async () => {
      commits += await driveWhileMerging('tpcb-like', protocol);
      await checkBalances(server, commits);
    });
  }

  it('selects', () => driveWhileMerging('select-only', 'prepared'));

  it('has everything after a restart, and goes on', async () => {
    const load = { script: 'tpcb-like', protocol: 'prepared', clients: 8, seconds: 1 };
    commits += (await drive(server, load)).transactions;
    const fingerprint = await server.client.query(FINGERPRINT);
    await server.stop();
    server = await start();
    assert.deepEqual(await server.client.query(FINGERPRINT), fingerprint);
    commits += (await drive(server, load)).transactions;
    await checkBalances(server, commits);
  });
});
