\options message
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20);
> INSERT 0 2
begin;
> BEGIN
truncate t;
> TRUNCATE TABLE
insert into t values (1, 11);
> INSERT 0 1
savepoint s;
> SAVEPOINT
alter table t add note text default 'new', drop n;
> ALTER TABLE
create unique index on t (note);
> CREATE INDEX
select * from t;
> 1 | new
drop table t;
> DROP TABLE
create table t (other text);
> CREATE TABLE
select * from t;
> SELECT 0
rollback to s;
> ROLLBACK
insert into t values (3, 33);
> INSERT 0 1
select * from t;
> 1 | 11
> 3 | 33
rollback;
> ROLLBACK
insert into t values (4, 40);
> INSERT 0 1
select * from t;
> 1 | 10
> 2 | 20
> 4 | 40

-- A statement that waited for DDL uses the new definition.
c1: begin; alter table t add m int default 5;
> BEGIN
> ALTER TABLE
c2: select * from t;
> (waiting)
c1: commit;
> COMMIT
c2> 1 | 10 | 5
c2> 2 | 20 | 5
c2> 4 | 40 | 5
c1: begin; alter table t rename to old; create table t (id int);
> BEGIN
> ALTER TABLE
> CREATE TABLE
c2: insert into t values (9);
> (waiting)
c1: commit;
> COMMIT
c2> INSERT 0 1
select * from t;
> 9
c1: begin; drop table t;
> BEGIN
> DROP TABLE
c2: truncate t;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 42P01: relation "t" does not exist

-- Two transactions want one name.
c1: begin; create table u (a int);
> BEGIN
> CREATE TABLE
c2: select * from u;
> ERROR 42P01: relation "u" does not exist
c2: create table u (b int);
> (waiting)
c1: rollback;
> ROLLBACK
c2> CREATE TABLE
select * from u;
> SELECT 0

c1: begin; lock old in share mode;
> BEGIN
> LOCK TABLE
c2: begin; lock old in row exclusive mode nowait;
> BEGIN
> ERROR 55P03: could not obtain lock on relation "old"
c2: rollback;
> ROLLBACK
c2: update old set n = 0;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 3
lock old;
> ERROR 25P01: LOCK TABLE can only be used in transaction blocks

begin read only;
> BEGIN
insert into old values (5);
> ERROR 25006: cannot execute INSERT in a read-only transaction
rollback;
> ROLLBACK
begin read only; select * from old for update;
> BEGIN
> ERROR 25006: cannot execute SELECT FOR UPDATE in a read-only transaction
rollback;
> ROLLBACK
begin read only; create table v (a int);
> BEGIN
> ERROR 25006: cannot execute CREATE TABLE in a read-only transaction
rollback;
> ROLLBACK
begin read only; truncate old;
> BEGIN
> ERROR 25006: cannot execute TRUNCATE TABLE in a read-only transaction
rollback;
> ROLLBACK
begin; vacuum old;
> BEGIN
> ERROR 25001: VACUUM cannot run inside a transaction block
rollback;
> ROLLBACK
begin; create database nested;
> BEGIN
> ERROR 25001: CREATE DATABASE cannot run inside a transaction block
rollback;
> ROLLBACK
