// Random writes, rollbacks, merges and restarts, sent as SQL, must leave a table equal to a plain Map.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'node:test';
import { Connection } from '../support/connection.js';
import { random as seeded } from '../support/random.js';
import { startTestServer } from '../support/server.js';

const STEPS = 150;
const KEYS = 3000;
const LABELS = [null, 'ash', 'birch', 'birches', 'élan', '😀'];
const SCHEMA =
  'create table item (id int primary key, shelf int, slot int, label text, big bigint, unique (shelf, slot))';

const quote = (value) => (value === null ? 'null' : `'${value}'`);
const fieldsOf = ({ id, label, big }) => [id, Math.floor(id / 50), id % 50, label, big];
const asText = (row) => fieldsOf(row).map((value) => (value === null ? null : String(value)));
const inOrder = (rows) => [...rows].sort((a, b) => a.id - b.id);

function newRow(random, id) {
  return { id, label: random.pick(LABELS), big: 2n ** 60n + BigInt(random.int(1000)) };
}

function filter(random) {
  const id = random.int(KEYS);
  const end = id + random.pick([3, 40, 400]);
  const [shelf, slot] = fieldsOf({ id }).slice(1);
  const label = random.pick(LABELS.slice(1));
  return random.pick([
    { where: `id = ${id}`, matches: (row) => row.id === id },
    { where: `shelf = ${shelf} and slot = ${slot}`, matches: (row) => row.id === id },
    { where: `shelf = ${shelf}`, matches: (row) => Math.floor(row.id / 50) === shelf },
    { where: `id between ${id} and ${end}`, matches: (row) => row.id >= id && row.id <= end },
    { where: `label = '${label}' and id % 3 = 0`, matches: (row) => row.label === label && row.id % 3 === 0 },
  ]);
}

/** A write gives its statement, the rows that it removes, and those that it adds. */
const WRITES = [
  function insert(random) {
    const added = Array.from({ length: 1 + random.int(3) }, () => newRow(random, random.int(KEYS)));
    const tuples = added.map((row) => `(${fieldsOf(row).map(quote)})`);
    return { sql: `insert into item values ${tuples}`, removed: [], added };
  },
  function copy(random, model) {
    const first = random.int(KEYS);
    const ids = Array.from({ length: random.pick([10, 600]) }, (_, offset) => first + offset);
    const added = ids.filter((id) => !model.has(id) || random.int(500) === 0).map((id) => newRow(random, id));
    const lines = added.map(
      (row) =>
        `${asText(row)
          .map((value) => value ?? '\\N')
          .join('\t')}\n`,
    );
    return { sql: 'copy item from stdin', input: lines.join(''), removed: [], added };
  },
  function update(random, model) {
    const { where, matches } = filter(random);
    const label = random.pick(LABELS);
    const removed = [...model.values()].filter(matches);
    const added = removed.map((row) => ({ ...row, label, big: row.big + 1n }));
    return { sql: `update item set label = ${quote(label)}, big = big + 1 where ${where}`, removed, added };
  },
  function changeKey(random, model) {
    const [from, to] = [random.int(KEYS), random.int(KEYS)];
    const removed = model.has(from) ? [model.get(from)] : [];
    const sql = `update item set id = ${to}, shelf = ${to} / 50, slot = ${to} % 50 where id = ${from}`;
    return { sql, removed, added: removed.map((row) => ({ ...row, id: to })) };
  },
  function remove(random, model) {
    const { where, matches } = filter(random);
    return { sql: `delete from item where ${where}`, removed: [...model.values()].filter(matches), added: [] };
  },
];

/** The model after a write, or undefined if the write repeats a key. */
function applied(model, { removed, added }) {
  const next = new Map(model);
  for (const { id } of removed) next.delete(id);
  for (const row of added) next.set(row.id, row);
  return next.size === model.size - removed.length + added.length ? next : undefined;
}

async function write(random, connection, model) {
  const change = random.pick(WRITES)(random, model);
  const next = applied(model, change);
  const reply = await connection.send(change.sql, change.input);
  const outcome = reply.find(({ name }) => name === 'error' || name === 'commandComplete');
  const count = String(Math.max(change.added.length, change.removed.length));
  assert.equal(outcome.code ?? outcome.text.split(' ').at(-1), next ? count : '23505', change.sql);
  return next;
}

async function assertReads(random, connection, model) {
  const { where, matches } = filter(random);
  const expected = inOrder([...model.values()].filter(matches)).map(asText);
  assert.deepEqual(await connection.rows(`select * from item where ${where} order by id`), expected, where);
  const total = [...model.values()].reduce((sum, row) => sum + row.big, 0n);
  const totals = await connection.rows('select count(*), coalesce(sum(big), 0) from item');
  assert.deepEqual(totals, [[String(model.size), String(total)]]);
}

/** Writes that another session neither sees nor disturbs with its merges. */
async function transaction(random, { writer, other }, committed) {
  await writer.rows('begin');
  let model = committed;
  for (let writes = 1 + random.int(4); writes > 0 && model; writes--) {
    model = await write(random, writer, model);
    if (random.int(4) === 0) await other.rows('vacuum item');
    if (model) await assertReads(random, writer, model);
    await assertReads(random, other, committed);
  }
  const commit = model !== undefined && random.int(3) > 0;
  await writer.rows(commit ? 'commit' : 'rollback');
  return commit ? model : committed;
}

async function open(data) {
  const server = await startTestServer({ data });
  const [writer, other] = [await Connection.open(server.url), await Connection.open(server.url)];
  return { writer, other, close: () => Promise.all([writer.close(), other.close()]).then(server.close) };
}

for (let seed = 1; seed <= Number(process.env.SEEDS ?? 1); seed++) {
  it(`agrees with a model through merges and restarts, seed ${seed}`, async (test) => {
    const random = seeded(seed);
    const data = mkdtempSync(join(tmpdir(), 'alluvium-model-'));
    let running = await open(data);
    test.after(() => running.close().finally(() => rmSync(data, { recursive: true })));
    await running.writer.rows(SCHEMA);
    let model = new Map();
    for (let step = 1; step <= STEPS; step++) {
      const choice = random.int(20);
      if (choice === 0) await running.other.rows(random.pick(['vacuum item', 'vacuum', 'checkpoint']));
      else if (choice < 5) model = await transaction(random, running, model);
      else model = (await write(random, running.writer, model)) ?? model;
      await assertReads(random, running.other, model);
      if (step % 50 > 0) continue;
      // What is uncommitted at a shutdown must be gone afterwards, even if it was merged.
      await running.writer.rows('begin');
      await write(random, running.writer, model);
      if (random.int(2) === 0) await running.other.rows('vacuum item');
      await running.close();
      running = await open(data);
      assert.deepEqual(await running.other.rows('select * from item order by id'), inOrder(model.values()).map(asText));
    }
  });
}
