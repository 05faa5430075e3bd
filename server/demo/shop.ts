/** The demo's tables, and the statements that keep the shop busy. */

/** The comment on `sale`, by which the demo and the console know the tables as the demo's. */
export const DEMO_MARK = 'Orders of the Alluvium demo';
export const SALES_KEPT = 500_000;
const PRODUCTS = 240;
const CUSTOMERS = 20_000;
const ORDERS_PER_SECOND = 200;

/** Orders at even intervals up to now. Each region has its own share of them, and its own tide in how much is bought. */
function sales(firstId: string, lastId: string): string {
  return `
    select s.id, s.sold_at, (array['north', 'south', 'east', 'west'])[s.region + 1], s.customer, p.id, s.quantity,
      s.quantity * p.cents, 'placed'
    from (
      select *,
        1 + floor(random() * (5 + 3.5 * sin(extract(epoch from sold_at)::float8 / (7 + 3 * region) + region)))::int as quantity
      from (
        select id, now() - (${lastId} - id) * interval '${1000 / ORDERS_PER_SECOND} ms' as sold_at,
          floor(4 * power(random(), 1.4))::int as region,
          1 + floor(random() * ${CUSTOMERS})::int as customer, 1 + floor(${PRODUCTS} * power(random(), 1.6))::int as product
        from generate_series(${firstId}, ${lastId}) as id
      ) as drawn
    ) as s join product as p on p.id = s.product`;
}

export const CREATE_SHOP = `
  create table product (id int primary key, name text not null, category text not null, cents int not null);
  create table customer (id int primary key, name text not null, joined date not null);
  create table sale (
    id bigint primary key, sold_at timestamptz not null, region text not null, customer_id int not null,
    product_id int not null, quantity int not null, cents int not null, status text not null);
  create table sale_archive (like sale) with (page_loadable = true);
  comment on table sale is '${DEMO_MARK}';

  insert into product
    select n, (array['Amber', 'Slate', 'Moss', 'Clay', 'Reed'])[1 + n % 5] || ' no. ' || n,
      (array['Books', 'Garden', 'Kitchen', 'Music', 'Outdoors', 'Toys'])[1 + (n - 1) / ${PRODUCTS / 6}], 900 + n * 37 % 41 * 50
    from generate_series(1, ${PRODUCTS}) as n;
  insert into customer
    select n, 'Customer ' || n, current_date - n % 1500 from generate_series(1, ${CUSTOMERS}) as n;
  insert into sale ${sales('1', String(SALES_KEPT))};
  insert into sale_archive
    select -id, sold_at - id % 365 * interval '1 day', region, customer_id, product_id, quantity, cents, 'shipped'
    from sale where id <= ${SALES_KEPT / 2};
  create index on sale (customer_id)`;

/** The ids of the orders that have come due since the last one, for two minutes at most. */
export const DUE_ORDERS = `
  select id + 1 as first, id + (least(120, extract(epoch from now() - sold_at)) * ${ORDERS_PER_SECOND})::bigint as last
  from (select id, sold_at from sale order by id desc limit 1) as latest
  union all select 1, 1 order by first desc limit 1`;
/** For the ids from $1 to $2. */
export const PLACE_ORDERS = `insert into sale ${sales('$1::bigint', '$2::bigint')}`;
export const SHIP_ORDERS = `update sale set status = 'shipped' where id between $1 and $2 and quantity > 4`;
export const FORGET_ORDERS = 'delete from sale where id between $1 and $2';
export const LOOK_BACK = 'select count(*), sum(cents) from sale_archive where customer_id = $1';
