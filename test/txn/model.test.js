// Several transactions take random steps beside merges, checkpoints and restarts, and a plain model predicts each one.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { bytesInUse } from '#dist/storage/memory/ledger.js';
import { openTableView } from '#dist/txn/table.js';
import { random } from '../support/random.js';
import { SimulatedDisk } from '../support/simulated-disk.js';
import * as support from '../support/store.js';

const { LAYOUT, PRIMARY_KEY, TINY, findAll, scanView, toCells, toRow } = support;
const SEEDS = Number(process.env.SEEDS ?? 3);
const STEPS = 1200;
const WOULD_WAIT = Object.assign(new Error('would wait'), { code: 'wait' });

/** Rows are arrays, and one array is one version. */
class Run {
  committed = new Set();
  sessions = [];
  background = [];
  disk = new SimulatedDisk();
  lastValue = 0;
  lastIndexId = PRIMARY_KEY.id;
  indices = [];

  constructor(seed) {
    this.rng = random(seed);
    this.keys = this.rng.pick([8, 60, 400]);
  }

  async open() {
    this.store = await support.openStore({
      folder: '/data',
      files: this.disk,
      tuning: { ...TINY, checkpointBytes: 4000 },
    });
    if (!this.store.entries.has('table')) {
      await support.inTransaction(this.store, (txn) => txn.setEntry('table', String(txn.createTable(LAYOUT).id)));
    }
    this.table = this.store.table(Number(this.store.entries.get('table')));
    assert.deepEqual(this.table.layout.indices, [PRIMARY_KEY, ...this.indices]);
    this.assertRows(support.committedRows(this.store), this.committed);
    assert.equal(this.table.estimatedRows, this.committed.size);
  }

  async close() {
    for (const session of this.sessions.splice(0)) this.closeCursors(session);
    await Promise.all(this.background.splice(0));
    await this.store.close();
  }

  async restart() {
    const disk = this.rng.int(3) > 0 ? this.disk.afterPowerLoss(this.rng) : this.disk;
    await this.close();
    this.disk = disk;
    await this.open();
  }

  assertRows(actual, expected, table = this.table) {
    const width = actual[0]?.length;
    const texts = (rows) => rows.map((row) => JSON.stringify(row)).sort();
    assert.deepEqual(texts(actual), texts([...expected].map((row) => toRow(toCells(table, row)).slice(0, width))));
  }

  newRow(key = this.rng.int(this.keys)) {
    const value = ++this.lastValue;
    return [
      key,
      value,
      this.rng.int(5) === 0 ? null : `text ${value % 7}`,
      ...this.table.layout.columns.slice(3).map(() => value),
    ];
  }

  begin() {
    const txn = support.begin(this.store, this.rng.pick(['read committed', 'repeatable read']));
    const session = {
      txn,
      base: [...this.committed],
      inserted: [],
      deleted: [],
      locked: [],
      savepoints: [],
      cursors: [],
    };
    this.sessions.push(session);
    return session;
  }

  /** Starts a statement, and returns what it should see. */
  statement(session) {
    if (session.txn.isolation === 'read committed') session.base = [...this.committed];
    const rows = [...session.base, ...session.inserted].filter((row) => !session.deleted.includes(row));
    return { snapshot: session.txn.startStatement(), rows };
  }

  /** What a write of this key must meet: 'wait', '23505' or nothing. */
  obstacle(session, key) {
    const hasKey = (row) => row[0] === key;
    const others = this.sessions.filter((other) => other !== session);
    if (others.some((other) => other.inserted.some(hasKey) || other.deleted.some(hasKey))) return 'wait';
    const live = [...this.committed, ...session.inserted].some((row) => hasKey(row) && !session.deleted.includes(row));
    return live ? '23505' : undefined;
  }

  /** The error code of a call, in which every wait fails at once. */
  async outcome({ txn }, call) {
    txn.client.wait = () => Promise.reject(WOULD_WAIT);
    try {
      await call();
      return undefined;
    } catch (error) {
      return error.code ?? assert.ifError(error);
    }
  }

  async insert(session) {
    const row = this.newRow();
    this.statement(session);
    const code = await this.outcome(session, () => session.txn.insert(this.table, toCells(this.table, row)));
    assert.equal(code, this.obstacle(session, row[0]));
    if (code === undefined) session.inserted.push(row);
  }

  async bulkLoad(session) {
    const keys = [...new Set(support.range(0, 30).map(() => this.rng.int(this.keys)))];
    const careful = this.rng.int(4) > 0;
    const rows = keys.filter((key) => !careful || !this.obstacle(session, key)).map((key) => this.newRow(key));
    const cut = this.rng.int(rows.length + 1);
    const parts = [rows.slice(0, cut), rows.slice(cut)];
    this.statement(session);
    const savepoint = session.txn.savepoint();
    const codes = await Promise.all(
      parts.map((part) =>
        this.outcome(session, () => session.txn.appendBulk(this.table, [support.deltaOf(this.table, part)])),
      ),
    );
    assert.deepEqual(
      codes,
      parts.map((part) => part.map(([key]) => this.obstacle(session, key)).find(Boolean)),
    );
    if (codes.some(Boolean)) session.txn.rollbackTo(savepoint);
    else session.inserted.push(...rows);
  }

