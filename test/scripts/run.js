// Checks chosen scripts, on a new in-memory server or on the one at --url.
import { parseArgs } from 'node:util';
import { checkScript, findScripts } from './runner/check-script.js';

const options = { url: { type: 'string' }, 'no-merges': { type: 'boolean' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
if (positionals.length === 0) {
  console.error('Usage: node test/scripts/run.js [--url URL] [--no-merges] FILE_OR_FOLDER...');
  process.exit(2);
}

async function startInMemory() {
  const { startTestServer } = await import('../support/server.js');
  return startTestServer({ logLevel: 'error' });
}

const server = values.url ? undefined : await startInMemory();
const files = findScripts(positionals);
let failed = 0;
for (const file of files) {
  for (const merging of values['no-merges'] ? [false] : [false, true]) {
    const faults = await checkScript(values.url ?? server.url, file, { merging }).catch((error) => [error.message]);
    if (faults.length === 0) continue;
    console.log(`${faults.join('\n')}\nFAILED ${file}${merging ? ', with merges' : ''}\n`);
    failed++;
    break;
  }
}
console.log(`${files.length - failed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
await server?.close();
