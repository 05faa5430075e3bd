/** The file of the server that a COPY names. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CopyStmt } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import { currentVersion, OpenFile, type FilePath } from '../../files/open-file.js';
import { serverFiles } from '../../files/server-files.js';
import type { StatementContext } from '../statement.js';

const PIECE_BYTES = 256 << 10;

/** Undefined for STDIN and STDOUT. */
export function copyFile(node: CopyStmt, context: StatementContext): FilePath | undefined {
  if (node.is_program) {
    throw new DatabaseError('42501', 'permission denied to COPY with a program of the server', {
      hint: "COPY FROM STDIN and COPY TO STDOUT are open to anyone, and psql's \\copy command uses them.",
    });
  }
  if (node.filename === undefined) return undefined;
  return serverFiles(context, node.is_from ? 'read' : 'write').area.locate(node.filename);
}

/** Its bytes, with a turn for other clients between the pieces. */
export async function* piecesOf(path: FilePath, signal: AbortSignal): AsyncGenerator<Buffer> {
  const file = new OpenFile(currentVersion(path));
  for (let offset = 0; offset < file.version.size; offset += PIECE_BYTES) {
    yield file.use(() => file.read(offset, PIECE_BYTES));
    await nextTurn();
    signal.throwIfAborted();
  }
}
