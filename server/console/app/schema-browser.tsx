import { useMemo } from 'preact/hooks';
import type { JSX } from 'preact/jsx-runtime';
import type { Column, Database } from '../../../client/index.js';
import { quoted } from '../../../client/sql.js';
import { tableLabel } from './format.js';
import { useLive } from './use-live.js';

export interface Table {
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  readonly comment: string | null;
  readonly columns: Column[];
}

const COLUMNS = `
  select n.nspname as schema, c.relname as name, c.relkind in ('v', 'm') as "isView",
    obj_description(c.oid, 'pg_class') as comment, a.attname as column, t.typname as type
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
    join pg_attribute a on a.attrelid = c.oid join pg_type t on t.oid = a.atttypid
  where c.relkind in ('r', 'p', 'v', 'm') and a.attnum > 0 and not a.attisdropped
    and n.nspname <> 'information_schema' and n.nspname !~ '^pg_'
    and has_schema_privilege(n.oid, 'usage') and has_table_privilege(c.oid, 'select')
  order by n.nspname = 'sys', n.nspname <> 'public', 1, 2, a.attnum`;

export function useSchema(db: Database): Table[] | undefined {
  const rows = useLive<Omit<Table, 'columns'> & { column: string; type: string }>(db, COLUMNS);
  return useMemo(() => {
    const tables: Table[] = [];
    for (const { column, type, ...table } of rows ?? []) {
      const last = tables.at(-1);
      if (last?.schema !== table.schema || last.name !== table.name) tables.push({ ...table, columns: [] });
      tables.at(-1)!.columns.push({ name: column, type });
    }
    return rows && tables;
  }, [rows]);
}

export function SchemaBrowser({ tables, onOpen }: { tables: Table[]; onOpen(sql: string): void }): JSX.Element {
  return (
    <nav aria-label="Schema">
      {tables.map(({ schema, name, isView, columns }, index) => (
        <div key={quoted(schema) + name}>
          {tables[index - 1]?.schema !== schema && <h2>{schema}</h2>}
          <details>
            <summary>
              <span class={isView ? 'view' : undefined}>{name}</span>
              <button
                aria-label={`Show the rows of ${tableLabel(schema, name)}`}
                onClick={() => onOpen(`select * from ${quoted(schema)}.${quoted(name)} limit 100`)}
              >
                rows
              </button>
            </summary>
            {columns.map((column) => (
              <p>
                <span>{column.name}</span>
                <small>{column.type.replace(/^_(.*)/, '$1[]')}</small>
              </p>
            ))}
          </details>
        </div>
      ))}
    </nav>
  );
}
