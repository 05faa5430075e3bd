// A user's program. test/outside/package.test.js compiles and runs it where the package is installed.
import { type RunningServer, type ServerOptions, startServer } from 'alluvium';
import { connect, type Database, DatabaseError, sql } from 'alluvium/client';

const options: ServerOptions = { data: 'embedded', port: 0, httpPort: 0, workers: 2, logLevel: 'silent' };
const server: RunningServer = await startServer(options);
const db: Database = await connect(server.httpUrl);
await db.query('create table sale as select n, n % 3 as region from generate_series(1, 300000) n');
// Both pools of workers have to find their modules: one merges, and the other scans.
await db.query('vacuum sale');
const { rows } = await db.query<{ sales: number }>(
  sql`select count(distinct n)::int as sales from sale where region = ${1}`,
);
const sales: number = rows[0].sales;
const code = await db.query('selct').catch((error: unknown) => error instanceof DatabaseError && error.code);
await db.close();
await server.close();
console.log(JSON.stringify({ sales, code }));
