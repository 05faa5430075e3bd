import type { JSX } from 'preact/jsx-runtime';
import type { Database } from '../../../client/index.js';
import { bytes, compact, count, tableLabel } from './format.js';
import { useLive } from './use-live.js';

interface OfTable {
  readonly schema_name: string;
  readonly table_name: string;
}
type Counts<Name extends string> = Readonly<Record<Name, bigint>>;
type TableRow = OfTable & { readonly mains: number; readonly page_loadable: boolean } & Counts<
    'main_rows' | 'delta_rows' | 'dead_rows' | 'main_bytes' | 'delta_bytes' | 'paged_bytes'
  >;
type IndexRow = OfTable &
  Readonly<Record<'index_name' | 'kind' | 'column_names', string>> &
  Counts<'bytes' | 'lookups'>;
type MergeRow = OfTable & {
  readonly time: string;
  readonly milliseconds: number;
  readonly error: string | null;
} & Counts<'delta_rows'>;
type PoolRow = Counts<'size_bytes' | 'used_bytes' | 'pages' | 'hits' | 'loads' | 'evictions'>;

const TABLES = 'select * from sys.tables order by main_rows + delta_rows desc, schema_name, table_name';
const INDICES = 'select * from sys.indexes order by index_name';
const MERGES = `select *, to_char(started_at, 'HH24:MI:SS') as time from sys.merges order by started_at desc limit 4`;
const POOL = 'select * from sys.page_pool';
const POOL_CELLS = 64;
const MOST_DRAWN_MAINS = 24;

/** The `sys` tables as a picture. */
export function EngineView({ db }: { db: Database }): JSX.Element {
  const tables = useLive<TableRow>(db, TABLES) ?? [];
  const indices = useLive<IndexRow>(db, INDICES) ?? [];
  const merges = useLive<MergeRow>(db, MERGES) ?? [];
  const [pool] = useLive<PoolRow>(db, POOL) ?? [];
  const largest = tables.reduce(
    (most, table) => Math.max(most, lengthOf(table.main_rows) + lengthOf(table.delta_rows)),
    1,
  );
  return (
    <section class="engine">
      <div class="card tables">
        <h2>
          Storage <span class="spacer" />
          <small class="key main">main</small>
          <small class="key paged">main in pages</small>
          <small class="key delta">delta</small>
        </h2>
        {tables.length === 0 && <p class="empty">There are no tables yet.</p>}
        {tables.map((table) => (
          <TableStorage
            key={tableLabel(table.schema_name, table.table_name)}
            table={table}
            indices={indices.filter(
              (index) => index.schema_name === table.schema_name && index.table_name === table.table_name,
            )}
            largest={largest}
          />
        ))}
      </div>
      <div class="card merges">
        <h2>Merges</h2>
        {merges.length === 0 && <p class="empty">None yet.</p>}
        {merges.map((merge) => (
          <p key={merge.time + merge.table_name + merge.milliseconds} title={merge.error ?? undefined}>
            <small>{merge.time}</small>
            <b>{tableLabel(merge.schema_name, merge.table_name)}</b>
            <small>
              {merge.error ? 'failed' : `+${compact(merge.delta_rows)} rows · ${Math.ceil(merge.milliseconds)} ms`}
            </small>
          </p>
        ))}
      </div>
      {pool && <PagePool pool={pool} />}
    </section>
  );
}

/** By the square root, so that a delta can be seen to grow beside a main a thousand times its size. */
function lengthOf(rows: bigint): number {
  return Math.sqrt(Number(rows));
}

function TableStorage({
  table,
  indices,
  largest,
}: {
  table: TableRow;
  indices: IndexRow[];
  largest: number;
}): JSX.Element {
  const width = (rows: bigint): { width: string } => ({ width: `${(100 * lengthOf(rows)) / largest}%` });
  const size = table.page_loadable ? `${bytes(table.paged_bytes)} in pages` : bytes(table.main_bytes);
  return (
    <article>
      <b>{tableLabel(table.schema_name, table.table_name)}</b>
      <div class="strata" title="Lengths follow the square root of the number of rows.">
        <span class={table.page_loadable ? 'mains paged' : 'mains main'} style={width(table.main_rows)}>
          {Array.from({ length: Math.min(table.mains, MOST_DRAWN_MAINS) }, () => (
            <i />
          ))}
        </span>
        <i class="delta" style={width(table.delta_rows)} />
      </div>
      <p>
        <small>
          main {count(table.main_rows)} rows, {size} · delta {count(table.delta_rows)} rows
          {table.dead_rows > 0 && ` · ${count(table.dead_rows)} dead`}
        </small>
        <span class="spacer" />
        {indices.map((index) => (
          <small class="index" title={`${index.index_name}: ${bytes(index.bytes)}, ${count(index.lookups)} lookups`}>
            {index.kind} ({index.column_names})
          </small>
        ))}
      </p>
    </article>
  );
}

function PagePool({ pool }: { pool: PoolRow }): JSX.Element {
  const used = Math.ceil((POOL_CELLS * Number(pool.used_bytes)) / Number(pool.size_bytes));
  return (
    <div class="card pool">
      <h2>
        Page pool <span class="spacer" />
        <small>
          {bytes(pool.used_bytes)} of {bytes(pool.size_bytes)}
        </small>
      </h2>
      <div class="cells">
        {Array.from({ length: POOL_CELLS }, (_cell, index) => (
          <i class={index < used ? 'paged' : undefined} />
        ))}
      </div>
      <small>
        {compact(pool.pages)} pages · {compact(pool.hits)} hits · {compact(pool.loads)} loads ·{' '}
        {compact(pool.evictions)} evictions
      </small>
    </div>
  );
}
