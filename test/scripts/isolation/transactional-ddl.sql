-- DDL commits and rolls back with its transaction.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; create table u (id int primary key); insert into u values (1);
> BEGIN
> CREATE TABLE
> INSERT 0 1
c2: select * from u;
> ERROR 42P01
c1: rollback;
> ROLLBACK
c1: select * from u;
> ERROR 42P01
c1: begin; create table u (name text); insert into u values ('a');
> BEGIN
> CREATE TABLE
> INSERT 0 1
c1: commit;
> COMMIT
c2: select * from u;
> a

-- Readers wait for a DROP or TRUNCATE, and see its outcome.
c1: begin; drop table u;
> BEGIN
> DROP TABLE
c2: select * from u;
> (waiting)
c1: rollback;
> ROLLBACK
c2> a
c1: begin; drop table u; create table u (a int, b int); insert into u values (1, 2);
> BEGIN
> DROP TABLE
> CREATE TABLE
> INSERT 0 1
c2: select * from u;
> (waiting)
c1: commit;
> COMMIT
c2> 1 | 2
c1: begin; truncate t; insert into t values (1, 11);
> BEGIN
> TRUNCATE TABLE
> INSERT 0 1
c2: select * from t;
> (waiting)
c1: rollback;
> ROLLBACK
c2> 1 | 10
c2> 2 | 20
c2> 3 | 30

-- DROP waits for readers.
c1: begin; select count(*) from u;
> BEGIN
> 1
c2: drop table u;
> (waiting)
c1: select count(*) from u;
> 1
c1: commit;
> COMMIT
c2> DROP TABLE
c1: select count(*) from u;
> ERROR 42P01

-- A key waits for writers, and is checked against what they commit.
create table v (id int not null); insert into v values (1);
> CREATE TABLE
> INSERT 0 1
c1: begin; insert into v values (1);
> BEGIN
> INSERT 0 1
c2: alter table v add primary key (id);
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23505
c1: begin; delete from v; insert into v values (1); alter table v add primary key (id);
> BEGIN
> DELETE 2
> INSERT 0 1
> ALTER TABLE
c1: savepoint s;
> SAVEPOINT
c1: insert into v values (1);
> ERROR 23505
c1: rollback;
> ROLLBACK
insert into v values (1);
> INSERT 0 1
select count(*) from v;
> 3

-- Savepoints.
begin; savepoint s; drop table t; create table w as select 1 as one; rollback to s; commit;
> BEGIN
> SAVEPOINT
> DROP TABLE
> SELECT 1
> ROLLBACK
> COMMIT
select count(*) from t;
> 3
select * from w;
> ERROR 42P01
