import { readFile } from 'node:fs/promises';
import type { ServerOptions } from '../server-options.js';

/** The password for `postgres` that the options give, if any. A file's last line break is no part of it. */
export async function readPassword({ password, passwordFile }: ServerOptions): Promise<string | undefined> {
  if (password === '') throw new Error('the password must not be empty');
  if (passwordFile === undefined) return password;
  if (password !== undefined) throw new Error('give a password or a password file, not both');
  const text = await readFile(passwordFile, 'utf8').catch((error: Error) => {
    throw new Error(`cannot read the password file: ${error.message}`, { cause: error });
  });
  const read = text.replace(/[\r\n]+$/, '');
  if (read === '') throw new Error(`the password file ${passwordFile} is empty`);
  return read;
}
