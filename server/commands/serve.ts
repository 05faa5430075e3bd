import type { LogLevel } from '../server-options.js';
import { startServer } from '../start-server.js';
import { type FlagName, type Flags, UsageError, variableOf } from './command.js';

const STOP_SIGNALS = ['SIGTERM', 'SIGINT'] as const;

export async function serve(flags: Flags): Promise<void> {
  const server = await startServer({
    data: flags.data,
    host: flags.host,
    port: wholeNumber(flags, 'port'),
    httpPort: wholeNumber(flags, 'http-port'),
    workers: wholeNumber(flags, 'workers'),
    pagePool: flags['page-pool'],
    logLevel: flags['log-level'] as LogLevel | undefined,
  });
  // A terminal and the npm that started the server may both pass on one Ctrl-C, so further signals change nothing.
  const stopAsked = new Promise((resolve) => STOP_SIGNALS.forEach((signal) => process.on(signal, resolve)));
  const host = new URL(server.url).hostname.replace(/[[\]]/g, '');
  console.log(`Alluvium is ready. Connect with:\n\n  psql -h ${host} -p ${server.port} -U postgres\n`);
  await stopAsked;
  await server.close();
}

function wholeNumber(flags: Flags, name: FlagName): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text))
    throw new UsageError(`--${name} or ${variableOf(name)} must be a whole number, not "${text}"`);
  return Number(text);
}
