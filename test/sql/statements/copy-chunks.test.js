import assert from 'node:assert/strict';
import { test } from 'node:test';
import { bufferAt, ChunkCutter } from '#dist/sql/statements/copy/chunk-cutter.js';
import { lineReader } from '#dist/sql/statements/copy/parse-chunk.js';
import {
  plainDate,
  plainDouble,
  plainInteger,
  plainScaled,
  plainTimestamp,
} from '#dist/sql/statements/copy/plain-forms.js';
import { BinaryRowReader } from '#dist/sql/statements/copy/row-reader.js';
import { random } from '../../support/random.js';

const FIELDS = ['a', 'b', 'c'];
const ALPHABET = ['a', 'é', '😀', '\\', '"', ',', '\t', '\n', '\r', '.', 'N', ' '];

function formatOf(kind, escape = '"') {
  const [delimiter, nullText] = kind === 'csv' ? [44, ''] : [9, '\\N'];
  const flags = { forceQuote: [], forceNull: [], forceNotNull: [] };
  return {
    kind,
    fields: FIELDS,
    delimiter,
    quote: 34,
    escape: escape.charCodeAt(0),
    nullText,
    header: false,
    ...flags,
  };
}

function int(bytes, value) {
  const buffer = Buffer.alloc(bytes);
  buffer.writeIntBE(value, 0, bytes);
  return buffer;
}

const lines = (delimiter, field) => (rows, ending) =>
  Buffer.from(rows.map((row) => row.map(field).join(delimiter) + ending).join(''));
const csv = (escaped, replacement) =>
  lines(',', (value) => {
    if (value === null) return '';
    return /^[^",\r\n]+$/.test(value) ? value : `"${value.replace(escaped, replacement)}"`;
  });
const binaryField = (value) => (value === null ? [int(4, -1)] : [int(4, Buffer.byteLength(value)), Buffer.from(value)]);

const WRITERS = [
  ['text', formatOf('text'), lines('\t', (value) => value?.replace(/[\\\t\r\n]/g, '\\$&') ?? '\\N')],
  ['CSV', formatOf('csv'), csv(/"/g, '""')],
  ['CSV with an escape character', formatOf('csv', '\\'), csv(/["\\]/g, '\\$&')],
  [
    'binary',
    formatOf('binary'),
    (rows) =>
      Buffer.concat([
        Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\x02xx', 'latin1'),
        ...rows.flatMap((row) => [int(2, row.length), ...row.flatMap(binaryField)]),
        int(2, -1),
      ]),
  ],
];

function readChunk({ region, address, length }, format, ending, isFirst) {
  const bytes = bufferAt(address, length);
  const reader = format.kind === 'binary' ? new BinaryRowReader(bytes, 3, isFirst) : lineReader(bytes, format, ending);
  const rows = [];
  while (reader.next()) {
    assert.equal(reader.fieldCount, 3);
    rows.push(
      [...reader.starts].map((start, i) => (start < 0 ? null : reader.source.toString('utf8', start, reader.ends[i]))),
    );
  }
  region.free();
  return rows;
}

for (const [name, format, write] of WRITERS) {
  test(`${name} gives the same rows wherever pieces and chunks end`, () => {
    for (let seed = 0; seed < 150; seed++) {
      const { int, pick } = random(seed);
      const alphabet = seed % 3 === 0 ? ['a', 'b'] : ALPHABET;
      const value = () => (int(6) === 0 ? null : Array.from({ length: int(6) }, () => pick(alphabet)).join(''));
      const rows = Array.from({ length: 40 }, () => FIELDS.map(value));
      const ending = pick(['\n', '\r\n', '\r']);
      const data = write(rows, ending);
      const cutter = new ChunkCutter(format, 4 + int(80));
      const chunks = [];
      for (let at = 0; at < data.length;) chunks.push(...cutter.add(data.subarray(at, (at += int(30)))));
      chunks.push(cutter.finish());
      assert.ok(chunks.length > 2);
      assert.deepEqual(
        chunks.flatMap((chunk, place) => readChunk(chunk, format, ending, place === 0)),
        rows,
        `seed ${seed}`,
      );
    }
  });
}

test('plain forms agree with Number and Date, and leave the rest to the type', () => {
  const read = (form, text, ...rest) => form(Buffer.from(`-${text}7`), 1, text.length + 1, ...rest);
  const { int } = random(1);
  for (let round = 0; round < 5000; round++) {
    const decimal = `${int(2) ? '-' : ''}${int(1e7)}.${String(int(1e5)).padStart(5, '0')}`;
    assert.equal(read(plainDouble, decimal), Number(decimal));
    assert.equal(read(plainScaled, decimal, 6), Number(`${decimal}e6`));
    const milliseconds = (int(1e7) - 5e6) * 1e6 + int(1e6);
    const written = new Date(Date.UTC(2000, 0, 1) + milliseconds).toISOString();
    assert.equal(read(plainDate, written.slice(0, 10)), Math.floor(milliseconds / 86400000));
    assert.equal(read(plainTimestamp, written.slice(0, -1).replace('T', ' '), 6), milliseconds * 1000);
  }
  assert.equal(read(plainInteger, '-0'), 0);
  assert.equal(read(plainScaled, '-0.0', 2), 0);
  assert.equal(read(plainDouble, '-0.0'), -0);
  for (const text of ['', '-', ' 1', '1e3', '1234567890123456']) assert.equal(read(plainInteger, text), NaN);
  for (const text of ['', '.', '-', '1.234', '1.2.3', '12345678901234']) assert.equal(read(plainScaled, text, 2), NaN);
  for (const text of ['1900-02-29', '0000-01-01', '2024-13-01', '2024-04-31']) assert.equal(read(plainDate, text), NaN);
  for (const text of ['2024-01-01 24:00:00', '2024-01-01 00:00:00.123', '2500-01-01 00:00:00']) {
    assert.equal(read(plainTimestamp, text, 2), NaN);
  }
});
