\options message notices
create schema app;
> CREATE SCHEMA
create schema app;
> ERROR 42P06: schema "app" already exists
create schema if not exists app;
> NOTICE 42P06: schema "app" already exists, skipping
> CREATE SCHEMA
create schema pg_mine;
> ERROR 42939: unacceptable schema name "pg_mine"
create schema other authorization nobody;
> ERROR 42704: role "nobody" does not exist
create table app.t (id serial primary key, a text);
> CREATE TABLE
create table t (id int, b text);
> CREATE TABLE
insert into app.t (a) values ('app');
> INSERT 0 1
insert into t values (1, 'public');
> INSERT 0 1
select * from t;
> 1 | public
set search_path = app, public;
> SET
select * from t;
> 1 | app
select current_schema, current_schemas(false), current_schemas(true);
> app | {app,public} | {pg_catalog,app,public}
create table u (a int);
> CREATE TABLE
select * from app.u;
> SELECT 0
select app.t.a, public.t.b from app.t, public.t;
> app | public
set search_path = '';
> SET
select * from t;
> ERROR 42P01: relation "t" does not exist
create table v (a int);
> ERROR 3F000: no schema has been selected to create in
insert into app.t (a) values ('no path') returning id;
> 2
> INSERT 0 1
reset search_path;
> RESET
create table missing.t (a int);
> ERROR 3F000: schema "missing" does not exist
alter table app.t set schema public;
> ERROR 42P07: relation "t" already exists in schema "public"
alter table app.t set schema missing;
> ERROR 3F000: schema "missing" does not exist
alter table t rename to old;
> ALTER TABLE
alter table app.t set schema public;
> ALTER TABLE
insert into t (a) values ('moved') returning id;
> 3
> INSERT 0 1
select last_value from t_id_seq;
> 3
alter sequence t_id_seq set schema app;
> ERROR 0A000: cannot move an owned sequence into another schema
alter schema app rename to shop;
> ALTER SCHEMA
select * from shop.u;
> SELECT 0
select * from app.u;
> ERROR 42P01: relation "app.u" does not exist
alter schema shop owner to postgres;
> ALTER SCHEMA
grant all on schema shop to public;
> GRANT
grant select on shop.u to nobody;
> ERROR 42704: role "nobody" does not exist
create view over_u as select * from shop.u;
> CREATE VIEW
create type shop.mood as enum ('ok');
> CREATE TYPE
[details] drop schema shop;
> ERROR 2BP01: cannot drop schema shop because other objects depend on it
>   detail: table shop.u depends on schema shop
> view over_u depends on table shop.u
> type shop.mood depends on schema shop
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
begin;
> BEGIN
[details] drop schema shop cascade;
> NOTICE 00000: drop cascades to 3 other objects
>   detail: drop cascades to table shop.u
> drop cascades to view over_u
> drop cascades to type shop.mood
> DROP SCHEMA
rollback;
> ROLLBACK
select * from over_u;
> SELECT 0
drop schema if exists gone;
> NOTICE 00000: schema "gone" does not exist, skipping
> DROP SCHEMA
drop schema gone;
> ERROR 3F000: schema "gone" does not exist
create schema made create view w as select * from x create table x (a int) create index on x (a);
> CREATE SCHEMA
select * from made.w;
> SELECT 0
show search_path;
> "\"$user\", public"
> SHOW
\options
drop schema public cascade;
> DROP SCHEMA
create table t (a int);
> ERROR 3F000
create schema public;
> CREATE SCHEMA
create table t (a int);
> CREATE TABLE
select * from public.t;
> SELECT 0
