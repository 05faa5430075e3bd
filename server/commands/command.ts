export const FLAGS = {
  data: { value: 'DIR', summary: 'The data folder (default: ./data)' },
  host: { value: 'ADDRESS', summary: 'The address to listen on (default: 127.0.0.1)' },
  port: { value: 'N', summary: 'The port for PostgreSQL clients (default: 5440)' },
  'http-port': { value: 'N', summary: 'The port for /healthz (default: 5441)' },
  workers: { value: 'N', summary: 'Threads for queries, and as many for merges (default: one per core)' },
  'page-pool': { value: 'SIZE', summary: 'Memory for the pages of page-loadable columns (default: 256MB)' },
  'log-level': { value: 'LEVEL', summary: 'trace, debug, info, warn, error, fatal or silent (default: info)' },
};

export type FlagName = keyof typeof FLAGS;
export type Flags = Partial<Record<FlagName, string>>;

/** One of the things that `alluvium` can do. It fails by throwing an error whose message is fit to print. */
export interface Command {
  readonly summary: string;
  readonly flags: readonly FlagName[];
  readonly operands: readonly string[];
  run(flags: Flags, operands: readonly string[]): Promise<void>;
}

export class UsageError extends Error {}

export function variableOf(flag: string): string {
  return `ALLUVIUM_${flag.toUpperCase().replaceAll('-', '_')}`;
}
