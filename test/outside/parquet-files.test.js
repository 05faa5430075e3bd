// The files of Apache's parquet-testing, if ../shared has them.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { assertAsDuckDB, startFileServer } from '../support/files.js';

const FOLDER =
  process.env.TEST_PARQUET_FOLDER ?? fileURLToPath(new URL('../../../shared/data/parquet', import.meta.url));

test('files of other writers', { skip: !existsSync(FOLDER) && `${FOLDER} is not there` }, async (t) => {
  const files = await startFileServer();
  t.after(() => files.close());
  const { rows, folder } = files;
  const names = readdirSync(FOLDER);
  for (const name of names) cpSync(join(FOLDER, name), join(folder, name));
  for (const name of names.filter((own) => own.endsWith('.parquet'))) {
    await t.test(name, async () => {
      await assertAsDuckDB(files, name);
      await rows(`drop table if exists loaded, expected`);
      await rows(`create table loaded as select * from read_parquet('${name}') with no data`);
      await rows(`copy loaded from '${name}' (format parquet)`);
      await assertAsDuckDB(files, name, 'loaded');
      await assertPruningKeepsRows(files, name);
      await rows(`copy loaded to 'again.parquet' (format parquet)`);
      assert.deepEqual(await rows(`select * from read_parquet('again.parquet')`), await rows('table loaded'));

      const csv = name.replace('.parquet', '_expect.csv');
      if (!names.includes(csv)) return;
      await rows('create table expected (like loaded)');
      await rows(`copy expected from '${csv}' (format csv, header)`);
      assert.deepEqual(await rows(`select * from read_parquet('${name}')`), await rows('table expected'));
    });
  }
});

/** Before and after synopses are learned, conditions on each column's ends count what they count in the table. */
async function assertPruningKeepsRows({ client, rows, folder }, name) {
  const { fields } = await client.query('table loaded limit 0');
  for (const column of fields.slice(0, 16).map((field) => `"${field.name}"`)) {
    writeFileSync(join(folder, 'fresh.parquet'), readFileSync(join(folder, name)));
    const tests = [`${column} is null`];
    for (const order of ['asc', 'desc']) {
      const end = `(select ${column} from loaded order by 1 ${order} nulls last limit 1)`;
      tests.push(`${column} = ${end}`, `${column} ${order === 'asc' ? '<=' : '>='} ${end}`);
    }
    const counts = (relation) =>
      rows(`select ${tests.map((own) => `(select count(*) from ${relation} where ${own})`)}`);
    const expected = await counts('loaded');
    for (const round of [1, 2]) {
      assert.deepEqual(await counts(`read_parquet('fresh.parquet')`), expected, `${column}, round ${round}`);
    }
  }
}
