\options message
create table t (a text);
> CREATE TABLE
insert into t values ('lasting');
> INSERT 0 1
c1: create temp table t (id serial, a text);
> CREATE TABLE
c1: insert into t (a) values ('one');
> INSERT 0 1
c2: create temporary table t as select 'two' as a;
> SELECT 1
c1: select * from t;
> 1 | one
c2: select * from pg_temp.t;
> two
c1: select * from public.t;
> lasting
select * from t;
> lasting
select * from pg_temp.t;
> ERROR 42P01: relation "pg_temp.t" does not exist
c1: [notices] create view v as select * from t;
> NOTICE 00000: view "v" will be a temporary view
> CREATE VIEW
c1: select * from v;
> 1 | one
select * from v;
> ERROR 42P01: relation "v" does not exist
c1: create materialized view m as select * from t;
> ERROR 0A000: materialized views must not use temporary tables or views
c1: \disconnect
c1: select * from t;
> lasting
c2: discard temp;
> DISCARD TEMP
c2: select * from t;
> lasting
create temp table public.x (a int);
> ERROR 42P16: cannot create temporary relation in non-temporary schema
create table x (a int) on commit drop;
> ERROR 42P16: ON COMMIT can only be used on temporary tables
begin; create temp table gone (a int) on commit drop; insert into gone values (1); select * from gone;
> BEGIN
> CREATE TABLE
> INSERT 0 1
> 1
commit;
> COMMIT
select * from gone;
> ERROR 42P01: relation "gone" does not exist
create temp table emptied (a int primary key) on commit delete rows;
> CREATE TABLE
begin; insert into emptied values (1); select * from emptied;
> BEGIN
> INSERT 0 1
> 1
commit;
> COMMIT
insert into emptied values (1);
> INSERT 0 1
select * from emptied;
> SELECT 0
begin; create table pg_temp.undone (a int); rollback;
> BEGIN
> CREATE TABLE
> ROLLBACK
select * from undone;
> ERROR 42P01: relation "undone" does not exist
create temp sequence s;
> CREATE SEQUENCE
select nextval('s');
> 1
discard all;
> DISCARD ALL
select nextval('s');
> ERROR 42P01: relation "s" does not exist
select * from emptied;
> ERROR 42P01: relation "emptied" does not exist
create temp table notes (a int);
> CREATE TABLE
begin read only; insert into notes values (1); select 'pg_temp.notes'::regclass; commit;
> BEGIN
> INSERT 0 1
> notes
> COMMIT
