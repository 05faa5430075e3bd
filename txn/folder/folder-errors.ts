import { DatabaseError } from '../../storage/database-error.js';

export function damaged(path: string, problem: string): DatabaseError {
  return new DatabaseError('XX001', `file "${path}" is damaged: ${problem}`);
}

export function requireKnownVersion(path: string, version: number, newestKnown: number): void {
  if (version <= newestKnown) return;
  throw new DatabaseError(
    '0A000',
    `file "${path}" has format version ${version}, but this release of Alluvium reads only up to ${newestKnown}`,
    { hint: 'Use a newer release.' },
  );
}

const SQLSTATES: Record<string, string> = {
  ENOSPC: '53100',
  EDQUOT: '53100',
  SQLITE_FULL: '53100',
  ENOENT: '58P01',
  EACCES: '42501',
  EPERM: '42501',
};

/** `action` completes "could not … file". */
export function ioFailure(action: string, path: string, cause: unknown, hint?: string): DatabaseError {
  if (cause instanceof DatabaseError) return cause;
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const error = new DatabaseError(SQLSTATES[code] ?? '58030', `could not ${action} file "${path}": ${message}`, {
    hint,
  });
  error.cause = cause;
  return error;
}
