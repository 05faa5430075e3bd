import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { pack } from 'msgpackr';
import { countItems } from '#dist/server/websocket/count-items.js';
import { readMessage } from '#dist/server/websocket/read-message.js';
import { damage, rng, rounds } from '../support/fuzzing.js';
import { connectFor, rawClient, until } from '../support/sdk.js';
import { startTestServer } from '../support/server.js';

const server = await startTestServer();
after(() => server.close());

test('a damaged message is read or is a protocol violation', () => {
  const numbers = [0, -1, -100, 200, 2 ** 15, -(2 ** 15), 2 ** 31, 2n ** 40n, 0.5];
  const sized = [20, 200, 70_000].flatMap((length) => ['x'.repeat(length), Buffer.alloc(length)]);
  for (const extra of [...numbers, ...sized, null, true, new Date(1), undefined]) {
    assert.equal(countItems(pack([extra, [1, 2], { a: extra }]), 100), 8);
  }
  const query = { type: 'query', id: 1, sql: 'select $1', parameters: ['é', null], numbers, at: new Date(1) };
  for (const round of rounds(2000)) {
    try {
      assert.equal(typeof readMessage(damage(pack(query))).sql, 'string');
    } catch (error) {
      assert.equal(error.code, '08P01', `${round}: ${error.stack}`);
    }
  }
});

test('random and damaged messages cause no fault, and leave no session behind', async (t) => {
  const { int, pick } = rng;
  const sqls = ['select $1::int', 'select 1', 'begin', 'commit', 'copy fuzz from stdin', 'table fuzz', '', ';', 'x\0'];
  const junk = [null, -1, 1.5, 2 ** 53, 'a', [], [[]], {}, true, Buffer.from('1\n'), new Date(0), new Set([1])];
  const db = await connectFor(t, server.httpUrl, { settings: { application_name: 'judge' } });
  await db.query('create table fuzz (n int)');
  for (const round of rounds(50)) {
    const client = await rawClient(server, { hello: { version: 1, settings: { application_name: 'fuzz' } } });
    for (let id = 0; id < 20; id++) {
      const type = pick([
        'query',
        'query',
        'query',
        'subscribe',
        'credit',
        'cancel',
        'release',
        ...(int(9) ? [] : ['data']),
      ]);
      const isNew = type === 'query' || type === 'subscribe';
      const message = {
        type,
        id: isNew ? id : int(id + 1),
        session: 1 + int(2),
        sql: pick(sqls),
        count: int(3),
        credit: int(3),
      };
      Object.assign(message, { parameters: pick([[], [], ['1'], [null]]), bytes: pick([null, Buffer.from('1\n')]) });
      if (int(25) === 0) message[pick(Object.keys(message))] = pick(junk);
      client.socket.send(int(20) === 0 ? damage(pack(message)) : pack(message));
      if (int(6) === 0) await db.query('select 1');
    }
    client.socket.close();
    await client.closed;
    assert.deepEqual(
      client.received.filter((message) => message.error?.code === 'XX000'),
      [],
      round,
    );
  }
  await until(
    async () => (await db.query(`select from pg_stat_activity where application_name = 'fuzz'`)).rowCount === 0,
  );
});
