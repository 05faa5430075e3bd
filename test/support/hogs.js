import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';

export const LIMIT = '512MB';
/** What is allocated between two looks may go beyond the limit. */
const MOST_RESIDENT_BYTES = 1.15 * 512 * 2 ** 20;

export const series = (count) => `generate_series(1, ${count})`;

/** Runs `work` on a server from `launchLimited`, while another client's small statements must all succeed. */
export async function withinLimit(server, work) {
  const bystander = await server.connect();
  await bystander.query('create table if not exists heartbeat (n int)');
  let isOver = false;
  const beating = (async () => {
    do {
      await bystander.query(`insert into heartbeat values (1); select count(*) from ${series(40_000)}`);
      await sleep(50);
    } while (!isOver);
  })();
  await Promise.all([beating, work().finally(() => (isOver = true))]);
  assert.equal((await bystander.query('select 1 as one')).rows[0].one, 1);
  await bystander.end();
  const peak = server.peak();
  assert.ok(peak < MOST_RESIDENT_BYTES, `${peak} bytes were resident`);
}

/** The statement fails with 53200, and its connection goes on. */
export function assertFailsAlone(server, ...query) {
  return withinLimit(server, async () => {
    const db = await server.connect();
    await assert.rejects(db.query(...query), { code: '53200' });
    await db.query('rollback');
    await db.end();
  });
}
