-- When a snapshot is taken, and what outlives it.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

-- At the first statement, not at BEGIN.
c1: begin isolation level repeatable read;
> BEGIN
update t set n = 11 where id = 1;
> UPDATE 1
c1: select * from t;
> 1 | 11
> 2 | 20
> 3 | 30
delete from t where id = 1; update t set n = 21 where id = 2; insert into t values (4, 40);
> DELETE 1
> UPDATE 1
> INSERT 0 1
insert into t values (1, 12);
> INSERT 0 1
c1: select * from t;
> 1 | 11
> 2 | 20
> 3 | 30
c1: select n from t where id = 1;
> 11
c1: select n from t where id = 4;
> SELECT 0

-- Own writes lie on top of the snapshot.
c1: update t set n = n + 1 where id = 3; insert into t values (5, 50);
> UPDATE 1
> INSERT 0 1
c1: select count(*), sum(n) from t;
> 4 | 112
c1: commit;
> COMMIT
c1: select * from t;
> 1 | 12
> 2 | 21
> 3 | 31
> 4 | 40
> 5 | 50

-- The level is fixed by the first query.
c1: begin; set transaction isolation level serializable; show transaction_isolation;
> BEGIN
> SET
> serializable
> SHOW
c1: select 1 from t where id = 1;
> 1
c1: set transaction isolation level read committed;
> ERROR 25001
c1: rollback;
> ROLLBACK
c1: set default_transaction_isolation = 'repeatable read';
> SET
c1: begin; select n from t where id = 2;
> BEGIN
> 21
update t set n = 22 where id = 2;
> UPDATE 1
c1: select n from t where id = 2;
> 21
c1: commit;
> COMMIT

-- Serializable writers of different tables do not get in each other's way.
create table u (id int primary key);
> CREATE TABLE
c1: begin isolation level serializable; update t set n = 0 where id = 1;
> BEGIN
> UPDATE 1
c2: begin isolation level serializable; insert into u values (1); select * from u;
> BEGIN
> INSERT 0 1
> 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
