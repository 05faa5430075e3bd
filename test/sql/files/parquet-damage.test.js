// Damaged files get a clear error. PARQUET_SEED and PARQUET_ROUNDS make a longer run.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { readLocalParquet } from '#dist/sql/files/parquet/local-parquet.js';
import { startFileServer } from '../../support/files.js';
import { random } from '../../support/random.js';

const files = await startFileServer();
after(() => files.close());
const { folder, rows, value, write } = files;
const rng = random(Number(process.env.PARQUET_SEED ?? 1));
const ROUNDS = Number(process.env.PARQUET_ROUNDS ?? 25);
const BROKEN = join(folder, 'broken.parquet');
/** Damage may also leave a value that is no text or date, or the name of something that is not supported. */
const CLEAR = /^(22|0A000|54000)/;

const QUERY = `select n, 'kind ' || n % 3 as kind, if(n % 4 = 0, null, md5(n::text)) as note, n / 3 as part,
  date '2024-01-01' + n::int as day, range(n % 3) as list, {a: n, b: map {'k': n}} as nested from range(100) t(n)`;

function damaged(original) {
  const bytes = Buffer.from(original);
  const at =
    rng.int(2) === 0 ? rng.int(bytes.length) : bytes.length - 1 - rng.int(bytes.readUInt32LE(bytes.length - 8));
  const kind = rng.int(5);
  if (kind === 0) bytes[at] ^= 1 << rng.int(8);
  else if (kind === 1) bytes[at] = rng.int(256);
  else if (kind === 2) bytes.fill(rng.pick([0, 0xff]), at, Math.min(bytes.length, at + 1 + rng.int(12)));
  else if (kind === 3) bytes.set([0xfe, 0xff, 0xff, 0xff, 0x07].slice(0, bytes.length - at), at);
  else return Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + rng.int(40))]);
  return bytes;
}

test('damage anywhere gives rows or a clear error, and takes little memory', async () => {
  const before = process.resourceUsage().maxRSS;
  let errors = 0;
  for (const codec of ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']) {
    for (const encodings of ['parquet_version v1', 'parquet_version v2, dictionary_size_limit 0']) {
      await write('sound.parquet', QUERY, `compression ${codec}, ${encodings}`);
      const original = readFileSync(join(folder, 'sound.parquet'));
      for (let round = 0; round < ROUNDS; round++) {
        writeFileSync(BROKEN, damaged(original));
        try {
          assert.equal([...readLocalParquet(BROKEN).batches()].flat().length, 100);
        } catch (error) {
          assert.match(error.code ?? '', CLEAR, `${codec}, ${encodings}, round ${round}: ${error.stack}`);
          errors++;
        }
      }
    }
  }
  assert.ok(errors > 4 * ROUNDS);
  assert.ok(process.resourceUsage().maxRSS - before < 400_000, 'kilobytes');
});

test('a damaged file fails its statement and changes nothing, and checksums catch damage to pages', async () => {
  await write('sound.parquet', QUERY);
  await rows(`create table t as select * from read_parquet('sound.parquet')`);
  await rows(`copy t to 'ours.parquet' (format parquet, compression uncompressed, row_group_size 40)`);
  const original = readFileSync(join(folder, 'ours.parquet'));
  const assertFails = async (bytes, message) => {
    writeFileSync(BROKEN, bytes);
    await assert.rejects(rows(`copy t from 'broken.parquet' (format parquet)`), { code: '22P04', message });
    await assert.rejects(rows(`insert into t select * from read_parquet('broken.parquet')`), {
      code: '22P04',
      message,
    });
  };
  await assertFails('', /"broken.parquet" is not a Parquet file/);
  await assertFails('n,note\n1,a line of text\n', /is not a Parquet file/);
  for (const length of [4, 11, 3000, original.length - 1]) await assertFails(original.subarray(0, length), /cut short/);
  await assertFails(Buffer.concat([original.subarray(0, 2000), original.subarray(4000)]), /is damaged/);
  const hugeList = Buffer.from('PAR1\x15\x02\x19\xfc\xff\xff\xff\x0f\x08\0\0\0PAR1', 'latin1');
  await assertFails(hugeList, /its metadata has an impossible length/);
  const flipped = Buffer.from(original);
  flipped[flipped.indexOf(await value('select note from t where n = 97'))] ^= 1;
  await assertFails(flipped, /"broken.parquet" is damaged: a page fails its checksum/);
  // A column that is not asked for is not read.
  assert.equal(await value(`select sum(n) from read_parquet('broken.parquet')`), '4950');
  assert.equal(await value('select count(*) from t'), '100');

  const sound = readFileSync(join(folder, 'sound.parquet'));
  for (let round = 0; round < ROUNDS; round++) {
    writeFileSync(BROKEN, damaged(rng.pick([original, sound])));
    const sql = `select * from read_parquet('broken.parquet') where kind = 'kind 1' and n > 50 and day is not null`;
    await rows(sql).catch((error) => assert.match(error.code, /^(22|0A000|54000|42703|42883)/, error.message));
  }
});

test('text that is not UTF-8 is refused', async () => {
  await write('sound.parquet', `select 'some text' as note`, 'compression uncompressed');
  const bytes = readFileSync(join(folder, 'sound.parquet'));
  await rows('create table notes (note text)');
  for (const byte of [0xff, 0]) {
    writeFileSync(BROKEN, Buffer.from(bytes).fill(byte, bytes.indexOf('some'), bytes.indexOf('some') + 1));
    await assert.rejects(rows(`select * from read_parquet('broken.parquet')`), { code: '22021' });
    await assert.rejects(rows(`copy notes from 'broken.parquet' (format parquet)`), { code: '22021' });
  }
});
