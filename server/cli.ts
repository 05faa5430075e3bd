#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { type Command, FLAGS, type FlagName, type Flags, isOn, UsageError, variableOf } from './commands/command.js';

const DATA_ONLY: FlagName[] = ['data'];

// A command's code is loaded when it runs, so that --help and mistakes are answered at once.
const COMMANDS = new Map<string, Command>([
  [
    'serve',
    {
      summary: 'Run the server until SIGTERM or SIGINT.',
      flags: [
        'data',
        'host',
        'port',
        'http-port',
        'workers',
        'page-pool',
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

function help(): string {
  const commands = [...COMMANDS].map(([name, { summary, flags, operands }]) => {
    const words = [name, ...flags.map((flag) => `[${`--${flag} ${FLAGS[flag].value}`.trim()}]`), ...operands];
    return `  alluvium ${words.join(' ')}\n      ${summary}`;
  });
  const flags = Object.entries(FLAGS).map(
    ([name, { value, summary }]) => `  ${`--${name} ${value}`.padEnd(21)}${variableOf(name).padEnd(23)}${summary}`,
  );
  return [
    'Alluvium is an in-memory column store that speaks the PostgreSQL protocol.',
    `Commands:\n${commands.join('\n')}`,
    `Flags, and the environment variables that they override:\n${flags.join('\n')}`,
    '  --help, --version',
  ].join('\n\n');
}

function version(): string {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return `alluvium ${(JSON.parse(manifest) as { version: string }).version}`;
}

async function main(args: string[]): Promise<void> {
  const options = Object.fromEntries(
    Object.entries(FLAGS).map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === 'option');
  const [name, ...operands] = positionals;
  if (args.length === 0 || name === 'help' || given.some((flag) => ['help', 'h'].includes(flag.name))) {
    return console.log(help());
  }
  if (given.some((flag) => flag.name === 'version')) return console.log(version());
  const command = COMMANDS.get(name);
  if (!command) throw new UsageError(name === undefined ? 'no command given' : `unknown command "${name}"`);

  const flags: Flags = {};
  for (const flag of command.flags) flags[flag] = process.env[variableOf(flag)] || undefined;
  const seen = new Set<FlagName>();
  for (const { name: written, rawName, value: text, inlineValue } of given) {
    const flag = command.flags.find((known) => known === written);
    if (flag === undefined) throw new UsageError(`unknown flag ${rawName} for ${name}`);
    const value = FLAGS[flag].value === '' ? (text ?? 'true') : text;
    if (!value || (!inlineValue && value.startsWith('--'))) throw new UsageError(`${rawName} needs a value`);
    flags[flag] = FLAGS[flag].value === 'LIST' && seen.has(flag) ? `${flags[flag]},${value}` : value;
    seen.add(flag);
  }
  if (!isOn(flags, 'demo')) flags.data ??= './data';
  const wanted = command.operands;
  if (operands.length > wanted.length) throw new UsageError(`unexpected argument "${operands[wanted.length]}"`);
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
