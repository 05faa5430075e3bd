import { availableParallelism } from 'node:os';
import { durationOrNever } from '../sql/session/setting-forms.js';
import { defaultMemoryLimit } from '../storage/memory/governor.js';
import { DEFAULT_POOL_BYTES } from '../storage/pages/pool-keeper.js';
import { parseByteSize } from './byte-size.js';

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface ServerOptions {
  /** The data folder, which is made if it does not exist. Absent: everything is in memory, and gone after `close`. */
  readonly data?: string;
  /** The folder whose files SQL may read and write. Absent: it may touch none. */
  readonly files?: string;
  /** The address to listen on. Default: 127.0.0.1. Any but loopback needs a password. */
  readonly host?: string;
  /** For PostgreSQL clients; 0 picks a free port. Default: 5440. */
  readonly port?: number;
  /** For the SDK, the console and monitoring; 0 picks a free port. Default: 5441. */
  readonly httpPort?: number;
  /** The origins of other web pages that may connect, such as `https://shop.example.com`. Default: none. */
  readonly allowOrigins?: readonly string[];
  /** The names under which the HTTP port may be reached, besides addresses, `localhost` and `host`. Default: none. */
  readonly allowHosts?: readonly string[];
  /** Sets the password of `postgres`, which is kept with the data. From then on every client needs credentials. */
  readonly password?: string;
  /** A file that holds that password. */
  readonly passwordFile?: string;
  /** The paths of a certificate chain and its key, in PEM. The HTTP port then speaks HTTPS, and the other offers TLS. */
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  /** Threads for queries, and as many again for merges and loads. Default: one per core, if memory allows. */
  readonly workers?: number;
  /** For the whole process: bytes, or a size such as `'2GB'`. Default: 90% of the container's or machine's memory. */
  readonly memoryLimit?: number | string;
  /** The memory for page-loadable columns: bytes, or a size such as `'64MB'`. Default: 256 MB, if memory allows. */
  readonly pagePool?: number | string;
  /** Queries that take this long are logged: milliseconds, or a time such as `'2s'`. Default: -1, for none. */
  readonly slowQuery?: number | string;
  /** The log goes to standard error, as lines of JSON. Default: `info`. */
  readonly logLevel?: LogLevel;
}

export type SettledOptions = Required<
  Omit<ServerOptions, 'data' | 'files' | 'password' | 'passwordFile' | 'tlsCert' | 'tlsKey'>
> & {
  memoryLimit: number;
  pagePool: number;
  slowQuery: string;
} & Pick<ServerOptions, 'data'>;

const LAST_PORT = 65535;
const MOST_WORKERS = 256;
const LEAST_MEMORY_BYTES = 256 * 2 ** 20;
/** Of the memory limit, for a worker of each pool. Idle, the two take a fifth of this. */
const BYTES_PER_WORKER = 256 * 2 ** 20;
const LEAST_POOL_BYTES = 128 * 2 ** 10;
const MOST_POOL_BYTES = 2 ** 40;

/** Fills in the defaults, and throws for a value that makes no sense. */
export function settleOptions(options: ServerOptions): SettledOptions {
  const { data, host = '127.0.0.1', port = 5440, httpPort = 5441, logLevel = 'info' } = options;
  const memoryLimit = settleMemoryLimit(options.memoryLimit);
  const { workers = Math.min(availableParallelism(), MOST_WORKERS, Math.ceil(memoryLimit / BYTES_PER_WORKER)) } =
    options;
  // Node would take an empty host for every address, and an empty path for the working folder.
  if (host === '') throw new Error('the host must not be empty');
  if (data === '') throw new Error('the data folder must not be empty text');
  checkRange('the port', port, 0, LAST_PORT);
  checkRange('the HTTP port', httpPort, 0, LAST_PORT);
  checkRange('the number of workers', workers, 1, MOST_WORKERS);
  if (!LOG_LEVELS.includes(logLevel)) throw new Error(`the log level must be one of ${LOG_LEVELS.join(', ')}`);
  const { pagePool: size = Math.min(DEFAULT_POOL_BYTES, Math.floor(memoryLimit / 4)) } = options;
  const pagePool = typeof size === 'string' ? parseByteSize(size) : size;
  if (!(pagePool >= LEAST_POOL_BYTES && pagePool <= MOST_POOL_BYTES)) {
    throw new Error(`the page pool must be a size from 128kB to 1TB, such as 256MB, not "${size}"`);
  }
  const { allowOrigins = [], allowHosts = [] } = options;
  for (const origin of allowOrigins) {
    if (/^https?:\/\/[^/*?#@]+\/?$/i.test(origin) && URL.canParse(origin)) continue;
    throw new Error(`an allowed origin must be like https://example.com:8080, not "${origin}"`);
  }
  for (const name of allowHosts) {
    if (!/^[\w.-]+$/.test(name)) throw new Error(`an allowed host must be a name without a port, not "${name}"`);
  }
  const slowQuery = slowQueryTime(options.slowQuery ?? -1);
  return { slowQuery, data, host, port, httpPort, allowOrigins, allowHosts, workers, memoryLimit, pagePool, logLevel };
}

function settleMemoryLimit(size: number | string | undefined): number {
  if (size === undefined) return defaultMemoryLimit();
  const bytes = typeof size === 'string' ? parseByteSize(size) : size;
  if (Number.isSafeInteger(bytes) && bytes >= LEAST_MEMORY_BYTES) return bytes;
  throw new Error(`the memory limit must be a size of 256MB or more, such as 8GB, not "${size}"`);
}

function slowQueryTime(time: number | string): string {
  try {
    return durationOrNever(String(time), 'slowQuery', '');
  } catch {
    throw new Error(`the time of a slow query must be like 250ms or 2s, or -1 for none, not "${time}"`);
  }
}

function checkRange(subject: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new Error(`${subject} must be a whole number from ${least} to ${most}`);
}
