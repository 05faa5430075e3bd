// One workload on a simulated disk, with the power cut before every write, sync, removal and switch of the manifest,
// and again with each of those calls failing.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { random } from '../support/random.js';
import { SimulatedDisk, systemError } from '../support/simulated-disk.js';
import * as support from '../support/store.js';

const { LAYOUT, TINY, committedRows, inTransaction, range, toCells } = support;
const SEEDS = Number(process.env.SEEDS ?? 1);
const LANES = 3;

const open = (files) => support.openStore({ folder: '/data', files, tuning: TINY, pagePoolBytes: 1 });
const pagingOf = (slots) => ({ isPaged: (slot) => slots.includes(slot), names: () => ({}) });
const byKey = (rows) => rows.toSorted((a, b) => a[0] - b[0]);

/** A client that commits one transaction after another: on its own keys of a shared table, and on its own table. */
class Lane {
  /** The state after each commit that was attempted. The first `acknowledged` of them succeeded. */
  states = [{ shared: [], own: null }];
  acknowledged = 0;
  failed = false;
  lastKey = 0;

  constructor(number, seed) {
    this.number = number;
    this.rng = random(seed * 10 + number);
  }

  async run(store, shared, commits) {
    for (let count = 0; count < commits && !this.failed; count++) {
      const txn = support.begin(store);
      const state = structuredClone(this.states.at(-1));
      try {
        for (let step = this.rng.int(3); step >= 0; step--) await this.write(store, txn, shared, state);
        if (this.rng.int(5) === 0) continue;
        txn.setEntry(`commits ${this.number}`, String(this.states.push(state) - 1));
        await txn.commit(true);
        this.acknowledged++;
      } catch (error) {
        if (!isDiskError(error)) throw error;
        this.failed = this.states.length - 1 > this.acknowledged;
      } finally {
        txn.client.close();
      }
    }
  }

  async write(store, txn, shared, state) {
    const { rng } = this;
    const entry = `table ${this.number}`;
    let own = state.own && store.table(state.own.id);
    if (!own || rng.int(12) === 0) {
      if (own) txn.dropTable(own);
      own = txn.createTable(LAYOUT);
      txn.setEntry(entry, String(own.id));
      if (this.number === 0) txn.setPaging(own, pagingOf([0, 1, 2]));
      state.own = { id: own.id, rows: [], indices: [1] };
    }
    const [table, rows] = rng.int(2) === 0 ? [shared, state.shared] : [own, state.own.rows];
    const newRows = (count) =>
      range(0, count).map(() => [++this.lastKey * LANES + this.number, rng.int(99), 'x'.repeat(rng.int(150))]);
    const action = rng.pick(['insert', 'insert', 'bulk', 'update', 'update', 'delete', 'index', 'column', 'linger']);
    const place = rng.int(rows.length);
    txn.startStatement();
    if (action === 'insert' || action === 'bulk') {
      const added = newRows(1 + rng.int(12));
      if (action === 'bulk') await txn.appendBulk(table, [support.deltaOf(table, added)]);
      else for (const row of added) await txn.insert(table, toCells(table, row));
      rows.push(...added);
    } else if (action === 'update' && rows.length > 0) {
      await support.setValue(txn, table, rows[place][0], (rows[place][1] += 100));
    } else if (action === 'delete' && rows.length > 0) {
      await support.deleteKey(txn, table, rows.splice(place, 1)[0][0]);
    } else if (action === 'index' && state.own.indices.length > 1) {
      txn.dropIndex(own, state.own.indices.pop());
    } else if (action === 'index') {
      state.own.indices.push(++this.lastKey + 1);
      await txn.addIndex(own, { id: this.lastKey + 1, kind: 'group_key', columns: [1], unique: false });
    } else if (action === 'column') {
      state.own.added = txn.addColumn(own, { type: 'int', fill: 7 });
    } else {
      for (let turn = 0; turn < 25; turn++) await nextTurn();
    }
  }

  /** The store must hold every acknowledged commit, and all or nothing of the one after them. */
  check(store, acknowledged) {
    const commits = Number(store.entries.get(`commits ${this.number}`) ?? 0);
    assert.ok(commits === acknowledged || commits === acknowledged + 1, `${commits} commits of ${acknowledged}`);
    const { shared, own } = this.states[commits];
    const sharedRows = store.entries.has('table') ? committedRows(store) : [];
    assert.deepEqual(byKey(sharedRows.filter(([key]) => key % LANES === this.number)), byKey(shared));
    assert.equal(store.entries.get(`table ${this.number}`), own?.id.toString());
    for (const state of this.states) {
      if (state.own && state.own.id !== own?.id) assert.throws(() => store.table(state.own.id), { code: '42P01' });
    }
    if (!own) return;
    const table = store.table(own.id);
    const rows = committedRows(store, table);
    assert.deepEqual(byKey(rows.map((row) => row.slice(0, 3))), byKey(own.rows));
    if (own.added) assert.ok(rows.every((row) => row[own.added] === 7));
    assert.deepEqual(
      table.layout.indices.map(({ id }) => id),
      own.indices,
    );
    const txn = support.begin(store);
    for (const { id, columns } of table.layout.indices) {
      const cell = own.rows[0]?.[columns[0]] ?? 0;
      const expected = own.rows.filter((row) => row[columns[0]] === cell).length;
      assert.equal(support.findAll(table, id, [cell], txn.startStatement()).length, expected);
    }
    txn.rollback();
  }
}

