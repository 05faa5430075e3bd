import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { LogLevel } from '../server-options.js';
import { openServer } from '../start-server.js';
import { type FlagName, type Flags, isOn, UsageError, variableOf } from './command.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

export async function serve(flags: Flags): Promise<void> {
  if (flags.data !== undefined) return serveFolder(flags);
  const data = await mkdtemp(join(tmpdir(), 'alluvium-demo-'));
  try {
    await serveFolder({ ...flags, data });
  } finally {
    await rm(data, { recursive: true, force: true });
  }
}

async function serveFolder(flags: Flags): Promise<void> {
  const { server, engine } = await openServer({
    data: flags.data,
    files: flags.files,
    host: flags.host,
    port: wholeNumber(flags, 'port'),
    httpPort: wholeNumber(flags, 'http-port'),
    // No flag takes it, since every user of the machine can read a command line.
    password: process.env.ALLUVIUM_PASSWORD || undefined,
    passwordFile: flags['password-file'],
    tlsCert: flags['tls-cert'],
    tlsKey: flags['tls-key'],
    allowOrigins: list(flags['allow-origin']),
    allowHosts: list(flags['allow-host']),
    workers: wholeNumber(flags, 'workers'),
    memoryLimit: flags['memory-limit'],
    pagePool: flags['page-pool'],
    slowQuery: flags['slow-query'],
    logLevel: flags['log-level'] as LogLevel | undefined,
  });
  // A terminal and the npm that started the server may both pass on one Ctrl-C, so further signals change nothing.
  const stopAsked = new Promise((resolve) => STOP_SIGNALS.forEach((signal) => process.on(signal, resolve)));
  const host = new URL(server.url).hostname.replace(/[[\]]/g, '');
  try {
    const demo = isOn(flags, 'demo') ? await (await import('../demo/start-demo.js')).startDemo(engine) : undefined;
    const psql = `psql -h ${host} -p ${server.port} -U postgres`;
    console.log(`Alluvium is ready. Connect with:\n\n  ${psql}\n\nor open the console:\n\n  ${server.httpUrl}\n`);
    await stopAsked;
    await demo?.stop();
  } finally {
    await server.close();
  }
}

function list(text: string | undefined): string[] | undefined {
  return text?.split(',').map((item) => item.trim());
}

function wholeNumber(flags: Flags, name: FlagName): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text))
    throw new UsageError(`--${name} or ${variableOf(name)} must be a whole number, not "${text}"`);
  return Number(text);
}
