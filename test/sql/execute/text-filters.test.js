// Enough distinct strings that conditions run over the dictionary's bytes, and functions in loops of their own.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { random } from '../../support/random.js';
import { startTestServer } from '../../support/server.js';

test('patterns and functions give on a main what they mean', async (t) => {
  const server = await startTestServer();
  t.after(() => server.close());
  const client = await server.connect();
  const { int, pick } = random(21);
  const word = (length) => Array.from({ length }, () => pick([...'aAbBéÉ @`[{'])).join('');
  const texts = Array.from({ length: 20_000 }, () => (int(20) === 0 ? null : word(int(9))));
  await client.query('create table t as select unnest($1::text[]) as s', [texts]);
  await client.query('vacuum t');
  const present = texts.filter((text) => text !== null);
  const one = async (sql, values) => Number(Object.values((await client.query(sql, values)).rows[0])[0]);
  const lower = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  for (let round = 0; round < 30; round++) {
    const [head, middle] = [word(int(2)), word(1 + int(3))];
    for (const [operator, fold] of [
      ['like', String],
      ['ilike', lower],
    ]) {
      const matches = (text) => fold(text).startsWith(fold(head)) && fold(text).includes(fold(middle), head.length);
      const expected = present.filter(matches).length;
      const pattern = [`${head}%${middle}%`];
      assert.equal(await one(`select count(*) from t where s ${operator} $1`, pattern), expected);
      assert.equal(await one(`select count(*) from t where s not ${operator} $1`, pattern), present.length - expected);
    }
  }
  const total = (term) => present.reduce((sum, text) => sum + term(text), 0);
  assert.equal(
    await one(`select sum(length(split_part(s, ' ', 2))) from t`),
    total((text) => text.split(' ')[1]?.length ?? 0),
  );
  assert.equal(
    await one('select sum(length(lpad(s, 5000))) from (select s from t where s > $1 limit 100) few', ['']),
    500_000,
  );
  assert.equal(await one('select count(substr(s, 2, nullif(1, 1))) from t'), 0);
});
