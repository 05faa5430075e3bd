-- PMP, predicate many preceders: a predicate matches other rows later in the transaction.
-- Only READ COMMITTED allows it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED: a predicate that reads
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c1: select * from t where n = 30;
> SELECT 0
c2: insert into t values (3, 30);
> INSERT 0 1
c1: select * from t where n % 3 = 0;
> 3 | 30
c1: commit;
> COMMIT

-- READ COMMITTED: a predicate that writes
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 3
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: update t set n = n + 10;
> UPDATE 2
c2: delete from t where n = 20;
> (waiting)
c1: commit;
> COMMIT
c2> DELETE 0
c2: select * from t where n = 20;
> 1 | 20
c2: commit;
> COMMIT

-- REPEATABLE READ: a predicate that reads
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c1: select * from t where n = 30;
> SELECT 0
c2: insert into t values (3, 30);
> INSERT 0 1
c1: select * from t where n % 3 = 0;
> SELECT 0
c1: commit;
> COMMIT

-- REPEATABLE READ: a predicate that writes
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 3
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: update t set n = n + 10;
> UPDATE 2
c2: delete from t where n = 20;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c2: select * from t where n = 20;
> ERROR 25P02
c2: commit;
> ROLLBACK

-- SERIALIZABLE: a predicate that reads
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c1: select * from t where n = 30;
> SELECT 0
c2: insert into t values (3, 30);
> INSERT 0 1
c1: select * from t where n % 3 = 0;
> SELECT 0
c1: commit;
> COMMIT

-- SERIALIZABLE: a predicate that writes
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 3
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: update t set n = n + 10;
> UPDATE 2
c2: delete from t where n = 20;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c2: select * from t where n = 20;
> ERROR 25P02
c2: commit;
> ROLLBACK
