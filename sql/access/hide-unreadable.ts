import type { DatabaseError } from '../../storage/database-error.js';
import type { Authority } from './authority.js';

/** The detail of a broken constraint shows a row's values, which a role that may only write must not learn. */
export function hideUnreadable({ code, fields }: DatabaseError, authority: Authority): void {
  if (authority.isSuperuser || !code.startsWith('23') || fields.table === undefined) return;
  const table = authority.view.owner(authority.databaseOid, fields.schema ?? '', fields.table);
  if (table?.kind === 'table' && !authority.mayRead(table)) fields.detail = undefined;
}
