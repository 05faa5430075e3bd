// Runs every *.test.js under test/ whose path contains one of the arguments. Without any, it leaves out those that are
// slow or need other programs, which are what `--rest` runs.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const REST = ['outside', 'clients', 'differential', 'txn/kill', 'memory-limit', 'paging-model'];

const given = process.argv.slice(2);
const wanted = given.includes('--rest') ? REST : given;
const isAmong = (parts, path) => parts.some((part) => path.includes(part));
const files = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((path) => path.endsWith('.test.js'))
  .filter((path) => (wanted.length > 0 ? isAmong(wanted, path) : !isAmong(REST, path)));
if (files.length === 0) throw new Error(`No test file matches ${wanted.join(' ')}`);
const options = ['--test', '--test-reporter=spec', '--test-concurrency=3', '--test-timeout=600000'];
process.exitCode = spawnSync(process.execPath, [...options, ...files.sort()], { stdio: 'inherit' }).status ?? 1;
