import type { Node } from 'libpg-query';
import { DatabaseError } from '../../../storage/database-error.js';
import type { TableDefinition } from '../../catalog/definitions.js';
import { namesIn } from '../options.js';
import { columnNamed } from '../relations.js';

/** The columns that COPY lists, or else all but the generated ones. */
export function copiedNames(table: TableDefinition, listed: readonly Node[] | undefined): string[] {
  if (!listed) return table.columns.flatMap(({ name, generated }) => (generated ? [] : name));
  const names = namesIn(listed);
  const generated = names.find((name) => columnNamed(table, name).generated);
  if (generated === undefined) return names;
  throw new DatabaseError('42P10', `column "${generated}" is a generated column`, {
    detail: 'Generated columns cannot be used in COPY.',
  });
}
