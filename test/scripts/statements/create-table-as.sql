\options details notices
create table a as select i as id, 'n' || i as name, (i / 4.0)::numeric(6,2) as price, 'x' as tag from generate_series(1, 3) i;
> SELECT 3
[types] select * from a;
> id:int4 | name:text | price:numeric | tag:text
> 1 | n1 | 0.25 | x
> 2 | n2 | 0.50 | x
> 3 | n3 | 0.75 | x
create table a as select 1;
> ERROR 42P07: relation "a" already exists
create table if not exists a as select 1;
> NOTICE 42P07: relation "a" already exists, skipping
> CREATE TABLE AS
create table b (x, y) as select id, name, price from a with no data;
> CREATE TABLE AS
[types] select * from b;
> x:int4 | y:text | price:numeric
> SELECT 0
create table c (x, y) as select 1;
> ERROR 42601: too many column names were specified
create table c as select 1 as n, 2 as n;
> ERROR 42701: column "n" specified more than once
create table c as select 1 / (id - 3) from a;
> ERROR 22012: division by zero
select id into c from a where id > 1;
> SELECT 2
select * from c;
> 2
> 3
create table d as values (1, null), (2, 'b');
> SELECT 2
select * from d;
> 1 | NULL
> 2 | b

-- Large enough to be built as a main.
create table big as select i, i % 7 as m, 'row ' || i as label from generate_series(1, 30000) i;
> SELECT 30000
alter table big add primary key (i);
> ALTER TABLE
insert into big select i + 30000, m, label from big;
> INSERT 0 30000
select count(*), sum(i), sum(m), max(label) from big;
> 60000 | 1800030000 | 180000 | row 9999
insert into big select i + 59999, m, label from big;
> ERROR 23505: duplicate key value violates unique constraint "big_pkey"
>   detail: Key (i)=(60000) already exists.
>   table: big
>   constraint: big_pkey
insert into big select i, 0, null from generate_series(70000, 72000) i union all select 70500, 1, null;
> ERROR 23505: duplicate key value violates unique constraint "big_pkey"
>   detail: Key (i)=(70500) already exists.
>   table: big
>   constraint: big_pkey
begin;
> BEGIN
insert into big select i, 0, null from generate_series(100001, 120000) i;
> INSERT 0 20000
update big set m = 9 where i = 110000;
> UPDATE 1
select count(*), max(m) from big;
> 80000 | 9
rollback;
> ROLLBACK
select count(*), max(m) from big;
> 60000 | 6
