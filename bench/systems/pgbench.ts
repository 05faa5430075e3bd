// Drives stock pgbench against either server.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { postgresProgram } from './postgres.js';
import { removeFolder, scratchFolder } from './scratch-folder.js';
import type { ServerProcess } from './server-process.js';

export const PROTOCOLS = ['simple', 'extended', 'prepared'] as const;

export interface Load {
  readonly script: 'select-only' | 'tpcb-like';
  readonly protocol: (typeof PROTOCOLS)[number];
  readonly clients: number;
  readonly seconds: number;
}

export interface Outcome {
  readonly transactions: number;
  readonly perSecond: number;
}

export function pgbenchScale(scale: number): number {
  return Math.max(1, Math.round(scale * 10));
}

async function pgbench(server: ServerProcess, args: (string | number)[]): Promise<string> {
  const options = { env: { ...process.env, LC_ALL: 'C' } };
  return (await promisify(execFile)(postgresProgram('pgbench'), [...args.map(String), server.url], options)).stdout;
}

export async function initialize(server: ServerProcess, scale: number): Promise<void> {
  await pgbench(server, ['--initialize', '--quiet', '--scale', scale]);
}

/** Rejects if any transaction failed. The history is kept from run to run, so that the balances can be compared. */
export async function drive(server: ServerProcess, load: Load, flags: string[] = []): Promise<Outcome> {
  const jobs = Math.min(load.clients, Math.ceil(availableParallelism() / 2));
  const what = ['--no-vacuum', '--builtin', load.script, '--protocol', load.protocol];
  const howMuch = ['--client', load.clients, '--jobs', jobs, '--time', load.seconds];
  const output = await pgbench(server, [...what, ...howMuch, ...flags]);
  if (/failed transactions: [1-9]/.test(output)) throw new Error(`Transactions failed on ${server.name}:\n${output}`);
  return {
    transactions: Number(/actually processed: (\d+)/.exec(output)?.[1]),
    perSecond: Number(/tps = ([\d.]+)/.exec(output)?.[1]),
  };
}

/** Also gives each transaction's milliseconds. */
export async function driveWithLatencies(
  server: ServerProcess,
  load: Load,
): Promise<Outcome & { latencies: number[] }> {
  const folder = scratchFolder();
  const outcome = await drive(server, load, ['--log', '--log-prefix', join(folder, 'log')]);
  const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').trimEnd().split('\n'));
  removeFolder(folder);
  return { ...outcome, latencies: lines.map((line) => Number(line.split(' ')[2]) / 1000) };
}

/** Rejects unless the history has a row per transaction, and accounts, tellers, branches and history add up alike. */
export async function checkBalances(server: ServerProcess, transactions: number): Promise<void> {
  const [rows, ...sums] = await server.client.numbers(`select
    (select count(*) from pgbench_history), (select sum(delta) from pgbench_history),
    (select sum(abalance) from pgbench_accounts), (select sum(tbalance) from pgbench_tellers),
    (select sum(bbalance) from pgbench_branches)`);
  if (new Set(sums).size > 1) throw new Error(`The balances differ on ${server.name}: ${sums.join(', ')}`);
  if (rows !== transactions) throw new Error(`${server.name} has ${rows} history rows for ${transactions} commits`);
}
