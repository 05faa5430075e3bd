import type pg from 'pg';
import type { TargetColumn } from '../../sql/files/csv/text-file.js';
import { quoteIdentifier, splitQualifiedName } from '../../sql/types/identifiers.js';

const PART = String.raw`("([^"]|"")+"|[\p{L}_][\p{L}\p{N}_$]*)`;
const SQL_NAME = new RegExp(String.raw`^${PART}(\.${PART})?$`, 'u');

export interface NamedTable {
  /** Quoted for SQL. */
  readonly sql: string;
  /** Absent if there is no such table. */
  readonly columns?: readonly TargetColumn[];
}

/** `name` is read as SQL reads it, such as `shop."Order"`. Any other text is itself the name. */
export function quoteTableName(name: string): string {
  return (SQL_NAME.test(name) ? splitQualifiedName(name) : [name]).map(quoteIdentifier).join('.');
}

/** A table that has exactly the given name is found too, since a shell takes away the quotes around `"Order"`. */
export async function findTable(client: pg.Client, name: string): Promise<NamedTable> {
  const spellings = [quoteTableName(name), name.split('.', 3).map(quoteIdentifier).join('.')];
  for (const sql of name.split('.').length > 2 || /^\.|\.$/.test(name) ? spellings.slice(0, 1) : spellings) {
    const [{ oid }] = (await client.query('select to_regclass($1)::oid as oid', [sql])).rows;
    if (oid === null) continue;
    const { rows } = await client.query(
      `select attname as name, format_type(atttypid, atttypmod) as type, attgenerated as generated from pg_attribute
       where attrelid = $1 and attnum > 0 and not attisdropped order by attnum`,
      [oid],
    );
    return { sql, columns: rows.map(({ generated, ...column }) => ({ ...column, isGenerated: generated === 's' })) };
  }
  return { sql: spellings[0] };
}
