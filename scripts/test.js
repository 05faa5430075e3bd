// Runs every *.test.js under test/ whose path contains one of the arguments. Those in test/outside need Debian's
// PostgreSQL programs, and run only when they are asked for.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const wanted = process.argv.slice(2);
const files = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) => (wanted.length > 0 ? wanted.some((part) => path.includes(part)) : !path.includes('outside')));
if (files.length === 0) throw new Error(`No test file matches ${wanted.join(' ')}`);
const options = ['--test', '--test-reporter=spec', '--test-concurrency=3', '--test-timeout=600000'];
process.exitCode = spawnSync(process.execPath, [...options, ...files.sort()], { stdio: 'inherit' }).status ?? 1;
