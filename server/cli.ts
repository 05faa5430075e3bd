#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import {
  type Command,
  type Flag,
  FLAGS,
  type FlagName,
  isOn,
  type Options,
  UsageError,
  variableOf,
} from './commands/command.js';
import { EXPORT_OPTIONS, IMPORT_OPTIONS } from './commands/transfer-options.js';

const DATA_ONLY: FlagName[] = ['data'];

// A command's code is loaded when it runs, so that --help and mistakes are answered at once.
const COMMANDS = new Map<string, Command>([
  [
    'serve',
    {
      summary: 'Run the server until SIGTERM or SIGINT.',
      flags: [
        'data',
        'files',
        'host',
        'port',
        'http-port',
        'password-file',
        'tls-cert',
        'tls-key',
        'workers',
        'memory-limit',
        'page-pool',
        'slow-query',
        'log-level',
        'allow-origin',
        'allow-host',
        'demo',
      ],
      operands: [],
      run: async (flags) => (await import('./commands/serve.js')).serve(flags),
    },
  ],
  [
    'import',
    {
      summary: 'Load CSV, TSV, JSON Lines or Parquet files into a table of a running server. - is standard input.',
      flags: ['url'],
      options: IMPORT_OPTIONS,
      operands: ['FILE...'],
      run: async (flags, files) => (await import('./commands/import-files.js')).importFiles(flags, files),
    },
  ],
  [
    'export',
    {
      summary: 'Write a table or the result of a query as CSV, TSV, JSON Lines or Parquet. - is standard output.',
      flags: ['url'],
      options: EXPORT_OPTIONS,
      operands: ['FILE'],
      run: async (flags, [file]) => (await import('./commands/export-rows.js')).exportRows(flags, file),
    },
  ],
  [
    'backup',
    {
      summary: 'Copy the data folder into the new or empty folder TARGET, whether or not a server is running on it.',
      flags: DATA_ONLY,
      operands: ['TARGET'],
      run: async ({ data }, [target]) => (await import('./commands/backup.js')).backup(data!, target),
    },
  ],
  [
    'verify',
    {
      summary: 'Check every file of a data folder that no server is using.',
      flags: DATA_ONLY,
      operands: [],
      run: async ({ data }) => (await import('./commands/verify.js')).verify(data!),
    },
  ],
]);

function flagsOf({ flags, options }: Command): Map<string, Flag> {
  return new Map([...flags.map((flag): [string, Flag] => [flag, FLAGS[flag]]), ...Object.entries(options ?? {})]);
}

function usage(name: string, { operands, summary }: Command): string {
  return `  alluvium ${[name, '[FLAG...]', ...operands].join(' ')}\n      ${summary}`;
}

function help(): string {
  return [
    'Alluvium is an in-memory column store that speaks the PostgreSQL protocol.',
    `Commands:\n${[...COMMANDS].map(([name, command]) => usage(name, command)).join('\n')}`,
    'alluvium COMMAND --help lists the flags of a command, and alluvium --version prints the version.',
  ].join('\n\n');
}

function helpFor(name: string, command: Command): string {
  const rows = [...flagsOf(command)].map(([flag, { value, summary }]) => [
    `--${flag} ${value}`,
    command.options?.[flag] ? '' : variableOf(flag),
    summary,
  ]);
  const [first, second] = [0, 1].map((column) => Math.max(...rows.map((row) => row[column].length)) + 2);
  const lines = rows.map(([flag, variable, summary]) => `  ${flag.padEnd(first)}${variable.padEnd(second)}${summary}`);
  return `${usage(name, command)}\n\nFlags, and the environment variables that they override:\n${lines.join('\n')}`;
}

function version(): string {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return `alluvium ${(JSON.parse(manifest) as { version: string }).version}`;
}

async function main(args: string[]): Promise<void> {
  const options = Object.fromEntries(
    [...COMMANDS.values()]
      .flatMap((command) => [...flagsOf(command)])
      .map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === 'option');
  const [name, ...operands] = positionals;
  if (args.length === 0 || name === 'help' || given.some((flag) => ['help', 'h'].includes(flag.name))) {
    const topic = name === 'help' ? operands[0] : name;
    return console.log(COMMANDS.has(topic) ? helpFor(topic, COMMANDS.get(topic)!) : help());
  }
  if (given.some((flag) => flag.name === 'version')) return console.log(version());
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError(name === undefined ? 'no command given' : `unknown command "${name}"`);

  const flags: Options = {};
  for (const flag of command.flags) flags[flag] = process.env[variableOf(flag)] || undefined;
  const known = flagsOf(command);
  const seen = new Set<string>();
  for (const { name: flag, rawName, value: text, inlineValue } of given) {
    const kind = known.get(flag)?.value;
    if (kind === undefined) throw new UsageError(`unknown flag ${rawName} for ${name}`);
    const value = kind === '' ? (text ?? 'true') : text;
    if (!value || (!inlineValue && value.startsWith('--'))) throw new UsageError(`${rawName} needs a value`);
    flags[flag] = kind === 'LIST' && seen.has(flag) ? `${flags[flag]},${value}` : value;
    seen.add(flag);
  }
  if (!isOn(flags, 'demo')) flags.data ??= './data';
  const wanted = command.operands;
  if (operands.length > wanted.length && !wanted.at(-1)?.endsWith('...')) {
    throw new UsageError(`unexpected argument "${operands[wanted.length]}"`);
  }
  if (operands.length < wanted.length) throw new UsageError(`${name} needs ${wanted[operands.length]}`);
  await command.run(flags, operands);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  const misused = error instanceof UsageError;
  console.error(`alluvium: ${(error as Error).message}${misused ? ' (see alluvium --help)' : ''}`);
  process.exitCode = misused ? 2 : 1;
}
