/** A flag without a `value` is a switch. One whose value is a LIST may be repeated. */
export interface Flag {
  readonly value: string;
  readonly summary: string;
}

/** The flags that have an environment variable. */
export const FLAGS = {
  data: { value: 'DIR', summary: 'The data folder (default: ./data)' },
  files: { value: 'DIR', summary: 'The folder whose files SQL may read and write (default: none)' },
  host: {
    value: 'ADDRESS',
    summary: 'The address to listen on (default: 127.0.0.1; beyond loopback it takes a password)',
  },
  port: { value: 'N', summary: 'The port for PostgreSQL clients (default: 5440)' },
  'http-port': { value: 'N', summary: 'The port for the SDK, the console and monitoring (default: 5441)' },
  'password-file': { value: 'FILE', summary: 'Holds the password for postgres, as ALLUVIUM_PASSWORD does' },
  'tls-cert': { value: 'FILE', summary: 'A certificate chain in PEM, for TLS on both ports' },
  'tls-key': { value: 'FILE', summary: "That certificate's private key, in PEM" },
  'allow-origin': { value: 'LIST', summary: 'Origins of other web pages that may connect, with commas between' },
  'allow-host': { value: 'LIST', summary: 'Names under which the HTTP port may be reached, besides localhost' },
  demo: { value: '', summary: 'Load a shop whose orders keep coming, into a temporary folder unless --data is given' },
  workers: { value: 'N', summary: 'Threads for queries, and as many for merges (default: one per core)' },
  'memory-limit': { value: 'SIZE', summary: "For the whole process (default: 90% of the container's or machine's)" },
  'page-pool': { value: 'SIZE', summary: 'Memory for the pages of page-loadable columns (default: 256MB)' },
  'slow-query': { value: 'TIME', summary: 'Log the queries that take this long, such as 250ms (default: none)' },
  'log-level': { value: 'LEVEL', summary: 'trace, debug, info, warn, error, fatal or silent (default: info)' },
  url: { value: 'URL', summary: 'The server (default: postgres://postgres@127.0.0.1:5440/postgres)' },
};

export type FlagName = keyof typeof FLAGS;
export type Flags = Partial<Record<FlagName, string>>;
export type Options = Partial<Record<string, string>>;

/** One of the things that `alluvium` can do. It fails by throwing an error whose message is fit to print. */
export interface Command {
  readonly summary: string;
  readonly flags: readonly FlagName[];
  /** Flags that describe one run, and so have no variable. */
  readonly options?: Readonly<Record<string, Flag>>;
  /** The last may be repeated if it ends with `...`. */
  readonly operands: readonly string[];
  run(flags: Flags & Options, operands: readonly string[]): Promise<void>;
}

export class UsageError extends Error {}

export function variableOf(flag: string): string {
  return `ALLUVIUM_${flag.toUpperCase().replaceAll('-', '_')}`;
}

export function isOn(flags: Flags, name: FlagName): boolean {
  const text = flags[name] ?? 'false';
  if (/^(true|on|1|false|off|0)$/i.test(text)) return /^(true|on|1)$/i.test(text);
  throw new UsageError(`--${name} or ${variableOf(name)} must be true or false, not "${text}"`);
}
