import pg from 'pg';

/** Rows are handed on once they have about this many characters. */
const BATCH_CHARACTERS = 1 << 20;

export type TextRow = (string | null)[];

export interface ResultBatch {
  readonly fields: readonly pg.FieldDef[];
  readonly rows: readonly TextRow[];
}

/** The result of one statement, in at least one batch. The socket is not read while a batch waits to be taken. */
export async function* queryRows(client: pg.Client, text: string): AsyncGenerator<ResultBatch> {
  const { stream } = client.connection;
  // Only the extended protocol refuses a text with several statements.
  const query = new pg.Query({ text, rowMode: 'array', queryMode: 'extended' } as pg.QueryConfig);
  let fields: readonly pg.FieldDef[] = [];
  let rows: TextRow[] = [];
  let size = 0;
  let outcome: Error | 'done' | undefined;
  let wake = (): void => {};
  query.on('row', (row: TextRow, result) => {
    fields = result!.fields;
    rows.push(row);
    for (const value of row) size += 8 + (value?.length ?? 0);
    if (size < BATCH_CHARACTERS) return;
    stream.pause();
    wake();
  });
  query.on('end', (result) => {
    [fields, outcome] = [result.fields, outcome ?? 'done'];
    wake();
  });
  query.on('error', (error) => {
    outcome = error;
    wake();
  });
  client.query(query);
  for (let isLast = false; !isLast;) {
    if (outcome === undefined && size < BATCH_CHARACTERS) await new Promise<void>((resolve) => (wake = resolve));
    if (outcome instanceof Error) throw outcome;
    isLast = outcome === 'done';
    const batch = { fields, rows };
    [rows, size] = [[], 0];
    stream.resume();
    yield batch;
  }
}
