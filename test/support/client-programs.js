import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { postgresProgram } from '#dist/bench/systems/postgres.js';

/** Runs one of Debian's PostgreSQL programs, which must neither fail nor complain. Gives its output as a buffer. */
export async function runProgram(name, args, input = '') {
  const child = spawn(postgresProgram(name), args, { env: { ...process.env, PGCLIENTENCODING: 'UTF8' } });
  // A program that has failed need not read all its input.
  child.stdin.on('error', () => {}).end(input);
  const [output, errors, [status]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  assert.deepEqual({ errors, status }, { errors: '', status: 0 }, `${name}: ${errors}`);
  return output;
}

export async function runPsql(url, script, ...options) {
  return `${await runProgram('psql', ['--no-psqlrc', '--quiet', '--set=ON_ERROR_STOP=1', ...options, url], script)}`;
}

/** Gives its URL. */
export async function createDatabase(serverUrl, name) {
  await runPsql(serverUrl, `create database ${name};`);
  return Object.assign(new URL(serverUrl), { pathname: name }).href;
}
