import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';

/**
 * Runs a COPY FROM STDIN, and returns its number of rows. Whichever side fails, the session is ready for another
 * statement afterwards. One piece is on its way while the next is made.
 */
export async function copyIn(
  client: pg.Client,
  sql: string,
  pieces: AsyncIterable<Buffer> | Iterable<Buffer>,
): Promise<number> {
  const stream = client.query(copyFrom(sql));
  let failure: Error | undefined;
  let wake = (): void => {};
  stream.on('error', (error) => {
    failure ??= error;
    wake();
  });
  // The stream calls nothing back once the server has refused the data.
  const step = (start: (done: () => void) => void): Promise<void> =>
    new Promise((resolve) => (failure ? resolve() : start((wake = () => resolve()))));
  let sending = Promise.resolve();
  try {
    for await (const piece of pieces) {
      await sending;
      if (failure) break;
      if (piece.length > 0) sending = step((done) => stream.write(piece, done));
    }
  } catch (error) {
    await sending;
    await step(() => stream.destroy(new Error('the import stopped')));
    throw error;
  }
  await sending;
  await step((done) => stream.end(done));
  if (failure) throw failure;
  return stream.rowCount;
}

/** Which row of the data an error of the server is about, from 0, if it says. */
export function refusedRow(error: unknown): number | undefined {
  const line = /^COPY .*?, line (\d+)/m.exec((error as pg.DatabaseError).where ?? '')?.[1];
  return line === undefined ? undefined : Number(line) - 1;
}
