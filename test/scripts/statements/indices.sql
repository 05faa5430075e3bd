\options details notices
create table t (a int, b text, c date);
> CREATE TABLE
insert into t values (1, 'x', '2020-01-01'), (1, 'y', null), (2, 'x', null);
> INSERT 0 3
create unique index on t (a);
> ERROR 23505: could not create unique index "t_a_idx"
>   detail: Key (a)=(1) is duplicated.
>   table: t
>   constraint: t_a_idx
create index on t (a);
> CREATE INDEX
create index on t using hash (a);
> CREATE INDEX
create unique index pair on t using btree (a desc, b nulls first);
> CREATE INDEX
create index pair on t (c);
> ERROR 42P07: relation "pair" already exists
create index if not exists pair on t (c);
> NOTICE 42P07: relation "pair" already exists, skipping
> CREATE INDEX
create index on t (nosuch);
> ERROR 42703: column "nosuch" does not exist
create index on nosuch (a);
> ERROR 42P01: relation "nosuch" does not exist
create index on t using nosuch (a);
> ERROR 42704: access method "nosuch" does not exist
create index concurrently on t (c) with (fillfactor = 90);
> CREATE INDEX
begin; create index concurrently on t (c);
> BEGIN
> ERROR 25001: CREATE INDEX CONCURRENTLY cannot run inside a transaction block
rollback;
> ROLLBACK
insert into t values (1, 'x');
> ERROR 23505: duplicate key value violates unique constraint "pair"
>   detail: Key (a, b)=(1, x) already exists.
>   table: t
>   constraint: pair
insert into t values (1, null), (1, null);
> INSERT 0 2
update t set b = 'x' where b = 'y';
> ERROR 23505: duplicate key value violates unique constraint "pair"
>   detail: Key (a, b)=(1, x) already exists.
>   table: t
>   constraint: pair
select * from t where a = 1 and b > 'x';
> 1 | y | NULL
drop index t_a_idx, t_a_idx1, t_c_idx, pair;
> DROP INDEX
drop index pair;
> ERROR 42704: index "pair" does not exist
drop index if exists pair;
> NOTICE 00000: index "pair" does not exist, skipping
> DROP INDEX
drop index t;
> ERROR 42809: "t" is not an index
>   hint: Use DROP TABLE to remove a table.
insert into t values (1, 'x');
> INSERT 0 1
alter table t add constraint u unique (c);
> ALTER TABLE
drop index u;
> ERROR 2BP01: cannot drop index u because constraint u on table t requires it
>   hint: You can drop constraint u on table t instead.
[own] create index by_a on t using group_key (a);
> CREATE INDEX
[own] create index by_both on t using composite_group_key (a, b);
> CREATE INDEX
select count(*) from t where a = 1;
> 5

-- Equal values are duplicates, however they are written.
create table numbers (n numeric primary key, f float8 unique, i interval, tag text);
> CREATE TABLE
insert into numbers values (1.5, 0, '1 day', 'a'), (2, 'NaN', '24 hours', 'b');
> INSERT 0 2
insert into numbers values (1.50, 1);
> ERROR 23505: duplicate key value violates unique constraint "numbers_pkey"
>   detail: Key (n)=(1.50) already exists.
>   table: numbers
>   constraint: numbers_pkey
insert into numbers values (3, '-0');
> ERROR 23505: duplicate key value violates unique constraint "numbers_f_key"
>   detail: Key (f)=(-0) already exists.
>   table: numbers
>   constraint: numbers_f_key
insert into numbers values (3, 'NaN');
> ERROR 23505: duplicate key value violates unique constraint "numbers_f_key"
>   detail: Key (f)=(NaN) already exists.
>   table: numbers
>   constraint: numbers_f_key
insert into numbers values (2.000, 5) on conflict (n) do update set n = excluded.n returning *;
> 2.000 | NaN | 24:00:00 | b
> INSERT 0 1
update numbers set n = 1.500 where n = 2;
> ERROR 23505: duplicate key value violates unique constraint "numbers_pkey"
>   detail: Key (n)=(1.500) already exists.
>   table: numbers
>   constraint: numbers_pkey
select * from numbers where n = 1.500000;
> 1.5 | 0 | 1 day | a
alter table numbers add unique (i);
> ERROR 23505: could not create unique index "numbers_i_key"
>   detail: Key (i)=(1 day) is duplicated.
>   table: numbers
>   constraint: numbers_i_key
create unique index on numbers (i, tag);
> CREATE INDEX
insert into numbers values (4, 4, '24:00:00', 'a');
> ERROR 23505: duplicate key value violates unique constraint "numbers_i_tag_idx"
>   detail: Key (i, tag)=(24:00:00, a) already exists.
>   table: numbers
>   constraint: numbers_i_tag_idx
copy numbers (n) from stdin;
7.0
7.00
\.
> ERROR 23505: duplicate key value violates unique constraint "numbers_pkey"
>   detail: Key (n)=(7.00) already exists.
>   where: COPY numbers, line 2
>   table: numbers
>   constraint: numbers_pkey
truncate numbers;
> TRUNCATE TABLE
insert into numbers (n) values (1), (1.0);
> ERROR 23505: duplicate key value violates unique constraint "numbers_pkey"
>   detail: Key (n)=(1.0) already exists.
>   table: numbers
>   constraint: numbers_pkey
