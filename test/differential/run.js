// Compares Alluvium with PostgreSQL on generated tables and queries. Each is started here unless its URL is given.
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startPostgres } from '#dist/bench/systems/postgres.js';
import { compareSeed } from './compare.js';

const text = (value) => ({ type: 'string', default: value });
const options = {
  seed: text('1'),
  seeds: text('20'),
  queries: text('200'),
  rows: text('50000'),
  cache: { type: 'boolean' },
  url: text(),
  postgres: text(),
};
const { values } = parseArgs({ options });
const [first, seeds, queries, rows] = [values.seed, values.seeds, values.queries, values.rows].map(Number);

const postgres = values.postgres ? undefined : await startPostgres({ fsync: 'off' });
const server = values.url
  ? undefined
  : await (await import('./paging-server.js')).startPagingServer({ logLevel: 'error' });
let folder;
for (let seed = first; seed < first + seeds; seed++) {
  const urls = [values.url ?? server.url, values.postgres ?? postgres.url];
  const { compared, skipped, faults } = await compareSeed(...urls, { seed, queries, rows, cache: values.cache });
  for (const [index, fault] of faults.entries()) {
    folder ??= mkdtempSync(join(tmpdir(), 'alluvium-differences-'));
    const file = join(folder, `${seed}-${index + 1}.sql`);
    writeFileSync(file, `${fault.setUp}\n${fault.sql};\n`);
    console.log(`${fault.sql};\n  ${fault.text}\n  ${file}`);
    process.exitCode = 1;
  }
  console.log(`seed ${seed}: ${compared} compared, ${faults.length} differ, ${skipped} that PostgreSQL did not answer`);
}
await Promise.all([server?.close(), postgres?.stop()]);
