import { DEMO_MARK } from '../../demo/shop.js';
import type { Table } from './schema-browser.js';
import type { Draft } from './workbench.js';

const TABLES: Draft = {
  view: 'Table',
  isLive: true,
  sql: 'select schema_name, table_name, main_rows, delta_rows, main_bytes, delta_bytes\nfrom sys.tables\norder by 1, 2',
};

const OF_THE_DEMO: Record<string, Draft> = {
  'Revenue by second': {
    view: 'Line',
    isLive: true,
    sql: `select date_trunc('second', sold_at) as second, region, sum(cents) / 100 as revenue
from sale
where sold_at >= date_trunc('second', now()) - interval '90 seconds' and sold_at < date_trunc('second', now())
group by 1, 2
order by 1, 2`,
  },
  Categories: {
    view: 'Bar',
    isLive: true,
    sql: `select category, region, sum(sale.cents) / 100 as revenue
from sale join product on product.id = product_id
group by 1, 2
order by 1, 2`,
  },
  'Latest orders': { view: 'Table', isLive: true, sql: 'select * from sale order by id desc limit 20' },
};

/** By title. The first is what the console opens with. */
export function examplesFor(tables: readonly Table[]): Record<string, Draft> {
  return tables.some((table) => table.comment === DEMO_MARK) ? OF_THE_DEMO : { Tables: TABLES };
}
