import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '../../sql/session/engine.js';
import { terminatedByAdministrator } from '../../sql/session/interrupts.js';
import { LocalSession } from '../local-session.js';
import {
  CREATE_SHOP,
  DEMO_MARK,
  DUE_ORDERS,
  FORGET_ORDERS,
  LOOK_BACK,
  PLACE_ORDERS,
  SALES_KEPT,
  SHIP_ORDERS,
} from './shop.js';

const TICK_MILLISECONDS = 100;
const SHIPPING_LAG = 1000;
/** The server would merge so small a delta only rarely, and the demo is there to show it. */
const MERGE_MILLISECONDS = 12_000;

/** Loads the shop unless it is there, and keeps orders coming. */
export async function startDemo(engine: Engine): Promise<{ stop(): Promise<void> }> {
  const db = new LocalSession(engine);
  try {
    const [[mark]] = await db.query(`select obj_description(to_regclass('sale'), 'pg_class')`);
    // One transaction, which fails if a table of the user's has one of the names.
    if (mark !== DEMO_MARK) await db.query(CREATE_SHOP);
    await db.query('vacuum sale, product, customer, sale_archive');
  } catch (error) {
    await db.terminate(terminatedByAdministrator());
    throw new Error(`cannot load the demo: ${(error as Error).message}`, { cause: error });
  }
  let isOpen = true;
  const trading = trade(db, () => isOpen).catch((error: Error) => {
    console.error(`alluvium: the demo's orders have stopped: ${error.message}`);
  });
  return {
    async stop() {
      isOpen = false;
      await Promise.race([trading, sleep(10 * TICK_MILLISECONDS, undefined, { ref: false })]);
      await db.terminate(terminatedByAdministrator());
    },
  };
}

async function trade(db: LocalSession, isOpen: () => boolean): Promise<void> {
  let mergedAt = Date.now();
  for (let tick = 1; isOpen(); tick++) {
    await db.query('begin');
    const [ids] = await db.query(DUE_ORDERS);
    const earlier = (by: number): string[] => ids.map((id) => `${Number(id) - by}`);
    await db.query(PLACE_ORDERS, earlier(0));
    await db.query(SHIP_ORDERS, earlier(SHIPPING_LAG));
    await db.query(FORGET_ORDERS, earlier(SALES_KEPT));
    await db.query('commit');
    if (tick % 20 === 1) await db.query(LOOK_BACK, [`${tick % 1000}`]);
    if (Date.now() - mergedAt > MERGE_MILLISECONDS) {
      await db.query('vacuum sale');
      mergedAt = Date.now();
    }
    await sleep(TICK_MILLISECONDS);
  }
}