function isDiskError(error) {
  return ['53100', '58030', 'ENOSPC', 'EIO'].includes(error.code);
}

function allowDiskError(error) {
  if (!isDiskError(error)) throw error;
}

async function runWorkload(disk, lanes, commits) {
  const store = await open(disk);
  try {
    const shared = await inTransaction(store, (txn) => {
      const table = txn.createTable(LAYOUT);
      txn.setEntry('table', String(table.id));
      return table;
    });
    let running = true;
    const maintain = async () => {
      for (let round = 0; running; round++) {
        for (let turn = 0; turn < 15; turn++) await nextTurn();
        store.setPaging(shared, pagingOf(range(0, (round + 2) % 3)));
        await (round % 2 === 0 ? store.checkpoint() : store.merge(shared)).catch(allowDiskError);
      }
    };
    const work = Promise.all(lanes.map((lane) => lane.run(store, shared, commits))).finally(() => (running = false));
    await Promise.all([work, maintain()]);
  } finally {
    await store.close();
  }
}

async function checkRecovery(disk, lanes, acknowledged) {
  const store = await open(disk);
  try {
    lanes.forEach((lane, number) => lane.check(store, acknowledged[number]));
  } finally {
    await store.close();
  }
}

/** Returns the kinds of call at which the power was cut. */
async function crashEverywhere(seed, disk = new SimulatedDisk()) {
  const rng = random(seed);
  const lanes = range(0, LANES).map((number) => new Lane(number, seed));
  const crashes = [];
  const calls = new Set();
  disk.beforeCall = (call) => {
    calls.add(call);
    crashes.push({ disk: disk.afterPowerLoss(rng), acknowledged: lanes.map((lane) => lane.acknowledged) });
  };
  await runWorkload(disk, lanes, 10);
  for (const [index, { disk, acknowledged }] of crashes.entries()) {
    // Now and then the power fails again, at each step of the recovery and of the checkpoint after it.
    const again = [];
    if (index < 8 || index % 100 === 0) disk.beforeCall = () => again.push(disk.afterPowerLoss(rng));
    await checkRecovery(disk, lanes, acknowledged);
    for (const second of again) await checkRecovery(second, lanes, acknowledged);
  }
  return calls;
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`power loss at any call keeps every acknowledged commit and no part of another, seed ${seed}`, async () => {
    const before = bytesInUse();
    const calls = await crashEverywhere(seed);
    assert.deepEqual([...calls].sort(), ['create', 'remove', 'switch', 'switched', 'sync', 'truncate', 'write']);
    assert.equal(bytesInUse(), before);
  });
}

for (const [what, pattern] of Object.entries({
  'the log': /\.log$/,
  'main files': /\.main$/,
  'page files': /\.pages$/,
  'the folder': /^\/data$/,
  'the manifest': /\.db$/,
})) {
  test(`the simulation catches a removed sync of ${what}`, async () => {
    const disk = new SimulatedDisk();
    // The first calls are spared, so that it is a commit that is lost and not the new folder.
    let syncs = 0;
    disk.skipsSync = (path) => ++syncs > 6 && pattern.test(path);
    await assert.rejects(crashEverywhere(1, disk), (error) => ['ERR_ASSERTION', 'XX001', '58P01'].includes(error.code));
  });
}

test('what a start after a kill has shown survives a power loss right after it', async () => {
  const rng = random(1);
  const disk = new SimulatedDisk();
  const lanes = range(0, LANES).map((number) => new Lane(number, 1));
  const kills = [];
  disk.beforeCall = (call, path) => call === 'sync' && path.endsWith('.log') && kills.push(disk.afterKill());
  await runWorkload(disk, lanes, 6);
  for (const killed of kills) {
    const store = await open(killed);
    await inTransaction(store, (txn) => txn.setEntry('restarted', 'yes'));
    const afterwards = range(0, 3).map(() => killed.afterPowerLoss(rng));
    await store.close();
    for (const files of afterwards) {
      const again = await open(files);
      assert.deepEqual(again.entries, store.entries);
      await again.close();
    }
  }
});

test('a failure of any call, once or from then on, loses no acknowledged commit', async () => {
  const before = bytesInUse();
  for (let failing = 0, reached = true; reached; failing++) {
    const disk = new SimulatedDisk();
    const lanes = range(0, LANES).map((number) => new Lane(number, 1 + (failing % SEEDS)));
    let calls = 0;
    disk.beforeCall = () => {
      const fails = failing % 3 === 0 ? calls >= failing : calls === failing;
      calls++;
      if (fails) throw systemError(failing % 2 === 0 ? 'ENOSPC' : 'EIO');
    };
    await runWorkload(disk, lanes, 4).catch(allowDiskError);
    reached = calls > failing;
    const acknowledged = lanes.map((lane) => lane.acknowledged);
    await checkRecovery(disk.afterPowerLoss(random(failing)), lanes, acknowledged);
  }
  assert.equal(bytesInUse(), before);
});
