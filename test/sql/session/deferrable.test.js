import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startTestServer } from '../../support/server.js';
import { Connection } from '../../support/connection.js';

const server = await startTestServer();
after(() => server.close());
const [pivot, writer, reader] = await Promise.all([0, 1, 2].map(() => Connection.open(server.url)));
await writer.rows('create table t (id int primary key, n int); insert into t values (1, 0), (2, 0)');

const DEFERRED = 'begin isolation level serializable read only deferrable; select n from t order by id';
const valuesOf = (messages) =>
  messages.flatMap(({ fields, name, code }) => (name === 'dataRow' ? fields : (code ?? [])));

test('a snapshot that an open writer makes unsafe is given up for a later one', async () => {
  await pivot.rows('begin isolation level serializable; select * from t');
  await writer.rows('begin isolation level serializable; update t set n = 1 where id = 1; commit');
  const { reply } = await reader.deliver(DEFERRED);
  await pivot.rows('update t set n = 2 where id = 2; commit');
  assert.deepEqual(valuesOf(await reply), ['1', '2']);
  await reader.rows('commit');
});

test('the wait ends with a timeout, or with the writer', async () => {
  await writer.rows('begin isolation level serializable; update t set n = 7 where id = 1');
  assert.deepEqual(valuesOf(await reader.send(`set statement_timeout = 20; ${DEFERRED}`)), ['57014']);
  await reader.rows('rollback');
  const { reply } = await reader.deliver(DEFERRED);
  await writer.rows('rollback');
  assert.deepEqual(valuesOf(await reply), ['1', '2']);
});
