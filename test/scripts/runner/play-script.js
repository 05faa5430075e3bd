/**
 * Plays a script's steps against a server and returns the output of each.
 *
 * The hard part is to know that a statement waits and is not merely slow. When recording, PostgreSQL is asked who is
 * blocked. When checking, the expectation says which statements end with this step: those get ample time, and the
 * others only have to be received, and unfinished each time we look. So a script that passes is quick.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Connection, withDatabase } from '../../support/connection.js';
import { transcript } from './transcript.js';

const WAITING = '> (waiting)';
const PATIENCE_MS = 30_000;
const GLANCE_MS = 15;
const WORKER_ROUND_TRIP = 'select count(*) from generate_series(1, 50000)';
// Longer than the timeouts that scripts set, so that those are recorded as errors and not as waits.
const BLOCKED_MS = 200;

async function endsWithin(promise, milliseconds) {
  let timer;
  const timeout = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds, false)));
  return Promise.race([promise.then(() => true), timeout]).finally(() => clearTimeout(timer));
}

async function settleAsExpected(step, running, observer) {
  for (const [client, statement] of running) {
    const due =
      statement.step === step
        ? step.expected[0] !== WAITING
        : step.expected.some((line) => line.startsWith(`${client || 'main'}>`));
    if (due && !(await endsWithin(statement.done, PATIENCE_MS))) return;
  }
  if ([...running.values()].every(({ lines }) => lines)) return;
  // The statement may still be on its way to the lock. Work for the worker threads takes as much longer on a busy
  // machine as it does, so this pause grows with the need for it.
  await observer.rows(WORKER_ROUND_TRIP);
  await sleep(GLANCE_MS);
  await observer.rows(WORKER_ROUND_TRIP);
}

async function settleUntilBlocked(_step, running, observer) {
  for (;;) {
    const open = [...running.values()].filter(({ lines }) => !lines);
    if (open.length === 0) return;
    if (await endsWithin(Promise.race(open.map(({ done }) => done)), BLOCKED_MS)) continue;
    const blocked = open.map(({ connection }) => `pg_blocking_pids(${connection.processId}) <> '{}'`);
    const [[allBlocked]] = await observer.rows(`select ${blocked.join(' and ')}`);
    if (allBlocked === 't') return;
  }
}

class Stage {
  connections = new Map();
  running = new Map();

  constructor(url, settings, onError) {
    this.onError = onError;
    this.url = url;
    this.settings = settings;
  }

  async start(step) {
    if (!this.connections.has(step.client)) {
      this.connections.set(step.client, await Connection.open(this.url, this.settings));
    }
    const connection = this.connections.get(step.client);
    if (step.sql.startsWith('\\')) return this.#command(step, connection);
    if (this.running.has(step.client)) throw new Error(`line ${step.line}: this client is still waiting`);
    const statement = { step, connection };
    const sent =
      step.expected[0] === WAITING
        ? await connection.deliver(step.sql, step.input)
        : { reply: connection.send(step.sql, step.input) };
    statement.done = sent.reply.then((reply) => {
      statement.lines = transcript(reply, step);
      for (const message of reply) if (message.name === 'error') this.onError(step, message);
    });
    this.running.set(step.client, statement);
  }

  async #command({ sql, client, line }, connection) {
    const [command, argument] = sql.split(' ');
    if (command === '\\sleep') return sleep(Number(argument));
    if (command === '\\cancel') return connection.cancel();
    if (command !== '\\disconnect') throw new Error(`line ${line}: unknown command ${command}`);
    this.connections.delete(client);
    this.running.delete(client);
    return connection.close();
  }

  /** The step's own output, then that of the waiting statements which have ended since the last call. */
  collect(step) {
    const own = [];
    const resumed = [];
    for (const [client, statement] of this.running) {
      const marked = (mark) => statement.lines.map((line) => (line ? `${mark}> ${line}` : `${mark}>`));
      if (statement.step === step) own.push(...(statement.lines ? marked('') : [WAITING]));
      else if (statement.lines) resumed.push(...marked(client || 'main'));
      if (statement.lines) this.running.delete(client);
    }
    return [...own, ...resumed];
  }
}

async function merge(observer, step) {
  if (await endsWithin(observer.rows('vacuum'), PATIENCE_MS)) return;
  throw new Error(`line ${step.line}: VACUUM waits before this step`);
}

/** A check stops early once a client is stuck, since the steps after that mean nothing. */
export function playScript(serverUrl, steps, { recording = false, merging = false, onError = () => {} }) {
  // With a short delay, PostgreSQL's victim is the transaction that closes the cycle, whatever the script's pace.
  const settings = recording ? { deadlock_timeout: '10ms' } : {};
  const settle = recording ? settleUntilBlocked : settleAsExpected;
  return withDatabase(serverUrl, async (url) => {
    const observer = await Connection.open(url);
    const stage = new Stage(url, settings, onError);
    const outputs = [];
    try {
      for (const step of steps) {
        if (recording && step.options.has('own')) {
          outputs.push(step.expected);
          continue;
        }
        if (merging) await merge(observer, step);
        await stage.start(step);
        await settle(step, stage.running, observer);
        const output = stage.collect(step);
        outputs.push(output);
        if (!recording && stage.running.size > 0 && output.join('\n') !== step.expected.join('\n')) break;
      }
      return outputs;
    } finally {
      await Promise.all([observer, ...stage.connections.values()].map((connection) => connection.close()));
    }
  });
}
