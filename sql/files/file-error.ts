import { getSystemErrorMap } from 'node:util';
import { DatabaseError } from '../../storage/database-error.js';

const SQLSTATES: Readonly<Record<string, string>> = {
  EACCES: '42501',
  EPERM: '42501',
  EROFS: '42501',
  ELOOP: '42501',
  ENOENT: '58P01',
  ENOTDIR: '42809',
  EISDIR: '42809',
  ENAMETOOLONG: '42602',
  ENOSPC: '53100',
  EDQUOT: '53100',
  EMFILE: '53000',
  ENFILE: '53000',
};

/** Words the system's error as PostgreSQL does, without the server's own path. Any other error stays as it is. */
export function fileError(error: unknown, action: string): unknown {
  const { code = '', errno } = error as NodeJS.ErrnoException;
  if (errno === undefined) return error;
  const reason = getSystemErrorMap().get(errno)?.[1] ?? code;
  return new DatabaseError(
    SQLSTATES[code] ?? '58030',
    `could not ${action}: ${reason[0].toUpperCase()}${reason.slice(1)}`,
  );
}

export function notAFile(name: string, isDirectory: boolean): DatabaseError {
  return new DatabaseError('42809', `"${name}" is ${isDirectory ? 'a directory' : 'not a regular file'}`);
}
