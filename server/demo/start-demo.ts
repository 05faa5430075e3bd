import { setTimeout as sleep } from 'node:timers/promises';
import { connect, type Database } from '../../client/index.js';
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

/** Loads the shop unless it is there, and keeps orders coming. It is an ordinary client of the SDK. */
export async function startDemo(url: string): Promise<{ stop(): Promise<void> }> {
  const db = await connect(url);
  try {
    const { rows } = await db.query(`select obj_description(to_regclass('sale'), 'pg_class') as mark`);
    // One transaction, which fails if a table of the user's has one of the names.
    if (rows[0].mark !== DEMO_MARK) await db.query(CREATE_SHOP);
    await db.query('vacuum sale, product, customer, sale_archive');
  } catch (error) {
    await db.close();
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
      await db.close();
    },
  };
}

async function trade(db: Database, isOpen: () => boolean): Promise<void> {
  let mergedAt = Date.now();
  for (let tick = 1; isOpen(); tick++) {
    await db.transaction(async (session) => {
      const { rows } = await session.query<bigint[]>(DUE_ORDERS, { rowMode: 'array' });
      const ids = rows[0].map(Number);
      const earlier = (by: number): number[] => ids.map((id) => id - by);
      await session.query(PLACE_ORDERS, ids);
      await session.query(SHIP_ORDERS, earlier(SHIPPING_LAG));
      await session.query(FORGET_ORDERS, earlier(SALES_KEPT));
    });
    if (tick % 20 === 1) await db.query(LOOK_BACK, [tick % 1000]);
    if (Date.now() - mergedAt > MERGE_MILLISECONDS) {
      await db.query('vacuum sale');
      mergedAt = Date.now();
    }
    await sleep(TICK_MILLISECONDS);
  }
}
