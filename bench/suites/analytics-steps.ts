// What the analytics suites do to each system: load it, update it, and time the queries.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { firstDifference, type Rows } from '../answers.js';
import { tableFile } from '../data/table-writer.js';
import { milliseconds, timeRepeatedly, type Timing } from '../measure.js';
import type { Options } from '../options.js';
import { fault, messageOf, progress } from '../report.js';
import { DuckDb } from '../systems/duckdb.js';
import type { WireClient } from '../systems/wire-client.js';
import type { Workload } from '../workload.js';

export interface Query {
  readonly label: string;
  readonly sql: string;
}

/** A workload with its files generated and its queries chosen. */
export interface Trial {
  readonly workload: Workload;
  readonly files: string;
  readonly queries: readonly Query[];
  readonly options: Options;
}

/** One per query. A query that failed has times of NaN. */
export type Timings = readonly Timing<Rows>[];

interface Loadable {
  query(sql: string): Promise<unknown>;
  load(table: string, file: string): Promise<void>;
}

/** Milliseconds to create and fill the tables, primary keys in place, and then to run `finish`. */
export function load(system: Loadable, { workload, files }: Trial, finish?: string): Promise<number> {
  return milliseconds(async () => {
    for (const [table, columns] of Object.entries(workload.tables)) {
      await system.query(`create table ${table} (${columns})`);
      await system.load(table, tableFile(files, table));
    }
    if (finish) await system.query(finish);
  });
}

export function update(system: Loadable, { workload }: Trial): Promise<number> {
  return milliseconds(async () => {
    for (const [table, change] of Object.entries(workload.updates ?? {})) {
      await system.query(`update ${table} set ${change}`);
    }
  });
}

function cacheFile({ files, options }: Trial, query: Query): string {
  const hash = createHash('sha256').update(query.sql).digest('hex').slice(0, 16);
  return join(files, `duckdb-${options.threads}-threads-${hash}.json`);
}

async function timeOnDuckDb(duckDb: DuckDb, { queries, options }: Trial): Promise<Timings> {
  const timings: Timing<Rows>[] = [];
  for (const { sql } of queries) await duckDb.query(sql);
  for (const { sql } of queries) timings.push(await duckDb.time(sql, options.repeats));
  return timings;
}

export interface PeerResults {
  readonly loadMilliseconds: number;
  readonly loaded: Timings;
  readonly updated: Timings;
}

/** Also refreshes the cache that `cachedDuckDbTimings` reads. */
export async function measureDuckDb(trial: Trial): Promise<PeerResults> {
  progress(`${trial.workload.name} on DuckDB`);
  const duckDb = await DuckDb.open(trial.options.threads);
  try {
    if (trial.workload.duckDbMacros) await duckDb.query(trial.workload.duckDbMacros);
    const loadMilliseconds = await load(duckDb, trial);
    const loaded = await timeOnDuckDb(duckDb, trial);
    trial.queries.forEach((query, index) => writeFileSync(cacheFile(trial, query), JSON.stringify(loaded[index])));
    if (!trial.workload.updates) return { loadMilliseconds, loaded, updated: [] };
    await update(duckDb, trial);
    return { loadMilliseconds, loaded, updated: await timeOnDuckDb(duckDb, trial) };
  } finally {
    duckDb.close();
  }
}

export async function cachedDuckDbTimings(trial: Trial): Promise<Timings> {
  const paths = trial.queries.map((query) => cacheFile(trial, query));
  if (!paths.every((path) => existsSync(path))) await measureDuckDb(trial);
  return paths.map((path) => JSON.parse(readFileSync(path, 'utf8')) as Timing<Rows>);
}

/** A wrong answer or an error is reported and earns no time, and the other queries still run. */
export async function timeOnAlluvium(client: WireClient, { queries, options }: Trial, peer: Timings): Promise<Timings> {
  const firsts: number[] = [];
  for (const { sql } of queries) firsts.push(await milliseconds(() => client.query(sql).catch(() => [])));
  const timings: Timing<Rows>[] = [];
  for (const [index, { label, sql }] of queries.entries()) {
    try {
      const timing = await timeRepeatedly(options.repeats, () => client.query(sql));
      if (options.explain) {
        const plan = await client.query(`explain analyze ${sql}`);
        console.log(`\n${label}\n\n\`\`\`\n${plan.join('\n')}\n\`\`\``);
      }
      const difference = firstDifference(timing.result, peer[index].result);
      if (difference) throw new Error(difference);
      timings.push({ ...timing, first: firsts[index] });
    } catch (error) {
      fault(`${label}: ${messageOf(error)}`);
      timings.push({ result: [], first: NaN, median: NaN });
    }
  }
  return timings;
}
