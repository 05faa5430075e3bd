/** Scans of far more text than the pool holds, and what they cost the whole process in memory. */
import { join } from 'node:path';
import { Random } from '../data/random.js';
import { milliseconds } from '../measure.js';
import type { Options } from '../options.js';
import { fault, figure, megabytes, progress, section, table } from '../report.js';
import { startAlluvium } from '../systems/alluvium.js';
import { removeFolder, scratchFolder } from '../systems/scratch-folder.js';
import { writeLines } from './write-lines.js';

const ROWS = 1_000_000;
const ROW_LETTERS = 400;
const POOL = '16MB';
const TARGET_MEGABYTES = 330;
const SOUGHT = 'abc';

/** Every row differs, in no order, so the dictionaries save nothing. Returns each scan with its answer. */
function writeText(file: string, rows: number): [label: string, sql: string, answer: string][] {
  const random = new Random(4);
  const letters = Buffer.from(Uint8Array.from({ length: 1 << 24 }, () => random.between(97, 122))).toString('latin1');
  let matches = 0;
  let greatest = '';
  writeLines(file, rows, (row) => {
    const start = random.between(0, letters.length - ROW_LETTERS);
    const body = letters.slice(start, start + ROW_LETTERS);
    if (body.includes(SOUGHT)) matches++;
    if (body > greatest) greatest = body;
    return `${row}|${body}`;
  });
  return [
    ['LIKE, in dictionary order', `select count(*) from article where body like '%${SOUGHT}%'`, String(matches)],
    ['sum(length), in row order', 'select sum(length(body)) from article', String(rows * ROW_LETTERS)],
    ['max', 'select max(body) from article', greatest],
  ];
}

export async function runLargeScan(options: Options): Promise<void> {
  const rows = Math.round(ROWS * options.scale);
  const folder = scratchFolder();
  const [file, data] = [join(folder, 'article'), join(folder, 'data')];
  const flags = ['--page-pool', POOL];
  progress('loading text');
  const scans = writeText(file, rows);
  const loader = await startAlluvium(data, options, flags);
  const loadingPeak = await loader.stopAfter(async ({ client }) => {
    await client.query('create table article (id int primary key, body text) with (page_loadable = true)');
    await client.load('article', file);
    return loader.residentBytes('peak');
  });

  progress('scanning it');
  const server = await startAlluvium(data, options, flags);
  const lines = await server.stopAfter(async ({ client }) => {
    const lineOf = async (label: string, time: string): Promise<string[]> => {
      const counts = await client.numbers('select loads, evictions from sys.page_pool');
      const peak = megabytes(server.residentBytes('peak'));
      return [label, time, ...counts.map((count) => count.toLocaleString('en-US')), peak, String(TARGET_MEGABYTES)];
    };
    const lines = [await lineOf('The start', '')];
    for (const [label, sql, answer] of scans) {
      const time = await milliseconds(async () => {
        const [[found]] = await client.query(sql);
        if (found !== answer) fault(`${sql} gave ${found} instead of ${answer}`);
      });
      lines.push(await lineOf(label, figure(time)));
    }
    return lines;
  });
  removeFolder(folder);
  section(
    `Scanning ${megabytes(rows * ROW_LETTERS)} MB of text with a pool of ${POOL}`,
    `The peak resident memory of the whole process, with ${options.threads} workers, and the pool's counts so far. This is measured\n` +
      `after a restart, because memory that a load has used and freed stays resident: the process that loaded the\n` +
      `table reached ${megabytes(loadingPeak)} MB. The paper has no such test; its lookups take 3.6 GB instead of 8.2 GB.`,
  );
  table(['After', 'Milliseconds', 'Loads', 'Evictions', 'Peak MB', 'Target'], lines);
}
