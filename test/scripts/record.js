// Fills in the expectations of scripts from a PostgreSQL server.
import { readFileSync, writeFileSync } from 'node:fs';
import { findScripts } from './runner/check-script.js';
import { playScript } from './runner/play-script.js';
import { formatScript, parseScript } from './runner/script-file.js';

const [url, ...paths] = process.argv.slice(2);
if (paths.length === 0) {
  console.error('Usage: node test/scripts/record.js postgres://USER@HOST:PORT/DATABASE FILE_OR_FOLDER...');
  process.exit(2);
}
for (const file of findScripts(paths)) {
  const before = readFileSync(file, 'utf8');
  const script = parseScript(before);
  const after = formatScript(script, await playScript(url, script.steps, { recording: true }));
  writeFileSync(file, after);
  console.log(`${file}: ${script.steps.length} steps, ${after === before ? 'unchanged' : 'recorded'}`);
}
