import type { Scan } from '../plan/logical.js';
import type { Binder } from './binder.js';
import type { BoundBody, BoundSelect } from './bound-statement.js';
import { forEachPart } from './traverse.js';

const PRIVILEGES = { insert: 'INSERT', update: 'UPDATE', delete: 'DELETE', nothing: 'SELECT' } as const;

/** A write needs the privilege for each of its actions, and SELECT if it looks at a column of its `target`. */
export function noteWritePrivileges(binder: Binder, body: Exclude<BoundBody, BoundSelect>, target: Scan): void {
  if (!binder.needsPrivileges) return;
  const { table } = body;
  const actions = body.kind === 'merge' ? body.clauses.map(({ action }) => action) : [body.kind];
  const onConflict = body.kind === 'insert' ? body.onConflict : undefined;
  for (const action of actions) binder.need(PRIVILEGES[action], table);
  if (onConflict?.update) binder.need('UPDATE', table);
  const own = new Set<unknown>(target.columns.map(({ id }) => id));
  let reads = onConflict !== undefined && !onConflict.anyKey;
  forEachPart(body, (part) => void (reads ||= part.kind === 'column' && own.has(part.id)));
  if (reads) binder.need('SELECT', table);
}
