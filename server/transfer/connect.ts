import pg from 'pg';
import { UsageError } from '../commands/command.js';

const DEFAULT_URL = 'postgres://postgres@127.0.0.1:5440/postgres';
const AS_TEXT = { getTypeParser: () => (text: string) => text };

export class ConnectionError extends Error {}

/** A session in which every value stays the text that the server sent. */
export async function connect(given = DEFAULT_URL): Promise<pg.Client> {
  // No message repeats the URL, which may hold a password.
  if (!/^postgres(ql)?:\/\//.test(given) || !URL.canParse(given)) {
    throw new UsageError('--url must have the form postgres://user:password@host:port/database');
  }
  const url = new URL(given);
  // Gives sslmode the meaning that it has for psql.
  if (url.searchParams.has('sslmode')) url.searchParams.set('uselibpqcompat', 'true');
  const client = new pg.Client({ connectionString: url.href, types: AS_TEXT, fallback_application_name: 'alluvium' });
  // A lost connection also fails the statement that is running, or the next one, which is where it gets reported.
  client.on('error', () => {});
  try {
    await client.connect();
  } catch (error) {
    await client.end();
    const { message, code } = error as NodeJS.ErrnoException;
    const lacksPassword = message.includes('client password must be');
    const cause = lacksPassword ? 'it wants a password, in --url or PGPASSWORD' : message || code;
    throw new ConnectionError(`cannot connect to the server at ${url.host}: ${cause}`);
  }
  return client;
}

/** With the detail of a server's error, which names the key or the row. */
export function messageOf(error: unknown): string {
  const { message, detail, code } = error as pg.DatabaseError;
  if (code === 'ECONNRESET' || code === 'EPIPE') return 'the connection to the server was lost';
  return (detail ? `${message}. ${detail}` : message).replace(/\p{Cc}+/gu, ' ');
}
