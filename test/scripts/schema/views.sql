\options message
create table t (id int primary key, name text, price numeric(6,2), spare int);
> CREATE TABLE
create table u (id int, note text);
> CREATE TABLE
insert into t values (1, 'a', 1.5, 0), (2, 'b', 20, 0);
> INSERT 0 2
insert into u values (1, 'first');
> INSERT 0 1
create view everything as select * from u;
> CREATE VIEW
create view named (key, label) as select id, upper(name), price, 'x' as tag from t where price > 1 /* ; */;
> CREATE VIEW
create view joined as select name, note from t natural left join u;
> CREATE VIEW
create view stacked as with c as (select * from named) select label from c order by key desc limit 1;
> CREATE VIEW
[types] select * from named;
> key:int4 | label:text | price:numeric | tag:text
> 1 | A | 1.50 | x
> 2 | B | 20.00 | x
select * from stacked;
> B
create view named as select 1;
> ERROR 42P07: relation "named" already exists
create view wide (a, b) as select 1;
> ERROR 42601: CREATE VIEW specifies more column names than columns
create view twice as select 1 as a, 2 as a;
> ERROR 42701: column "a" specified more than once
create view writes as with d as (delete from u returning *) select * from d;
> ERROR 0A000: views must not contain data-modifying statements in WITH
create recursive view numbers (n) as values (1) union all select n + 1 from numbers where n < 3;
> CREATE VIEW
select * from numbers;
> 1
> 2
> 3

-- A view keeps its meaning.
alter table u add column name text default 'late';
> ALTER TABLE
select * from everything;
> 1 | first
select * from joined;
> a | first
> b | NULL
alter table t rename to goods;
> ALTER TABLE
alter table goods rename name to title;
> ALTER TABLE
alter table goods rename spare to name;
> ALTER TABLE
create table t (id int, name text, price int);
> CREATE TABLE
alter view named rename column label to caption;
> ALTER VIEW
alter view named rename to captions;
> ALTER VIEW
select * from captions;
> 1 | A | 1.50 | x
> 2 | B | 20.00 | x
select * from stacked;
> B
set search_path = '';
> SET
select * from public.joined;
> a | first
> b | NULL
reset search_path;
> RESET

alter table goods drop column name;
> ALTER TABLE
[details] alter table goods drop column price;
> ERROR 2BP01: cannot drop column price of table goods because other objects depend on it
>   detail: view captions depends on column price of table goods
> view stacked depends on view captions
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
[details] alter table goods alter title type varchar(5);
> ERROR 0A000: cannot alter type of a column used by a view or rule
>   detail: rule _RETURN on view captions depends on column "title"
[details] drop table u;
> ERROR 2BP01: cannot drop table u because other objects depend on it
>   detail: view everything depends on table u
> view joined depends on table u
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
[details] drop view captions;
> ERROR 2BP01: cannot drop view captions because other objects depend on it
>   detail: view stacked depends on view captions
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
[details] drop table everything;
> ERROR 42809: "everything" is not a table
>   hint: Use DROP VIEW to remove a view.
[details] drop view goods;
> ERROR 42809: "goods" is not a view
>   hint: Use DROP TABLE to remove a table.
create or replace view captions as select 1 as key;
> ERROR 42P16: cannot drop columns from view
create or replace view captions as select id as k, title as caption, price, 'x' as tag from goods;
> ERROR 42P16: cannot change name of view column "key" to "k"
create or replace view captions as select id::bigint as key, title as caption, price, 'x' as tag from goods;
> ERROR 42P16: cannot change data type of view column "key" from integer to bigint
create or replace view captions as select id as key, title as caption, price, 'y' as tag, 5 as more from goods;
> CREATE VIEW
create or replace view goods as select 1;
> ERROR 42809: "goods" is not a view
select * from stacked;
> b
alter table captions owner to postgres;
> ALTER TABLE
begin; lock table captions; commit;
> BEGIN
> LOCK TABLE
> COMMIT
[notices, details] alter table goods drop column price cascade;
> NOTICE 00000: drop cascades to 2 other objects
>   detail: drop cascades to view captions
> drop cascades to view stacked
> ALTER TABLE
select * from stacked;
> ERROR 42P01: relation "stacked" does not exist
drop view joined, everything;
> DROP VIEW
drop table u;
> DROP TABLE
[notices] drop view if exists joined;
> NOTICE 00000: view "joined" does not exist, skipping
> DROP VIEW

create materialized view m (k) as select id, title from goods;
> SELECT 2
create materialized view empty as select count(*) from goods with no data;
> CREATE MATERIALIZED VIEW
[details] select * from empty;
> ERROR 55000: materialized view "empty" has not been populated
>   hint: Use the REFRESH MATERIALIZED VIEW command.
create view over_empty as select * from empty;
> CREATE VIEW
refresh materialized view empty;
> REFRESH MATERIALIZED VIEW
select * from over_empty;
> 2
insert into goods values (3, 'c');
> INSERT 0 1
select * from m;
> 1 | a
> 2 | b
insert into m values (9, 'z');
> ERROR 42809: cannot change materialized view "m"
truncate m;
> ERROR 42809: "m" is not a table
[details] refresh materialized view concurrently m;
> ERROR 55000: cannot refresh materialized view "public.m" concurrently
>   hint: Create a unique index with no WHERE clause on one or more columns of the materialized view.
create unique index on m (k);
> CREATE INDEX
c1: begin; refresh materialized view concurrently m;
> BEGIN
> REFRESH MATERIALIZED VIEW
select * from m;
> 1 | a
> 2 | b
c1: commit;
> COMMIT
select * from m where k = 3;
> 3 | c
alter table goods rename title to heading;
> ALTER TABLE
begin; delete from goods; refresh materialized view m; select * from m;
> BEGIN
> DELETE 3
> REFRESH MATERIALIZED VIEW
> SELECT 0
rollback;
> ROLLBACK
alter materialized view m rename to snapshot;
> ALTER MATERIALIZED VIEW
refresh materialized view snapshot;
> REFRESH MATERIALIZED VIEW
select * from snapshot;
> 1 | a
> 2 | b
> 3 | c
refresh materialized view goods;
> ERROR 0A000: "goods" is not a materialized view
[details] drop table snapshot;
> ERROR 42809: "snapshot" is not a table
>   hint: Use DROP MATERIALIZED VIEW to remove a materialized view.
drop materialized view snapshot;
> DROP MATERIALIZED VIEW

-- A drop waits for the transaction that is creating a dependent.
create table base (a int);
> CREATE TABLE
c1: begin; create view late as select a from base;
> BEGIN
> CREATE VIEW
c2: drop table base;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 2BP01: cannot drop table base because other objects depend on it
