create schema shop;
create extension "uuid-ossp";
create table badge (id uuid default uuid_generate_v4());
comment on schema shop is 'What we sell';
create view fresh_badge as select uuid_generate_v4() is not null as made;
create type shop.mood as enum ('sad', 'so so', 'happy');
comment on type shop.mood is 'How it went';
create sequence ticket start 100 increment 5 cycle maxvalue 1000;
create table shop.visit (
  id serial primary key,
  number bigint generated always as identity (start with 10),
  ticket int default nextval('ticket'),
  mood shop.mood default 'happy' check (mood <> 'sad'),
  moods shop.mood[],
  guest varchar(20),
  shout text generated always as (upper(guest)) stored,
  spent numeric(8, 2)
);
comment on table shop.visit is 'One a day';
comment on column shop.visit.guest is 'Who''s there';
create unique index by_guest on shop.visit (lower(guest)) where spent > 0;
create index by_spent on shop.visit (spent desc nulls last, (id + 1)) include (mood);
create index by_prefix on shop.visit (guest varchar_pattern_ops);
comment on index shop.by_guest is 'Ignores case';
insert into shop.visit (guest, spent, moods) values ('ann', 3, '{sad,"so so"}'), ('bob', -1, null);
alter table shop.visit add constraint spent_something check (spent > 0) not valid;
