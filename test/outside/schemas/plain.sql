create table customer (
  id bigint primary key,
  name varchar(40) not null default 'nobody',
  "E-mail" text unique,
  balance numeric(12, 2) default 0 check (balance >= 0),
  state text check (state in ('new', 'old')),
  tags text[] default '{}',
  notes jsonb,
  born date,
  seen timestamptz default now(),
  gone int
) with (fillfactor = 80);
alter table customer drop column gone;
create table "Order Line" (customer bigint, line smallint, photo bytea, token uuid, took interval, weight float8, primary key (customer, line));
create index by_state on customer (state, born);
insert into customer values
  (1, 'Zoë', 'z@example.com', 10.5, 'new', '{a,"b c",NULL}', '{"k": [1, 2.50]}', '1990-02-03', '2024-02-29 12:00+01'),
  (2, E'tab\there\\', null, 0, null, null, null, null, null);
insert into "Order Line" values (1, 1, '\x00ff', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '1 mon 2 days 03:00', 0.1), (1, 2, null, null, null, 'NaN');
