// The benchmark compares every answer with its peer's, so a small run of it is a test.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { it } from 'node:test';
import { scratchFolder } from '#dist/bench/systems/scratch-folder.js';

const MAIN = fileURLToPath(import.meta.resolve('#dist/bench/main.js'));

for (const suite of ['tpch', 'events', 'reports', 'mixed', 'fetch', 'import', 'parquet']) {
  it(`the ${suite} suite agrees with its peer`, () => {
    const folder = scratchFolder();
    // Under root, PostgreSQL runs as another user.
    chmodSync(folder, 0o755);
    const args = [MAIN, suite, '--scale', '0.02', '--duration', '1', '--repeats', '1'];
    const run = spawnSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, TMPDIR: folder } });
    assert.equal(run.status, 0, run.stdout + run.stderr);
    assert.match(run.stdout, /\| Ratio \|/);
  });
}
