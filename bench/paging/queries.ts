/** The paper's queries (Table 2), on a table like its own, resident in one server and page-loadable in another. */
import { join } from 'node:path';
import { firstDifference } from '../answers.js';
import { chart } from '../chart.js';
import { Random } from '../data/random.js';
import { median, milliseconds } from '../measure.js';
import type { Options } from '../options.js';
import { fault, figure, megabytes, progress, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { removeFolder, scratchFolder } from '../systems/scratch-folder.js';
import type { ServerProcess } from '../systems/server-process.js';
import { writeLines } from './write-lines.js';

const ROWS = 1_000_000;
/** Rounds of each query go on for this long, twice: the first time is for V8, whose optimizing would be timed too. */
const WARM_MILLISECONDS = 1500;
const COLD_BATCHES = 30;
const COLD_BATCH_QUERIES = 100;
const [POINT_TARGET, RANGE_TARGET] = [1.3, 1.8];

/** As in the paper, most columns have under 100 values and a few have very many. */
const COLUMNS: readonly { name: string; type: string; values: number; text(value: number): string }[] = [
  { name: 'amount', type: 'numeric(12, 2)', values: 200_000, text: (value) => ((value * 37) / 100).toFixed(2) },
  { name: 'partner', type: 'varchar(40)', values: 200_000, text: (value) => `partner ${(value * 7919).toString(36)}` },
  { name: 'weight', type: 'float8', values: 20_000, text: (value) => String(value / 8) },
  ...[2, 5, 12, 30, 60, 99].flatMap((values) => [
    { name: `code_${values}`, type: 'int', values, text: String },
    { name: `label_${values}`, type: 'varchar(10)', values, text: (value: number) => `L${value}` },
  ]),
];
const [AMOUNT, PARTNER] = COLUMNS;

interface Workload {
  readonly name: string;
  readonly paper: string;
  readonly target: number;
  /** In each round. */
  readonly queries: number;
  sql(random: Random): string;
}

type Pair = readonly [resident: ServerProcess, paged: ServerProcess];

const keyOf = (row: number): string => `DOC${String(row).padStart(10, '0')}`;

function workloads(rows: number): Workload[] {
  const point = (name: string, list: string, paper: string): Workload => ({
    name: `${name} by key`,
    paper,
    target: POINT_TARGET,
    queries: 200,
    sql: (random) => `select ${list} from document where id = '${keyOf(random.between(0, rows - 1))}'`,
  });
  const count = (kind: string, { name, values, text }: (typeof COLUMNS)[number]): Workload => ({
    name: `Count of a ${kind}`,
    paper: 'plot only',
    target: POINT_TARGET,
    queries: 100,
    sql: (random) => `select count(*) from document where ${name} = '${text(random.between(0, values - 1))}'`,
  });
  const ranges = (name: string, list: string, paper: readonly string[]): Workload[] =>
    [0, 0.01, 0.1, 1].map((percent, place) => ({
      name: `${name}, range of ${percent === 0 ? '1 row' : `${percent}%`}`,
      paper: paper[place],
      target: percent === 0 ? POINT_TARGET : RANGE_TARGET,
      queries: list === '*' ? [60, 30, 6, 1][place] : [60, 60, 30, 15][place],
      sql(random) {
        const length = Math.max(1, Math.round((rows * percent) / 100));
        const first = random.between(0, rows - length);
        return `select ${list} from document where id between '${keyOf(first)}' and '${keyOf(first + length - 1)}'`;
      },
    }));
  return [
    point('All columns', '*', '1.09'),
    point('A number', AMOUNT.name, '1.07'),
    point('A string', PARTNER.name, '1.24'),
    point('The key column', 'id', '1.29'),
    count('number', AMOUNT),
    count('string', PARTNER),
    ...ranges('All columns', '*', ['1.29', '1.82', '1.62', '1.65']),
    ...ranges('Sum', `sum(${AMOUNT.name})`, ['1.01', '1.33', '1.15', '1.11']),
  ];
}

/** Returns the server after a restart, as the paper measures. */
async function loadAndRestart(file: string, paged: boolean, options: Options): Promise<ServerProcess> {
  const folder = scratchFolder();
  const columns = COLUMNS.map(({ name, type }) => `${name} ${type}`);
  const server = await startAlluvium(folder, options);
  await server.stopAfter(async ({ client }) => {
    await client.query(
      `create table document (id varchar(20) primary key, ${columns}) with (page_loadable = ${paged})`,
    );
    for (const { name } of [AMOUNT, PARTNER]) await client.query(`create index on document (${name})`);
    await client.load('document', file);
    await client.query('vacuum document');
  });
  return startAlluvium(folder, options);
}

/** The microseconds per query in each server. They take turns query by query, so both meet the same machine. */
async function timeBoth(servers: Pair, queries: readonly string[]): Promise<number[]> {
  const totals = [0, 0];
  for (const [index, sql] of queries.entries()) {
    for (const side of index % 2 === 0 ? [0, 1] : [1, 0]) {
      totals[side] += await milliseconds(() => servers[side].client.query(sql));
    }
  }
  return totals.map((total) => (1000 * total) / queries.length);
}

async function timeRounds(servers: Pair, queries: readonly string[]): Promise<number[][]> {
  const rounds: number[][] = [];
  const deadline = performance.now() + WARM_MILLISECONDS;
  do rounds.push(await timeBoth(servers, queries));
  while (performance.now() < deadline);
  return rounds;
}

async function bytesInMemory({ client }: ServerProcess): Promise<number> {
  const [bytes] = await client.numbers('select main_bytes - paged_bytes + used_bytes from sys.tables, sys.page_pool');
  return bytes;
}

async function measureWarm(servers: Pair, { name, paper, target, queries, sql }: Workload): Promise<string[]> {
  const random = new Random(2);
  const texts = Array.from({ length: queries }, () => sql(random));
  for (const text of texts) {
    const [expected, actual] = [await servers[0].client.query(text), await servers[1].client.query(text)];
    const difference = firstDifference(actual.sort(), expected.sort());
    if (difference) fault(`${text}: ${difference}`);
  }
  await timeRounds(servers, texts);
  const rounds = await timeRounds(servers, texts);
  const times = [0, 1].map((side) => figure(median(rounds.map((round) => round[side]))));
  return [name, ...times, figure(median(rounds.map(([resident, paged]) => paged / resident))), paper, String(target)];
}

async function reportColdStart(servers: Pair, { sql }: Workload): Promise<void> {
  const random = new Random(1);
  const [resident, atStart] = [await bytesInMemory(servers[0]), await bytesInMemory(servers[1])];
  const memory: [number, number][] = [[0, atStart / 1e6]];
  const ratios: [number, number][] = [];
  for (let done = COLD_BATCH_QUERIES; ratios.length < COLD_BATCHES; done += COLD_BATCH_QUERIES) {
    const times = await timeBoth(
      servers,
      Array.from({ length: COLD_BATCH_QUERIES }, () => sql(random)),
    );
    ratios.push([done, times[1] / times[0]]);
    memory.push([done, (await bytesInMemory(servers[1])) / 1e6]);
  }
  const late = ratios.filter(([done]) => done > 2000).map(([, ratio]) => ratio);
  section(
    'From a cold pool',
    `Random rows by key, all columns, after a restart (the paper's Figure 9). The table takes ${megabytes(resident)} MB\n` +
      `resident, and ${megabytes(atStart)} MB page-loadable before the first query. The first ${COLD_BATCH_QUERIES} queries take ` +
      `${figure(ratios[0][1])} times as long as on\nresident columns, and those after the 2,000th ${figure(median(late))} times ` +
      `(the paper: 1.09). The files are in the system's cache.`,
  );
  const x = { label: 'Queries since the start' };
  const flat = (value: number): [number, number][] => [0, ratios.at(-1)![0]].map((done) => [done, value]);
  chart('paging-memory', {
    title: "The table's memory as pages are loaded",
    x,
    y: { label: 'MB' },
    series: [
      { name: 'Page-loadable', points: memory },
      { name: 'Resident', points: flat(resident / 1e6) },
    ],
  });
  chart('paging-cold-start', {
    title: 'Time of a lookup, page-loadable over resident',
    x,
    y: { label: 'Ratio' },
    series: [
      { name: 'Alluvium', points: ratios },
      { name: 'The paper, after 2,000 queries', points: flat(1.09), dashed: true },
    ],
  });
}

export async function runQueries(options: Options): Promise<void> {
  const rows = Math.round(ROWS * options.scale);
  const random = new Random(3);
  const folder = scratchFolder();
  const file = join(folder, 'document');
  progress('loading a resident and a page-loadable table');
  const texts = COLUMNS.map(({ values, text }) => Array.from({ length: values }, (_, value) => text(value)));
  // Keys come nearly in order, as documents do.
  writeLines(file, rows, (row) => {
    const key = row < rows - (rows % 8) ? row ^ 5 : row;
    return `${keyOf(key)}|${texts.map((values) => random.pick(values)).join('|')}`;
  });
  const resident = await loadAndRestart(file, false, options);
  await resident.stopAfter(async () => {
    const paged = await loadAndRestart(file, true, options);
    removeFolder(folder);
    await paged.stopAfter(async () => {
      const all = workloads(rows);
      progress('querying them');
      await reportColdStart([resident, paged], all[0]);
      const lines: string[][] = [];
      for (const workload of all) lines.push(await measureWarm([resident, paged], workload));
      section(
        'With a warm pool',
        `Microseconds per query over loopback, the median of repeated rounds. The table has ${rows.toLocaleString('en-US')} rows and ` +
          `${COLUMNS.length + 1} columns,\nwith indices on its text key, a number and a string; the paper's has 100 M rows and 128 columns.\n` +
          'Its ratios for lookups by key include cold misses, and those for ranges do not.',
      );
      table(['Query', 'Resident', 'Page-loadable', 'Ratio', 'Paper', 'Target'], lines);
    });
  });
}
