// Damages the files of the released data folder, which has mains, pages and a log.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { finishFrame, FRAME_HEADER_BYTES, SEGMENT_HEADER_BYTES } from '#dist/txn/log/segment.js';
import { verifyFolder } from '#dist/txn/verify.js';
import { damage, rng, rounds } from '../support/fuzzing.js';
import { scratchFolder } from '../support/scratch-folder.js';
import { startTestServer } from '../support/server.js';

const original = scratchFolder();
execFileSync('tar', ['-xzf', join(import.meta.dirname, '../fixtures/folder-1/data.tar.gz'), '-C', original]);
const named = (pattern) => readdirSync(original).filter((name) => pattern.test(name));
const [LOG] = named(/\.log$/);
const log = readFileSync(join(original, LOG));

/** Where the frames of the log start, and where the last one ends. */
const frames = [SEGMENT_HEADER_BYTES];
while (log[frames.at(-1)]) frames.push(frames.at(-1) + FRAME_HEADER_BYTES + log.readUInt32LE(frames.at(-1) + 4));

async function withFile(name, bytes, work) {
  const data = scratchFolder();
  cpSync(original, data, { recursive: true });
  writeFileSync(join(data, name), bytes);
  try {
    return await work(data);
  } finally {
    rmSync(data, { recursive: true });
  }
}

/** A digest of all rows, or the error of the start or of the query. */
async function serve(data) {
  let server;
  try {
    server = await startTestServer({ data, workers: 1 });
    const db = await server.connect();
    const { rows } = await db.query(`select md5(string_agg(text, '' order by text)) from
      (select item::text as text from shop.item union all select line::text from shop.line) as rows`);
    return rows[0].md5;
  } catch (error) {
    return error;
  } finally {
    await server?.close();
  }
}

test('any damage is found and named, unless it may be a torn last write', async () => {
  for (const round of rounds(30)) {
    const name = rng.pick(named(/\.(main|pages|log)$/));
    const sound = readFileSync(join(original, name));
    const bytes = damage(sound);
    if (bytes.equals(sound)) continue;
    const { problems } = await withFile(name, bytes, verifyFolder);
    for (const problem of problems) assert.match(problem, new RegExp(`${name}" (is damaged|has format)`), round);
    const lastFrame = (file) => file.subarray(frames.at(-2), frames.at(-1));
    const isSoundUpToLast = bytes.subarray(0, frames.at(-2)).equals(log.subarray(0, frames.at(-2)));
    const mayBeTorn = name === LOG && (isSoundUpToLast || !lastFrame(bytes).equals(lastFrame(log)));
    assert.ok(problems.length > 0 || mayBeTorn, `${round}: ${name}`);
  }
});

test('a server on damaged mains or pages refuses, and never gives other rows', async () => {
  const expected = await withFile(LOG, log, serve);
  assert.match(expected, /^\w{32}$/);
  for (const round of rounds(1)) {
    const name = rng.pick(named(/\.(main|pages)$/));
    const outcome = await withFile(name, damage(readFileSync(join(original, name))), serve);
    if (outcome !== expected) assert.match(outcome.code, /XX001|0A000/, `${round}: ${name}: ${outcome.stack}`);
  }
});

test('a record that passes its checksum but makes no sense is reported, not followed', async () => {
  for (const round of rounds(30)) {
    const index = rng.int(frames.length - 1);
    const [start, end] = [frames[index], frames[index + 1]];
    const frame = Buffer.concat([
      Buffer.alloc(FRAME_HEADER_BYTES),
      damage(log.subarray(start + FRAME_HEADER_BYTES, end)),
    ]);
    finishFrame(frame, log.readUInt32LE(16), start);
    const { problems } = await withFile(LOG, Buffer.concat([log.subarray(0, start), frame]), verifyFolder);
    for (const problem of problems) assert.match(problem, /is damaged|no such file/, round);
  }
});
