import { DatabaseError } from '../../storage/database-error.js';
import type { StatementContext } from '../statements/statement.js';
import type { FileArea } from './file-area.js';
import type { FileCatalog } from './file-catalog.js';
import { loadFileSupport } from './file-support.js';

/** What a server that was started with `--files` has. */
export interface ServerFiles {
  readonly area: FileArea;
  readonly catalog: FileCatalog;
}

export async function openServerFiles(folder: string, dataFolder: string | undefined): Promise<ServerFiles> {
  const support = await loadFileSupport();
  return { area: new support.FileArea(folder, dataFolder), catalog: new support.FileCatalog() };
}

/** The only way from a statement to the server's files. It is taken anew for every execution. */
export function serverFiles(context: StatementContext, access: 'read' | 'write'): ServerFiles {
  const { files, session, authority } = context;
  const role = `pg_${access}_server_files` as const;
  if (!authority.actsAs(role)) {
    throw new DatabaseError(
      '42501',
      `must be superuser or have privileges of the ${role} role to ${access} a file of the server`,
      {
        hint: "psql's \\copy command reads and writes the client's files.",
      },
    );
  }
  if (!files) {
    throw new DatabaseError('42501', `permission denied to ${access} a file of the server`, {
      hint: "The server was started without --files. psql's \\copy command reads and writes the client's files.",
    });
  }
  // Files change without a commit, so a live query has to look again and again.
  if (session.reads) session.reads.system = true;
  return files;
}
