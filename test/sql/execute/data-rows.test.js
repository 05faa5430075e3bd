import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Parser } from 'pg-protocol/dist/parser.js';
import { dataRowWriter, MessageBuffer } from '#dist/sql/execute/data-rows.js';
import { BIGINT, INTEGER, TEXT } from '#dist/sql/types/sql-type.js';
import { random } from '../../support/random.js';

function rowsOf(bytes) {
  const rows = [];
  new Parser().parse(bytes, (message) => rows.push(message.fields));
  return rows;
}

test('rows read back as written, and taken bytes are never overwritten', () => {
  const { int, pick } = random(3);
  const write = dataRowWriter([INTEGER, BIGINT, TEXT], []);
  const out = new MessageBuffer();
  const expected = [];
  const taken = [];
  for (let count = 0; count < 3000; count++) {
    const small = pick([0, -(2 ** 31), 2 ** 31 - 1, 10 ** int(10) - int(2), -int(1000) - 1, null]);
    const large = pick([small, 2 ** 31, -(2n ** 63n)]);
    const text = pick(['a', 'é', 'a𝄞']).repeat(int(200) === 0 ? int(200_000) : int(60));
    write(out, [small, large, text, 'left out']);
    expected.push([small, large, text].map((value) => (value === null ? null : String(value))));
    if (int(10) === 0) taken.push(out.take());
  }
  assert.deepEqual(rowsOf(Buffer.concat([...taken, out.take()])), expected);
});

test('a row that fails halfway leaves no trace, and the buffer survives a transfer', () => {
  const write = dataRowWriter([INTEGER, TEXT], []);
  const out = new MessageBuffer();
  write(out, [1, 'a']);
  const first = out.take();
  structuredClone(first, { transfer: [first.buffer] });
  assert.throws(() => write(out, [2, undefined]));
  write(out, [3, 'c']);
  assert.deepEqual(rowsOf(out.take()), [['3', 'c']]);
});
