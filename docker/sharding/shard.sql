-- Runs on each Alluvium server. A key is unique across shards only if it holds the column that they are split by.
create table orders (
  customer_id bigint not null,
  id bigint not null,
  region text not null,
  placed_at timestamptz not null,
  cents bigint not null,
  primary key (customer_id, id)
);
