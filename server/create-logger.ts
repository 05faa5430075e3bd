import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import type { LogLevel } from './server-options.js';

const STANDARD_ERROR = 2;

/** Writes synchronously, so that the last lines before a crash are not lost. */
export function createLogger(level: LogLevel): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  const options = { level, base: undefined, timestamp: stdTimeFunctions.isoTime, formatters };
  return level === 'silent'
    ? pino(options, { write() {} })
    : pino(options, destination({ fd: STANDARD_ERROR, sync: true }));
}