  async change(session) {
    const { txn } = session;
    const { snapshot, rows } = this.statement(session);
    if (rows.length === 0) return;
    const row = this.rng.pick(rows);
    const rowId = findAll(this.table, PRIMARY_KEY.id, [row[0]], snapshot).find(
      (id) => this.table.read(id)[1] === row[1],
    );
    if (!this.committed.has(row) && !session.inserted.includes(row)) {
      return assert.throws(() => txn.lockRow(this.table, rowId, 'update', 'skip'), { code: '40001' });
    }
    const taken = this.sessions.some((other) => other !== session && other.locked.includes(row));
    assert.equal(txn.lockRow(this.table, rowId, 'update', 'skip'), taken ? 'skipped' : rowId);
    if (taken) return;
    session.locked.push(row);
    const action = this.rng.pick(['lock', 'delete', 'update', 'update', 'update', 'move']);
    if (action === 'lock') return;
    if (action === 'delete') {
      txn.delete(this.table, rowId);
    } else {
      const next = this.newRow(action === 'update' ? row[0] : undefined);
      const code = await this.outcome(session, () => txn.update(this.table, rowId, toCells(this.table, next)));
      assert.equal(code, next[0] === row[0] ? undefined : this.obstacle(session, next[0]));
      if (code !== undefined) return;
      session.inserted.push(next);
    }
    session.deleted.push(row);
  }

  read(session) {
    const { snapshot, rows } = this.statement(session);
    const found = (indexId, prefix) =>
      findAll(this.table, indexId, prefix, snapshot).map((id) => toRow(this.table.read(id)));
    const key = this.rng.int(this.keys);
    this.assertRows(
      found(PRIMARY_KEY.id, [key]),
      rows.filter((row) => row[0] === key),
    );
    for (const { id } of this.indices)
      this.assertRows(
        found(id, [Buffer.from('text 3')]),
        rows.filter((row) => row[2] === 'text 3'),
      );
    const view = this.table.view();
    const handle = support.asSentToWorker(view.handle());
    session.cursors.push({ snapshot, rows, view, handle, release: session.txn.retain(snapshot) });
    if (this.rng.int(3) > 0) this.closeCursors(session, session.cursors.length - 1);
  }

  closeCursors(session, keep = 0) {
    for (const { snapshot, rows, view, handle, release } of session.cursors.splice(keep)) {
      this.assertRows(scanView(view, snapshot), rows);
      this.assertRows(scanView(openTableView(handle), snapshot), rows);
      view.release();
      release();
    }
  }

  savepoint(session) {
    const lengths = Object.fromEntries(
      ['inserted', 'deleted', 'locked', 'cursors'].map((list) => [list, session[list].length]),
    );
    session.savepoints.push({ savepoint: session.txn.savepoint(), lengths });
  }

  rollbackTo(session) {
    if (session.savepoints.length === 0) return;
    session.savepoints.length = 1 + this.rng.int(session.savepoints.length);
    const { savepoint, lengths } = session.savepoints.at(-1);
    this.closeCursors(session, lengths.cursors);
    session.txn.rollbackTo(savepoint);
    for (const [list, length] of Object.entries(lengths)) session[list].splice(length);
  }

  async end(session, commit = this.rng.int(4) > 0) {
    this.closeCursors(session);
    this.sessions.splice(this.sessions.indexOf(session), 1);
    if (commit) {
      await session.txn.commit(true);
      for (const row of session.inserted) this.committed.add(row);
      for (const row of session.deleted) this.committed.delete(row);
    }
    session.txn.client.close();
    return commit;
  }

  /** With the table to itself, as the SQL layer's locks would arrange. */
  async alter(session) {
    for (const other of this.sessions.filter((each) => each !== session)) await this.end(other);
    let indices = this.indices;
    if (this.table.layout.columns.length < 6 && this.rng.int(3) === 0) {
      session.txn.addColumn(this.table, { type: 'int', fill: -this.rng.int(9) - 1 });
    } else if (indices.length > 1) {
      session.txn.dropIndex(this.table, indices[0].id);
      indices = indices.slice(1);
    } else {
      const unique = this.rng.int(2) === 0;
      const index = {
        id: ++this.lastIndexId,
        kind: unique ? 'composite_group_key' : 'group_key',
        columns: unique ? [2, 1] : [2],
        unique,
      };
      await session.txn.addIndex(this.table, index);
      indices = [...indices, index];
    }
    await this.change(session);
    if (await this.end(session)) this.indices = indices;
  }

  async step() {
    const session = this.sessions[this.rng.int(4)] ?? this.begin();
    const weighted = [
      [50, () => this.insert(session)],
      [70, () => this.change(session)],
      [30, () => this.read(session)],
      [25, () => this.end(session)],
      [25, () => nextTurn()],
      [8, () => this.savepoint(session)],
      [6, () => this.rollbackTo(session)],
      [5, () => this.bulkLoad(session)],
      [4, () => void this.background.push(this.store.merge(this.table))],
      [2, () => void this.background.push(this.store.checkpoint())],
      [2, () => this.alter(session)],
      [1, () => this.restart()],
    ];
    let ticket = this.rng.int(weighted.reduce((sum, [weight]) => sum + weight, 0));
    await weighted.find(([weight]) => (ticket -= weight) < 0)[1]();
  }
}

for (let seed = 1; seed <= SEEDS; seed++) {
  test(`random transactions agree with the model and leak nothing, seed ${seed}`, async () => {
    const before = bytesInUse();
    const run = new Run(seed);
    await run.open();
    for (let step = 0; step < STEPS; step++) await run.step();
    assert.deepEqual(
      run.store.merges.filter((merge) => merge.error),
      [],
    );
    await run.restart();
    await run.close();
    assert.equal(bytesInUse(), before);
  });
}
