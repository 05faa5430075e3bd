import type { Cursor, Row } from '../execute/query.js';
import { KeptRows } from './kept-rows.js';
import { wait, type Steps } from './steps.js';

const CHUNK_ROWS = 1024;

export function cursorOver(rows: readonly Row[]): Cursor {
  let position = 0;
  return {
    next: () => (position < rows.length ? rows.slice(position, (position += CHUNK_ROWS)) : undefined),
    close: () => void (position = rows.length),
  };
}

/** Reads to the end, and leaves the cursor open. */
export function* readAll(cursor: Cursor): Steps<Row[]> {
  const kept = new KeptRows();
  for (let chunk; (chunk = yield* wait(cursor.next()));) kept.add(chunk);
  return kept.rows;
}
