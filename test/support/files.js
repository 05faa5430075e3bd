import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { startTestServer } from './server.js';

const AS_TEXT = { getTypeParser: () => (text) => text };

/**
 * A server whose `--files` is `folder`, within the scratch folder `base`, and a DuckDB that works in the same folder.
 * `rows` and `duck` give arrays of texts. `options(base)` may add to the server's options.
 */
export async function startFileServer(options = () => ({})) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'alluvium-files-')));
  const folder = join(base, 'files');
  mkdirSync(folder);
  const server = await startTestServer({ files: folder, ...options(base) });
  const client = await server.connect({ types: AS_TEXT });
  const instance = await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  await connection.run(`set file_search_path = '${folder}'`);
  const rows = async (text, values) => (await client.query({ text, values, rowMode: 'array' })).rows;
  const duck = async (text) => (await connection.runAndReadAll(text)).getRowsJson();
  return {
    base,
    folder,
    server,
    client,
    rows,
    duck,
    value: async (text, values) => (await rows(text, values))[0][0],
    /** Has DuckDB write the rows of a query. */
    write: (name, query, settings = '') =>
      duck(`copy (${query}) to '${join(folder, name)}' (format parquet${settings && `, ${settings}`})`),
    async close() {
      connection.closeSync();
      instance.closeSync();
      await server.close();
      rmSync(base, { recursive: true });
    },
  };
}

/** DuckDB's text for a column, in a form that PostgreSQL reads. */
function duckText(name, type) {
  if (/\[\]$|^(STRUCT|MAP)/.test(type)) return `to_json("${name}")::varchar`;
  if (type === 'BLOB') return `'\\x' || hex("${name}")`;
  const own = type === 'TIMESTAMP_NS' ? `"${name}"::timestamp` : `"${name}"`;
  return /^(DATE|TIMESTAMP)/.test(type)
    ? `regexp_replace(${own}::varchar, ' \\(BC\\)(.*)', '\\1 BC')`
    : `${own}::varchar`;
}

/** Checks that `relation`, by default the file itself, has the rows that DuckDB reads from the file, in order. */
export async function assertAsDuckDB({ client, rows, duck }, file, relation = `read_parquet('${file}')`) {
  const described = await duck(`describe select * from read_parquet('${file}')`);
  const expected = await duck(`select ${described.map((own) => duckText(...own))} from read_parquet('${file}')`);
  const { fields } = await client.query(`select * from ${relation} limit 0`);
  assert.deepEqual(
    fields.map(({ name }) => name),
    described.map(([name]) => name),
  );
  const isNested = described.map(([, type]) => /\[\]$|^(STRUCT|MAP)/.test(type));
  const actual = await rows(
    `select ${fields.map(({ name }, place) => (isNested[place] ? `to_jsonb("${name}")` : `"${name}"`))} from ${relation}`,
  );
  assert.equal(actual.length, expected.length, `the rows of ${file}`);
  for (const [place, { name, dataTypeID }] of fields.entries()) {
    const [[type]] = isNested[place] ? [['jsonb']] : await rows('select format_type($1, -1)', [dataTypeID]);
    const spelled = await rows(`select unnest($1::text[])::${type}`, [expected.map((row) => row[place])]);
    const wrong = actual.findIndex((row, index) => row[place] !== spelled[index][0]);
    assert.equal(actual[wrong]?.[place], spelled[wrong]?.[0], `${file}, column ${name}, row ${wrong + 1}`);
  }
}
