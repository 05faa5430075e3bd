import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { serialize } from 'pg-protocol';
import { firstDifference } from '../answers.js';
import { timeRepeatedly } from '../measure.js';
import type { Options } from '../options.js';
import { fault, progress, section, table, versus } from '../report.js';
import { besidePostgres } from './beside-postgres.js';

const SELECT = 'select * from sale';
// No row of the table below contains these bytes, so a reply's end is found without parsing it.
const READY_FOR_QUERY = Buffer.from('Z\0\0\0\x05I');

function setUp(rows: number): string[] {
  return [
    'create table sale (id int, account bigint, sold date, price numeric(12, 2), weight double precision, note text)',
    `insert into sale select n, n * 1000000007::bigint, date '2020-01-01' + n % 2000, n % 100000 * 0.01,
      n::float8 / 7, 'order ' || n % 5000 || ' of the spring catalogue' from generate_series(1, ${rows}) as n`,
    'vacuum analyze sale',
  ];
}

/** Sends a message and counts the bytes of its reply, as a client that costs nothing would. */
function drain(socket: Socket, message: Buffer): Promise<number> {
  return new Promise((resolve, reject) => {
    const { length } = READY_FOR_QUERY;
    let bytes = 0;
    let tail = Buffer.alloc(0);
    const onClose = (): void => reject(new Error('The server closed the connection'));
    const onData = (chunk: Buffer): void => {
      bytes += chunk.length;
      tail = Buffer.concat([tail, chunk.subarray(-length)]).subarray(-length);
      if (!tail.equals(READY_FOR_QUERY)) return;
      socket.off('data', onData).off('close', onClose).off('error', reject);
      resolve(bytes);
    };
    socket.on('data', onData).on('close', onClose).on('error', reject).write(message);
  });
}

export async function runFetch(options: Options): Promise<void> {
  const rows = Math.round(1_000_000 * options.scale);
  const { ours, theirs } = await besidePostgres(options, async (server) => {
    progress(`fetching from ${server.name}`);
    for (const sql of setUp(rows)) await server.client.query(sql);
    const { hostname, port } = new URL(server.url);
    const socket = connect(Number(port), hostname);
    await once(socket, 'connect');
    await drain(socket, serialize.startup({ user: 'postgres', database: 'postgres' }));
    const raw = await timeRepeatedly(options.repeats, () => drain(socket, serialize.query(SELECT)));
    const copy = await timeRepeatedly(options.repeats, () => drain(socket, serialize.query('copy sale to stdout')));
    socket.destroy();
    const driver = await timeRepeatedly(options.repeats, () => server.client.query(SELECT));
    driver.result.sort((a, b) => Number(a[0]) - Number(b[0]));
    return { raw, copy, driver };
  });

  section(
    `Sending ${rows.toLocaleString('en-US')} rows`,
    `Milliseconds for six columns as text, the median of ${options.repeats} runs; a ratio below 1 is a win.`,
  );
  table(
    ['Client', 'Alluvium', 'PostgreSQL', 'Ratio'],
    [
      ['SELECT, bytes only counted', ...versus(ours.raw.median, theirs.raw.median)],
      ['COPY TO, bytes only counted', ...versus(ours.copy.median, theirs.copy.median)],
      ['SELECT through node-postgres', ...versus(ours.driver.median, theirs.driver.median)],
    ],
  );
  const difference = firstDifference(ours.driver.result, theirs.driver.result);
  if (difference) fault(difference);
  for (const kind of ['raw', 'copy'] as const) {
    const [sent, expected] = [ours[kind].result, theirs[kind].result];
    if (sent !== expected) fault(`${sent} bytes were sent, where PostgreSQL sends ${expected}`);
  }
}
