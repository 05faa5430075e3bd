// Random tables, written by a plain model and fed to the readers in pieces that are cut anywhere.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { DelimitedReader } from '#dist/sql/files/csv/delimited-reader.js';
import { JsonReader } from '#dist/sql/files/csv/json-reader.js';
import { MISSING } from '#dist/sql/files/csv/row-reader.js';
import { Transcoder } from '#dist/sql/files/csv/transcoder.js';
import { random as seeded } from '../../../support/random.js';

const OPTIONS = { style: 'flag' };
const CHARACTERS = [...'ab1 ,;\t"\\\r\n{}]é€😀'];

function randomRows(random) {
  const text = () => Array.from({ length: random.int(7) }, () => random.pick(CHARACTERS)).join('');
  return Array.from({ length: 20 }, (_, row) => [String(row), text(), random.next() < 0.2 ? null : text()]);
}

/** Each row as its line and its fields. */
function readInPieces(reader, text, random) {
  const bytes = iconv.encode(`\ufeff${text}`, random.pick(['utf-8', 'utf-16le', 'utf-16be']));
  const transcoder = new Transcoder('f', OPTIONS);
  const rows = [];
  for (let start = 0, end = 4, isLast = false; !isLast; start = end, end += 1 + random.int(9)) {
    isLast = start >= bytes.length;
    reader.feed(transcoder.convert(isLast ? undefined : bytes.subarray(start, end)), isLast);
    while (reader.next()) {
      assert.equal(reader.problem, undefined);
      rows.push([
        reader.line,
        ...[0, 1, 2].map((field) => (reader.kinds[field] === MISSING ? null : reader.text(field))),
      ]);
    }
  }
  return rows;
}

function joinLines(rows, written, ending) {
  let text = '';
  const expected = rows.map((row) => {
    const line = text.split(/\r\n|\r|\n/).length;
    text += written(row) + ending();
    return [line, ...row];
  });
  return { text, expected };
}

test('CSV', () => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = seeded(seed);
    const [delimiter, escape] = [random.pick([',', ';', '\t']), random.pick(['quote', 'backslash'])];
    const quoted = (text) => `"${escape === 'quote' ? text.replaceAll('"', '""') : text.replace(/["\\]/g, '\\$&')}"`;
    const field = (text) => (text === null ? '' : /^$|[,;\t\r\n]|^ *"/.test(text) ? quoted(text) : text);
    const line = (row) => row.map(field).join(delimiter);
    const { text, expected } = joinLines(randomRows(random), line, () => random.pick(['\n', '\r\n', '\r']));
    const dialect = { delimiter, quote: '"', escape, trims: false, quotedEmptyIsNull: false };
    const reader = new DelimitedReader('f', dialect, { firstLine: 1, width: 3, least: 3, most: 3 }, OPTIONS);
    assert.deepEqual(readInPieces(reader, text, random), expected, `seed ${seed}`);
  }
});

test('JSON', () => {
  for (let seed = 1; seed <= 100; seed++) {
    const random = seeded(seed);
    const indent = random.pick([0, 2]);
    const line = ([n, a, b]) =>
      JSON.stringify(
        random.pick([
          { n: +n, a, 'b"': b },
          { 'b"': b ?? undefined, n, a },
        ]),
        null,
        indent,
      );
    const { text, expected } = joinLines(randomRows(random), line, () => random.pick(['\n', '\r\n', '\n \n']));
    const reader = new JsonReader('f', ['n', 'a', 'b"'], indent > 0, OPTIONS);
    assert.deepEqual(readInPieces(reader, text, random), expected, `seed ${seed}`);
  }
});
