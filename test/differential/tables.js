// Generates tables, and the statements that leave their rows in the main, in the delta or in both, indexed or paged.
import { COLUMN_TYPES, INT4, quote } from './column-types.js';

const MOST_INSERTED = 3000;

function generateColumn(random, name) {
  const nulls = random.pick(random.int(15) === 0 ? [0.95, 1] : [0, 0, 0, 0.02, 0.1, 0.2, 0.5]);
  return { ...COLUMN_TYPES[name], name, nulls, notNull: nulls === 0 && random.int(2) === 0 };
}

function generateRows(random, { rows, columns }) {
  const valuesOf = (column) => {
    if (column.name === 'id') return Array.from({ length: rows }, (_, row) => row + 1);
    const values = Array.from({ length: rows }, () => (random.next() < column.nulls ? null : column.value(random)));
    // Clustered values let whole blocks be skipped.
    return random.int(5) === 0 ? values.sort() : values;
  };
  const values = columns.map(valuesOf);
  return Array.from({ length: rows }, (_, row) => values.map((column) => column[row]));
}

function fill(random, table) {
  const { name, columns } = table;
  const rows = generateRows(random, table);
  const inserted = rows.splice(
    rows.length - Math.min(MOST_INSERTED, Math.floor(rows.length * random.pick([0, 0.3, 1]))),
  );
  const field = (value) => (value === null ? '\\N' : String(value).replaceAll('\\', '\\\\'));
  const index = () => {
    const [first, second] = [random.pick(columns).name, random.pick(columns).name];
    const plain = `create index on ${name} (${first}${first !== second && random.int(2) === 0 ? `, ${second}` : ''})`;
    const paged = `create index on ${name} using paged (${first}) with (page_rows = ${random.pick([2048, 4096])})`;
    return random.int(2) === 0 && { sql: random.int(3) === 0 ? paged : plain, oursOnly: true };
  };
  const pageLoadable = () => {
    const part = random.int(2) === 0 ? '' : ` alter column ${random.pick(columns).name}`;
    return random.int(3) === 0 && { sql: `alter table ${name}${part} set (page_loadable = true)`, oursOnly: true };
  };
  const keyed = random.int(3) > 0;
  const definitions = columns.map((column) => `${column.name} ${column.type}${column.notNull ? ' not null' : ''}`);
  const tuples = inserted.map((row) => `(${row.map(quote).join(', ')})`);
  return [
    { sql: `create table ${name} (${definitions.join(', ')}${keyed ? ', primary key (id)' : ''})` },
    { sql: `alter table ${name} set (autovacuum_enabled = false)` },
    // Without an index, the reference would take too long over correlated subqueries.
    !keyed && { sql: `create index on ${name} (id)`, referenceOnly: true },
    pageLoadable(),
    { sql: `copy ${name} from stdin`, input: rows.map((row) => `${row.map(field).join('\t')}\n`).join('') },
    index(),
    index(),
    random.int(4) > 0 && { sql: `vacuum ${name}` },
    tuples.length > 0 && { sql: `insert into ${name} values ${tuples.join(', ')}` },
    index(),
    pageLoadable(),
    { sql: `analyze ${name}`, referenceOnly: random.int(2) === 0 },
  ].filter(Boolean);
}

/** Every table has a unique `id` from 1, and some of the column types under their own names. */
export function generateTables(random, mostRows) {
  const sizes = [random.int(4), 5 + random.int(20), 40 + random.int(100), 1000 + random.int(2000), mostRows];
  const tables = sizes.map((size, index) => {
    const rows = Math.min(size, mostRows);
    const id = { ...COLUMN_TYPES.many, name: 'id', bound: Math.max(rows, 60_000), limit: INT4, notNull: true };
    const names = Object.keys(COLUMN_TYPES).filter((name) => name === 'few' || random.int(2) === 0);
    return { name: `t${index}`, rows, columns: [id, ...names.map((name) => generateColumn(random, name))] };
  });
  return { tables, statements: tables.flatMap((table) => fill(random, table)) };
}
