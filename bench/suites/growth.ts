/** The same work on ten times the data, which at scale 1 is more than one arena holds. */
import { firstDifference } from '../answers.js';
import { generatedData } from '../data/cache.js';
import { tableFile } from '../data/table-writer.js';
import { geometricMean, median, milliseconds, timeRepeatedly } from '../measure.js';
import type { Options } from '../options.js';
import { fault, progress, section, table, versus } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { DuckDb } from '../systems/duckdb.js';
import { removeFolder, scratchFolder } from '../systems/scratch-folder.js';
import { tpch } from '../tpch/workload.js';
import { load } from './analytics-steps.js';

const LABELS = [
  'Load until merged, s',
  'Queries, geometric mean, ms',
  'Mains with indices, MB',
  'Resident after the queries, MB',
  'Merging 50,000 new rows of lineitem, ms',
];

/** DuckDB answers from the files, as its tables would not fit beside ours. */
async function compareAnswer(
  files: string,
  sql: string,
  ours: Parameters<typeof firstDifference>[0],
  threads: number,
): Promise<void> {
  const duckDb = await DuckDb.open(threads);
  await duckDb.query(`create table shape (${tpch.tables.lineitem})`);
  const shape = await duckDb.time(
    'select column_name, data_type from information_schema.columns order by ordinal_position',
    1,
  );
  const columns = shape.result.map(([name, type]) => `${name}: '${type}'`).join(', ');
  const file = tableFile(files, 'lineitem').replaceAll("'", "''");
  await duckDb.query(`create table lineitem as select l_returnflag, l_linestatus, l_quantity, l_extendedprice, l_discount, l_tax,
    l_shipdate from read_csv('${file}', delim = '|', header = false, columns = {${columns}})`);
  const difference = firstDifference(ours, (await duckDb.time(sql, 1)).result);
  duckDb.close();
  if (difference) fault(`Q1: ${difference}`);
}

async function measure(options: Options): Promise<number[]> {
  const { scale, repeats, threads } = options;
  const [folder, files, queries] = [scratchFolder(), generatedData(tpch, scale), tpch.queries(scale)];
  progress(`tpch at scale factor ${scale}`);
  const server = await startAlluvium(folder, options);
  const { figures, answer } = await server.stopAfter(async ({ client }) => {
    const loading = await load(client, { workload: tpch, files, queries: [], options }, 'vacuum');
    const timings = [];
    for (const sql of queries) timings.push(await timeRepeatedly(repeats, () => client.query(sql)));
    const [bytes] = await client.numbers('select sum(main_bytes) from sys.tables');
    const resident = server.residentBytes();
    const merges: number[] = [];
    for (let round = 1; round <= 3; round++) {
      await client.query(`begin; create table fresh as select * from lineitem limit 50000;
        update fresh set l_linenumber = l_linenumber + ${10 * round}`);
      // Few rows at a time go to the delta.
      for (let line = 1; line <= 7; line++) {
        await client.query(`insert into lineitem select * from fresh where l_linenumber = ${10 * round + line}`);
      }
      await client.query('drop table fresh; commit');
      merges.push(await milliseconds(() => client.query('vacuum lineitem')));
    }
    const mean = geometricMean(timings.map((timing) => timing.median));
    return { figures: [loading / 1000, mean, bytes / 1e6, resident / 1e6, median(merges)], answer: timings[0].result };
  });
  removeFolder(folder);
  await compareAnswer(files, queries[0], answer, threads);
  return figures;
}

export async function runGrowth(options: Options): Promise<void> {
  const scales = [options.scale, 10 * options.scale];
  const small = await measure(options);
  const large = await measure({ ...options, scale: scales[1] });
  section('Ten times the data', "TPC-H on Alluvium alone. Of the answers, Q1's is compared with DuckDB's.");
  table(
    ['Measure', `Scale factor ${scales[1]}`, `Scale factor ${scales[0]}`, 'Ratio'],
    LABELS.map((label, index) => [label, ...versus(large[index], small[index])]),
  );
}
