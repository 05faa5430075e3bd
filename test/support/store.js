import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { pino } from 'pino';
import { DeltaPartition } from '#dist/index/partition.js';
import { BLOCK_ROWS } from '#dist/storage/cell.js';
import { Store } from '#dist/txn/store.js';

/** Sizes at which a few dozen rows freeze deltas, fill mains and split commits. */
export const TINY = { deltaRows: 16, mainRows: 128, bulkRows: 6, pieceBytes: 200, sweepMilliseconds: 1 };

export const PRIMARY_KEY = { id: 1, kind: 'group_key', columns: [0], unique: true };
/** A key, a number and a text. */
export const LAYOUT = {
  columns: ['int', 'int', 'bytes'].map((type) => ({ type, fill: null })),
  indices: [PRIMARY_KEY],
};

/** A pool that runs tasks in this thread, some turns after they were sent. `gate` may delay or fail each. */
export class InlineWorkers {
  threads = 2;
  gate = () => {};

  async run(task, input) {
    const sent = structuredClone(input);
    await nextTurn();
    await this.gate(task);
    const output = await task.run(sent);
    await nextTurn();
    return structuredClone(output);
  }
}

export function openStore(options = {}) {
  return Store.open({ workers: new InlineWorkers(), logger: pino({ level: 'silent' }), ...options });
}

/** A store with one table of `rows`, closed when the test ends. */
export async function storeWithTable(t, rows = [], options = {}) {
  const store = await openStore(options);
  t.after(() => store.close());
  const table = await inTransaction(store, async (transaction) => {
    const table = transaction.createTable(LAYOUT);
    transaction.setEntry('table', String(table.id));
    for (const row of rows) await transaction.insert(table, toCells(table, row));
    return table;
  });
  return { store, table };
}

export function scratchFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'alluvium-txn-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A new connection's transaction, with its first statement started. */
export function begin(store, isolation = 'read committed') {
  const transaction = store.connect().begin();
  transaction.isolation = isolation;
  transaction.startStatement();
  return transaction;
}

export async function inTransaction(store, work) {
  const transaction = begin(store);
  try {
    const result = await work(transaction);
    await transaction.commit(true);
    return result;
  } finally {
    transaction.client.close();
  }
}

/** Rows are written with strings for bytes, and may leave out the last columns. */
export function toCells(table, row) {
  return table.layout.columns.map(({ fill }, slot) => {
    const cell = slot < row.length ? row[slot] : fill;
    return typeof cell === 'string' ? Buffer.from(cell) : cell;
  });
}

export function toRow(cells) {
  return cells.map((cell) => (cell instanceof Uint8Array ? Buffer.from(cell).toString() : cell));
}

export function deltaOf(table, rows) {
  const delta = DeltaPartition.create({ ...table.layout, indices: [] });
  for (const row of rows) delta.append(toCells(table, row));
  return delta.handle;
}

/** The rows of a view in their order, read by blocks as a scan does and checked against `isVisible`. */
export function scanView({ layout, partitions }, snapshot) {
  const rows = [];
  const bitmap = new Int32Array(BLOCK_ROWS / 32);
  for (const partition of partitions) {
    for (let position = 0; position < partition.rowCount; position++) {
      const row = position % BLOCK_ROWS;
      if (row === 0) partition.hideInvisible(position / BLOCK_ROWS, snapshot, bitmap.fill(-1));
      const visible = ((bitmap[row >> 5] >>> row) & 1) === 1;
      assert.equal(partition.isVisible(position, snapshot), visible);
      if (visible) rows.push(layout.columns.map((_, slot) => toRow([partition.cellAt(slot, position)])[0]));
    }
  }
  return rows;
}

/** What a new statement of the transaction sees. */
export function scan(transaction, table) {
  const snapshot = transaction.startStatement();
  const view = table.view();
  try {
    return scanView(view, snapshot);
  } finally {
    view.release();
  }
}

export function committedRows(store, table = store.table(Number(store.entries.get('table')))) {
  const transaction = begin(store);
  try {
    return scan(transaction, table);
  } finally {
    transaction.client.close();
  }
}

export function findAll(table, indexId, prefix, snapshot) {
  const rowIds = [];
  table.find(indexId, { prefix }, snapshot, (partition, position) => void rowIds.push(partition.rowIdAt(position)));
  return rowIds;
}

/** Starts a statement, and finds a row by its primary key. */
export function findKey(transaction, table, key) {
  return findAll(table, PRIMARY_KEY.id, [key], transaction.startStatement())[0];
}

export async function setValue(transaction, table, key, value) {
  const rowId = await transaction.lockRow(table, findKey(transaction, table, key), 'no key update', 'wait');
  return transaction.update(table, rowId, table.read(rowId).with(1, value));
}

export async function deleteKey(transaction, table, key) {
  transaction.delete(table, await transaction.lockRow(table, findKey(transaction, table, key), 'update', 'wait'));
}

export const asSentToWorker = (handle) => deserialize(serialize(handle));

export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** Whether a result is still being waited for, after everything that was ready has run. */
export async function isPending(result) {
  const pending = Symbol();
  const outcome = Promise.resolve(result).catch(() => {});
  return (await Promise.race([outcome, nextTurn().then(() => nextTurn(pending))])) === pending;
}

export async function until(condition) {
  for (const deadline = Date.now() + 30_000; !condition(); await sleep(2)) {
    assert.ok(Date.now() < deadline, `never true: ${condition}`);
  }
}
