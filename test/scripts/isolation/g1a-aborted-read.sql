-- G1a, aborted read: nobody sees what a transaction wrote and then rolled back. No level allows it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: update t set n = 101 where id = 1; delete from t where id = 2; insert into t values (3, 30);
> UPDATE 1
> DELETE 1
> INSERT 0 1
c2: select * from t;
> 1 | 10
> 2 | 20
c2: select * from t where id = 3;
> SELECT 0
c1: rollback;
> ROLLBACK
c2: select * from t;
> 1 | 10
> 2 | 20
c2: commit;
> COMMIT

-- REPEATABLE READ
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: update t set n = 101 where id = 1; delete from t where id = 2; insert into t values (3, 30);
> UPDATE 1
> DELETE 1
> INSERT 0 1
c2: select * from t;
> 1 | 10
> 2 | 20
c2: select * from t where id = 3;
> SELECT 0
c1: rollback;
> ROLLBACK
c2: select * from t;
> 1 | 10
> 2 | 20
c2: commit;
> COMMIT

-- SERIALIZABLE
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: update t set n = 101 where id = 1; delete from t where id = 2; insert into t values (3, 30);
> UPDATE 1
> DELETE 1
> INSERT 0 1
c2: select * from t;
> 1 | 10
> 2 | 20
c2: select * from t where id = 3;
> SELECT 0
c1: rollback;
> ROLLBACK
c2: select * from t;
> 1 | 10
> 2 | 20
c2: commit;
> COMMIT
