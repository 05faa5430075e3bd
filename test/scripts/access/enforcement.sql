-- What each statement needs.
\options details
create role en_user; create role en_maker;
> CREATE ROLE
> CREATE ROLE
create table t (id int primary key, secret text, n int check (n < 10)); insert into t values (1, 'hidden', 1), (2, '2', 2);
> CREATE TABLE
> INSERT 0 2
c1: set role en_user;
> SET
c1: select * from t;
> ERROR 42501: permission denied for table t
c1: select count(*) from t;
> ERROR 42501: permission denied for table t
c1: select 1 where exists (select from t);
> ERROR 42501: permission denied for table t
c1: select * from t where false;
> ERROR 42501: permission denied for table t
c1: with w as (delete from t returning 1) select 1;
> ERROR 42501: permission denied for table t
c1: explain select * from t;
> ERROR 42501: permission denied for table t
c1: copy t to stdout;
> ERROR 42501: permission denied for table t
c1: copy (select * from t) to stdout;
> ERROR 42501: permission denied for table t
c1: create temp table own as select * from t;
> ERROR 42501: permission denied for table t
c1: create temp table own (like t);
> ERROR 42501: permission denied for table t
c1: begin; declare c cursor for select * from t;
> BEGIN
> ERROR 42501: permission denied for table t
c1: rollback; begin; lock t in access share mode;
> ROLLBACK
> BEGIN
> ERROR 42501: permission denied for table t
c1: rollback; prepare p as select id from t where id = 1;
> ROLLBACK
> PREPARE
c1: execute p;
> ERROR 42501: permission denied for table t
-- A plan that another role has cached is of no use, and a REVOKE holds at once, where PostgreSQL may wait for the next lock.
select id from t where id = 1;
> 1
c1: select id from t where id = 1;
> ERROR 42501: permission denied for table t
grant select on t to en_user;
> GRANT
c1: begin isolation level repeatable read; execute p;
> BEGIN
> 1
revoke select on t from en_user;
> REVOKE
c1: [own] execute p;
> ERROR 42501: permission denied for table t
c1: rollback;
> ROLLBACK
grant select on t to en_user;
> GRANT
c1: select id from t where id = 1;
> 1
c1: copy t to stdout;
> 1	hidden	1
> 2	2	2
> COPY 2
c1: select id from t for update;
> ERROR 42501: permission denied for table t
c1: insert into t values (3);
> ERROR 42501: permission denied for table t
c1: update t set n = 1 where id = 1;
> ERROR 42501: permission denied for table t
c1: delete from t;
> ERROR 42501: permission denied for table t
c1: truncate t;
> ERROR 42501: permission denied for table t
c1: copy t from stdin;
\.
> ERROR 42501: permission denied for table t
c1: merge into t using (select 1 as id) s on t.id = s.id when matched then delete;
> ERROR 42501: permission denied for table t
c1: begin; lock t in access share mode; lock t in row exclusive mode;
> BEGIN
> LOCK TABLE
> ERROR 42501: permission denied for table t
c1: rollback; begin; lock t;
> ROLLBACK
> BEGIN
> ERROR 42501: permission denied for table t
c1: rollback;
> ROLLBACK
-- Writing without reading.
revoke select on t from en_user; grant insert, update, delete on t to en_user;
> REVOKE
> GRANT
c1: insert into t values (3) on conflict do nothing;
> INSERT 0 1
c1: insert into t values (4) returning 1;
> 1
> INSERT 0 1
c1: insert into t values (5) returning id;
> ERROR 42501: permission denied for table t
c1: insert into t values (5) returning t;
> ERROR 42501: permission denied for table t
c1: insert into t values (1) on conflict (id) do nothing;
> ERROR 42501: permission denied for table t
c1: insert into t values (1) on conflict (id) do update set n = 1;
> ERROR 42501: permission denied for table t
c1: update t set n = 3;
> UPDATE 4
c1: update t set n = n + 1;
> ERROR 42501: permission denied for table t
c1: update t set n = 3 where secret like 'h%';
> ERROR 42501: permission denied for table t
c1: update t set n = (select length(secret));
> ERROR 42501: permission denied for table t
c1: delete from t where id = 1;
> ERROR 42501: permission denied for table t
c1: delete from t using (select 1 as one) o where one = 2;
> DELETE 0
c1: merge into t using (select 1 as id) s on t.id = s.id when matched then delete;
> ERROR 42501: permission denied for table t
c1: [own] update t set n = 10;
> ERROR 23514: new row for relation "t" violates check constraint "t_n_check"
>   table: t
>   constraint: t_n_check
c1: insert into t values (1);
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
>   table: t
>   constraint: t_pkey
c1: copy t (id) from stdin;
6
\.
> COPY 1
revoke all on t from en_user; grant select, insert on t to en_user;
> REVOKE
> GRANT
c1: insert into t values (1) on conflict (id) do update set n = 1;
> ERROR 42501: permission denied for table t
revoke all on t from en_user;
> REVOKE
-- A view reads with its owner's rights, unless it asks for its user's.
grant create on schema public to en_maker;
> GRANT
create view v as select id from t where id < 3; create view invoked with (security_invoker) as select id from t; create view over_invoked as select * from invoked;
> CREATE VIEW
> CREATE VIEW
> CREATE VIEW
c1: select * from v;
> ERROR 42501: permission denied for view v
grant select on v, invoked, over_invoked to en_user, en_maker;
> GRANT
c1: select * from v;
> 1
> 2
c1: select * from v, t;
> ERROR 42501: permission denied for table t
c1: select * from invoked;
> ERROR 42501: permission denied for table t
c1: select * from over_invoked;
> ERROR 42501: permission denied for table t
c2: set role en_maker; create view theirs as select secret from t where id = 1; create view stacked as select * from v; grant select on theirs, stacked to en_user;
> SET
> CREATE VIEW
> CREATE VIEW
> GRANT
c1: select * from stacked;
> 1
> 2
c1: select * from theirs;
> ERROR 42501: permission denied for table t
select * from theirs;
> ERROR 42501: permission denied for table t
grant select on t to en_maker;
> GRANT
c1: select * from theirs;
> hidden
c2: create materialized view m as select secret, current_user from t where id = 1; grant select on m to en_user;
> SELECT 1
> GRANT
refresh materialized view m;
> REFRESH MATERIALIZED VIEW
c1: select * from m;
> hidden | en_maker
revoke select on t from en_maker;
> REVOKE
c1: select * from theirs;
> ERROR 42501: permission denied for table t
refresh materialized view m;
> ERROR 42501: permission denied for table t
c2: create materialized view sly as select set_config('role', 'postgres', false) with no data;
> CREATE MATERIALIZED VIEW
refresh materialized view sly;
> ERROR 42501: cannot set parameter "role" within security-restricted operation
select current_user;
> postgres
create view barrier with (security_barrier) as select id, secret from t where id in (select 2 from pg_database); grant select on barrier to en_user;
> CREATE VIEW
> GRANT
c1: select id from barrier where secret::int > 0;
> 2
-- Schemas.
create schema closed; create table closed.u (a int); grant select on closed.u to en_user; create view through as select * from closed.u; grant select on through to en_user;
> CREATE SCHEMA
> CREATE TABLE
> GRANT
> CREATE VIEW
> GRANT
c1: select * from closed.u;
> ERROR 42501: permission denied for schema closed
c1: select * from closed.absent;
> ERROR 42501: permission denied for schema closed
c1: select 'closed.u'::regclass;
> ERROR 42501: permission denied for schema closed
c1: select * from through;
> SELECT 0
c1: set search_path = closed, public; select current_schemas(false);
> SET
> {public}
c1: select * from u;
> ERROR 42P01: relation "u" does not exist
grant usage on schema closed to en_user;
> GRANT
c1: select * from u;
> SELECT 0
c1: create table w (a int);
> ERROR 42501: permission denied for schema closed
-- Partitions are reached through their parent.
create table p (a int) partition by list (a); create table p1 partition of p for values in (1); grant select, insert, truncate on p to en_user;
> CREATE TABLE
> CREATE TABLE
> GRANT
c1: insert into p values (1); select * from p;
> INSERT 0 1
> 1
c1: select * from p1;
> ERROR 42501: permission denied for table p1
c1: insert into p1 values (1);
> ERROR 42501: permission denied for table p1
c1: truncate p;
> TRUNCATE TABLE
-- Foreign keys take REFERENCES to declare, and nothing to enforce.
c2: create table child (id int references t on delete cascade);
> ERROR 42501: permission denied for table t
grant references on t to en_maker;
> GRANT
c2: create table child (id int references t on delete cascade); insert into child values (2);
> CREATE TABLE
> INSERT 0 1
c2: insert into child values (99);
> ERROR 23503: insert or update on table "child" violates foreign key constraint "child_id_fkey"
>   detail: Key (id)=(99) is not present in table "t".
>   table: child
>   constraint: child_id_fkey
grant select, delete, truncate on t to en_user;
> GRANT
c1: truncate t cascade;
> ERROR 42501: permission denied for table child
c1: delete from t where id = 2;
> DELETE 1
select count(*) from child;
> 0
-- Sequences.
create table counted (a serial, b int generated always as identity); grant insert on counted to en_user;
> CREATE TABLE
> GRANT
c1: insert into counted default values;
> ERROR 42501: permission denied for sequence counted_a_seq
c1: insert into counted (a) values (1);
> INSERT 0 1
c1: select nextval('counted_a_seq');
> ERROR 42501: permission denied for sequence counted_a_seq
c1: select last_value from counted_a_seq;
> ERROR 42501: permission denied for sequence counted_a_seq
c1: select setval('counted_b_seq', 9);
> ERROR 42501: permission denied for sequence counted_b_seq
grant usage on counted_a_seq to en_user;
> GRANT
c1: insert into counted default values; select currval('counted_a_seq'), lastval() > 0;
> INSERT 0 1
> ERROR 42501: permission denied for sequence counted_b_seq
c1: select setval('counted_a_seq', 9);
> ERROR 42501: permission denied for sequence counted_a_seq
c1: select sequencename, last_value from pg_sequences;
> counted_a_seq | 1
> counted_b_seq | NULL
revoke usage on counted_a_seq from en_user;
> REVOKE
c1: select nextval('counted_a_seq');
> ERROR 42501: permission denied for sequence counted_a_seq
c1: select currval('counted_a_seq');
> ERROR 42501: permission denied for sequence counted_a_seq
c1: select sequencename, last_value from pg_sequences;
> counted_a_seq | NULL
> counted_b_seq | NULL
c1: create temp table own (a serial); insert into own default values; drop table own;
> CREATE TABLE
> INSERT 0 1
> DROP TABLE
c1: reset role;
> RESET
c2: reset role;
> RESET
drop owned by en_user, en_maker; drop role en_user, en_maker;
> DROP OWNED
> DROP ROLE
