import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from '../../client/index.js';
import { percentile } from '../measure.js';
import { fault, figure } from '../report.js';
import { WireClient } from '../systems/wire-client.js';

export const SUBSCRIBERS = 100;
export const WRITES_PER_SECOND = 1000;
const WRITERS = 10;
const WARM_UP_MILLISECONDS = 1500;
const PATIENCE_MILLISECONDS = 5000;

export interface Scenario {
  readonly title: string;
  /** Gives `rows`, the number of rows in some part of `sale`. Subscriber n watches part n modulo `parts`, as $1. */
  readonly sql: string;
  readonly parts: number;
}

/**
 * Each writer commits single rows on a fixed schedule. A part's count tells how many of its commits a result holds,
 * so every pair of a commit and a subscriber that it concerns is timed, and not only the last commit of a burst.
 */
export async function measureLatency(
  urls: { readonly wire: string; readonly http: string },
  { title, sql, parts }: Scenario,
  seconds: number,
): Promise<string[]> {
  const acknowledged = Array.from({ length: parts }, (): number[] => []);
  const subscribers = await Promise.all(
    Array.from({ length: SUBSCRIBERS }, async (_value, number) => {
      const db = await connect(urls.http);
      const subscriber = { db, commits: acknowledged[number % parts], heard: [] as number[], callbacks: 0 };
      let before: number | undefined;
      await db.live<{ rows: bigint }>(sql, parts > 1 ? [number % parts] : [], ({ rows }) => {
        const count = rows.reduce((sum, row) => sum + Number(row.rows), 0);
        before ??= count;
        for (const now = performance.now(); subscriber.heard.length < count - before;) subscriber.heard.push(now);
        subscriber.callbacks++;
      });
      return subscriber;
    }),
  );

  const writers = await Promise.all(Array.from({ length: WRITERS }, () => WireClient.connect(urls.wire)));
  const start = performance.now();
  const [timedFrom, end] = [start + WARM_UP_MILLISECONDS, start + WARM_UP_MILLISECONDS + 1000 * seconds];
  await Promise.all(
    writers.map(async (writer, first) => {
      for (let number = first; performance.now() < end; number += WRITERS) {
        const wait = start + (1000 * number) / WRITES_PER_SECOND - performance.now();
        if (wait > 0) await sleep(wait);
        await writer.query(`insert into sale values (${number % SUBSCRIBERS}, ${number % 4}, ${number % 997})`);
        acknowledged[number % parts].push(performance.now());
      }
      await writer.close();
    }),
  );
  const isBehind = (): boolean => subscribers.some(({ heard, commits }) => heard.length !== commits.length);
  while (isBehind() && performance.now() < end + PATIENCE_MILLISECONDS) await sleep(10);
  if (isBehind()) fault(`${title}: a subscriber's last result is not the final state`);
  await Promise.all(subscribers.map(({ db }) => db.close()));

  const delays = subscribers.flatMap(({ heard, commits }) =>
    commits.flatMap((time, index) => (time < timedFrom ? [] : Math.max(0, heard[index] - time))),
  );
  const writes = acknowledged.flat().filter((time) => time >= timedFrom).length / seconds;
  const callbacks = subscribers.reduce((sum, each) => sum + each.callbacks, 0) / ((end - start) / 1000);
  return [title, ...[writes, callbacks, ...[0.5, 0.99, 1].map((share) => percentile(delays, share))].map(figure)];
}
