-- Changes to roles and privileges beside other transactions.
create role co_a; create role co_b; create table t (a int); grant create on schema public to public;
> CREATE ROLE
> CREATE ROLE
> CREATE TABLE
> GRANT
-- GRANT does not wait for those who use the table.
c1: begin; insert into t values (1);
> BEGIN
> INSERT 0 1
grant select on t to co_a;
> GRANT
c1: commit;
> COMMIT
-- Of two at once neither is lost, where PostgreSQL fails the second.
c1: begin; grant insert on t to co_a;
> BEGIN
> GRANT
c2: [own] grant insert on t to co_b;
> (waiting)
c1: [own] commit;
> COMMIT
c2> GRANT
[own] select relacl from pg_class where relname = 't';
> {postgres=arwdDxt/postgres,co_a=ar/postgres,co_b=a/postgres}
c1: rollback; revoke all on t from co_a, co_b;
> ROLLBACK
> REVOKE
-- A role cannot go while it is gaining an object or a privilege.
c1: begin; set local role co_a; create table u (a int);
> BEGIN
> SET
> CREATE TABLE
c2: drop role co_a;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 2BP01
c1: begin; drop role co_b;
> BEGIN
> DROP ROLE
c2: grant select on t to co_b;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 42704
drop table u; drop role co_a;
> DROP TABLE
> DROP ROLE
