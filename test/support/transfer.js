import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { mock } from 'node:test';
import { fileURLToPath } from 'node:url';
import { exportRows } from '#dist/server/commands/export-rows.js';
import { importFiles } from '#dist/server/commands/import-files.js';
import { startTestServer } from './server.js';

export const CLI = fileURLToPath(import.meta.resolve('#dist/server/cli.js'));
const AS_TEXT = { getTypeParser: () => (text) => text };

async function printed(method, work) {
  const { mock: spy } = mock.method(console, method, () => {});
  try {
    await work();
    return spy.calls.map((call) => call.arguments[0]).join('\n');
  } finally {
    spy.restore();
  }
}

/**
 * A server whose `--files` is a scratch folder, and the two commands aimed at it. `load` and `save` run them in this
 * process and give what they print; `run` starts the real program.
 */
export async function startTransfer() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'alluvium-transfer-')));
  const server = await startTestServer({ files: folder });
  const client = await server.connect({ types: AS_TEXT });
  const path = (name) => join(folder, name);
  const rows = async (text, values) => (await client.query({ text, values, rowMode: 'array' })).rows;
  return {
    folder,
    server,
    client,
    path,
    rows,
    /** Writes the files, given by name, and imports them. */
    load(table, files, flags = {}) {
      for (const [name, content] of Object.entries(files)) if (content !== null) writeFileSync(path(name), content);
      return printed('log', () => importFiles({ url: server.url, table, ...flags }, Object.keys(files).map(path)));
    },
    save: (name, flags) => printed('error', () => exportRows({ url: server.url, ...flags }, path(name))),
    run(args, input = '') {
      const options = { cwd: folder, env: { ...process.env, ALLUVIUM_URL: server.url } };
      return new Promise((resolve) => {
        const done = (error, stdout, stderr) => resolve({ code: error?.code ?? 0, stdout, stderr });
        execFile(process.execPath, [CLI, ...args], options, done).stdin.end(input);
      });
    },
    /** A relation as its columns with their types, and then its rows, each as one text. */
    async show(relation) {
      const result = await client.query({ text: `select * from ${relation}`, rowMode: 'array' });
      const types = [];
      for (const { name, dataTypeID, dataTypeModifier } of result.fields) {
        const [[type]] = await rows('select format_type($1, $2)', [dataTypeID, dataTypeModifier]);
        types.push(`${name} ${type.replace(' without time zone', '').replace(' with time zone', 'tz')}`);
      }
      return [types.join(', '), ...result.rows.map((row) => row.map((value) => value ?? 'NULL').join('|'))];
    },
    exists: async (table) => (await rows('select to_regclass($1)', [table]))[0][0] !== null,
    async close() {
      await server.close();
      rmSync(folder, { recursive: true });
    },
  };
}

/** A header and enough rows to pass the first batch. */
export function longFile(header, row, count = 30_000) {
  return `${header}\n${Array.from({ length: count }, (_, index) => `${row(index + 1)},${'x'.repeat(40)}\n`).join('')}`;
}
