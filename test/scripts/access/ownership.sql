-- Only owners change objects.
\options details, notices
create role ow_a; create role ow_b; create role ow_c createdb;
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
grant create on schema public to ow_a;
> GRANT
set role ow_a;
> SET
create table t (id serial primary key, a int); create view v as select a from t; create materialized view m as select a from t; create sequence s; create type e as enum ('x'); create table p (a int) partition by list (a);
> CREATE TABLE
> CREATE VIEW
> SELECT 0
> CREATE SEQUENCE
> CREATE TYPE
> CREATE TABLE
grant all on t, v, m, s, p to ow_b;
> GRANT
\options
create schema mine;
> ERROR 42501
\options details, notices
create extension pgcrypto;
> ERROR 42501: permission denied to create extension "pgcrypto"
>   hint: Must have CREATE privilege on current database to create this extension.
create database ow_database;
> ERROR 42501: permission denied to create database
set role ow_b;
> SET
create table u (a int);
> ERROR 42501: permission denied for schema public
create table u as select 1;
> ERROR 42501: permission denied for schema public
create view u as select 1;
> ERROR 42501: permission denied for schema public
create sequence u;
> ERROR 42501: permission denied for schema public
create type u as enum ();
> ERROR 42501: permission denied for schema public
alter table t add b int;
> ERROR 42501: must be owner of table t
alter table t rename to u;
> ERROR 42501: must be owner of table t
alter table t rename a to b;
> ERROR 42501: must be owner of table t
alter table t owner to ow_b;
> ERROR 42501: must be owner of table t
alter table t set (fillfactor = 50);
> ERROR 42501: must be owner of table t
alter index t_pkey rename to u;
> ERROR 42501: must be owner of index t_pkey
create index on t (a);
> ERROR 42501: must be owner of table t
comment on table t is 'mine';
> ERROR 42501: must be owner of table t
\options
comment on column t.a is 'mine';
> ERROR 42501
\options details, notices
drop table t;
> ERROR 42501: must be owner of table t
drop index t_pkey;
> ERROR 42501: must be owner of index t_pkey
drop view v;
> ERROR 42501: must be owner of view v
alter view v set (security_invoker);
> ERROR 42501: must be owner of view v
refresh materialized view m;
> ERROR 42501: must be owner of materialized view m
drop materialized view m;
> ERROR 42501: must be owner of materialized view m
alter sequence s restart;
> ERROR 42501: must be owner of sequence s
drop sequence s;
> ERROR 42501: must be owner of sequence s
alter type e add value 'y';
> ERROR 42501: must be owner of type e
drop type e;
> ERROR 42501: must be owner of type e
drop schema public cascade;
> ERROR 42501: must be owner of schema public
alter schema public rename to other;
> ERROR 42501: must be owner of schema public
alter schema public owner to ow_b;
> ERROR 42501: must be owner of schema public
comment on database postgres is 'mine';
> ERROR 42501: must be owner of database postgres
drop database postgres;
> ERROR 42501: must be owner of database postgres
alter database postgres owner to ow_b;
> ERROR 42501: must be owner of database postgres
truncate t restart identity;
> ERROR 42501: must be owner of sequence t_id_seq
vacuum t;
> WARNING 01000: skipping "t" --- only table or database owner can vacuum it
> VACUUM
analyze t;
> WARNING 01000: skipping "t" --- only table or database owner can analyze it
> ANALYZE
drop owned by ow_a;
> ERROR 42501: permission denied to drop objects
reassign owned by ow_a to ow_b;
> ERROR 42501: permission denied to reassign objects
reset role; grant create on schema public to ow_b; set role ow_b;
> RESET
> GRANT
> SET
create or replace view v as select 1 as a;
> ERROR 42501: must be owner of view v
create table part partition of p for values in (1);
> ERROR 42501: must be owner of table p
create table own (a int); create table own_parent (a int) partition by list (a);
> CREATE TABLE
> CREATE TABLE
alter table p attach partition own for values in (1);
> ERROR 42501: must be owner of table p
alter table own_parent attach partition t for values in (1);
> ERROR 42501: must be owner of table t
-- Handing over takes membership, and CREATE for the new owner.
set role ow_a;
> SET
alter table t owner to ow_c;
> ERROR 42501: must be member of role "ow_c"
reset role; grant ow_c to ow_a; set role ow_a;
> RESET
> GRANT ROLE
> SET
alter table t owner to ow_c;
> ERROR 42501: permission denied for schema public
reset role; grant create on schema public to ow_c; set role ow_a;
> RESET
> GRANT
> SET
alter table t owner to ow_c;
> ALTER TABLE
alter sequence t_id_seq owner to ow_a;
> ERROR 0A000: cannot change owner of sequence "t_id_seq"
>   detail: Sequence "t_id_seq" is linked to table "t".
alter index t_pkey owner to ow_a;
> WARNING 42809: cannot change owner of index "t_pkey"
>   hint: Change the ownership of the index's table, instead.
> ALTER INDEX
alter sequence s owned by t.a;
> ERROR 55000: sequence must have same owner as table it is linked to
alter table t add other serial;
> ALTER TABLE
alter view v owner to ow_c; alter materialized view m owner to ow_c; alter type e owner to ow_c;
> ALTER VIEW
> ALTER MATERIALIZED VIEW
> ALTER TYPE
reset role;
> RESET
select relname, relowner::regrole, relacl from pg_class where relnamespace = 'public'::regnamespace;
> m | ow_c | {ow_c=arwdDxt/ow_c,ow_b=arwdDxt/ow_c}
> own | ow_b | NULL
> own_parent | ow_b | NULL
> p | ow_a | {ow_a=arwdDxt/ow_a,ow_b=arwdDxt/ow_a}
> s | ow_a | {ow_a=rwU/ow_a,ow_b=rwU/ow_a}
> t | ow_c | {ow_c=arwdDxt/ow_c,ow_b=arwdDxt/ow_c}
> t_id_seq | ow_c | NULL
> t_other_seq | ow_c | NULL
> t_pkey | ow_c | NULL
> v | ow_c | {ow_c=arwdDxt/ow_c,ow_b=arwdDxt/ow_c}
select tablename, tableowner from pg_tables where schemaname = 'public';
> own | ow_b
> own_parent | ow_b
> p | ow_a
> t | ow_c
select typname, typowner::regrole from pg_type where typname in ('e', '_e', 't');
> _e | ow_c
> e | ow_c
> t | ow_c
-- The owner of a schema may drop what is in it.
create schema ow_b authorization ow_b create table inside (a int); create table ow_b.guest (a int);
> CREATE SCHEMA
> CREATE TABLE
select tablename, tableowner from pg_tables where schemaname = 'ow_b';
> guest | postgres
> inside | ow_b
set role ow_b;
> SET
select current_schemas(false);
> {ow_b,public}
alter table guest add b int;
> ERROR 42501: must be owner of table guest
drop table guest;
> DROP TABLE
alter table own set schema ow_b;
> ALTER TABLE
reset role;
> RESET
drop role ow_b;
> ERROR 2BP01: role "ow_b" cannot be dropped because some objects depend on it
>   detail: privileges for schema public
> privileges for table t
> privileges for view v
> privileges for materialized view m
> privileges for sequence s
> privileges for table p
> owner of table ow_b.own
> owner of table own_parent
> owner of schema ow_b
> owner of table ow_b.inside
reassign owned by ow_b to ow_a;
> REASSIGN OWNED
select tablename, tableowner from pg_tables where schemaname = 'ow_b';
> inside | ow_a
> own | ow_a
drop role ow_b;
> ERROR 2BP01: role "ow_b" cannot be dropped because some objects depend on it
>   detail: privileges for schema public
> privileges for table t
> privileges for view v
> privileges for materialized view m
> privileges for sequence s
> privileges for table p
drop owned by ow_b; drop role ow_b;
> DROP OWNED
> DROP ROLE
drop owned by postgres;
> ERROR 2BP01: cannot drop objects owned by role postgres because they are required by the database system
-- Databases.
set role ow_c;
> SET
create database ow_database owner ow_a;
> ERROR 42501: must be member of role "ow_a"
create database ow_database;
> CREATE DATABASE
revoke connect on database ow_database from public; grant create on database ow_database to ow_a;
> REVOKE
> GRANT
select datdba::regrole, datacl from pg_database where datname = 'ow_database';
> ow_c | {=T/ow_c,ow_c=CTc/ow_c,ow_a=C/ow_c}
reset role;
> RESET
alter database ow_database owner to ow_a;
> ALTER DATABASE
select datdba::regrole, datacl from pg_database where datname = 'ow_database';
> ow_a | {=T/ow_a,ow_a=CTc/ow_a}
set role ow_a;
> SET
drop database ow_database;
> DROP DATABASE
reset role;
> RESET
drop owned by ow_a, ow_c;
> DROP OWNED
select count(*) from pg_class where relnamespace = 'public'::regnamespace;
> 0
drop role ow_a, ow_c;
> DROP ROLE
