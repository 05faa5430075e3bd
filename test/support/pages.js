// Mains in page files without a store, and tasks for threads that share a pool.
import assert from 'node:assert/strict';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pageOutMain } from '#dist/index/page-out-main.js';
import { openPartition } from '#dist/index/partition.js';
import { Region } from '#dist/storage/memory/region.js';
import { PAGE_BYTES, PagePool } from '#dist/storage/pages/page-pool.js';
import { PoolKeeper } from '#dist/storage/pages/pool-keeper.js';
import { random } from './random.js';

let lastFileId = 1e6;

export function keeperOf(t, frames) {
  const keeper = new PoolKeeper(frames * PAGE_BYTES, 1);
  t.after(() => keeper.close());
  return keeper;
}

/** A copy of a main with all columns page-loadable. The caller frees it. */
export function pagedCopy(main, { pool }) {
  const folder = mkdtempSync(join(tmpdir(), 'alluvium-pages-'));
  const path = join(folder, 'pages');
  const descriptor = openSync(path, 'w+');
  const slots = main.handle.columns.map((_, slot) => slot);
  const region = Region.create({ oneArena: true }).handle;
  const target = { path, descriptor, start: 0 };
  const paged = openPartition(pageOutMain({ main: main.handle, slots, number: 1, target, region }));
  paged.attachPages({ id: ++lastFileId, path, descriptor, pool: pool.handle }, () => {
    closeSync(descriptor);
    rmSync(folder, { recursive: true });
  });
  return paged;
}

/** Reads random rows of a main's first column and of its paged copy. */
export function compareAtRandom({ resident, paged, seed, reads }) {
  const [expected, actual] = [resident, paged].map((handle) => openPartition(handle).column(0));
  const { int } = random(seed);
  for (let read = 0; read < reads; read++) {
    const position = int(expected.rowCount);
    assert.equal(actual.cellAt(position), expected.cellAt(position));
  }
}

/** Ends the thread while it holds a pinned frame that it has yet to fill. */
export function dieWhileLoading(handle) {
  PagePool.open(handle).load(1, 0, 1, () => process.exit(1));
}
