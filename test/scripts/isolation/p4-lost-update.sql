-- P4, lost update: a write overwrites one that was made after its read. Only READ COMMITTED allows it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED: the first writer is still open
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 20

-- READ COMMITTED: the first writer has committed
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c2: begin isolation level read committed;
> BEGIN
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 20

-- READ COMMITTED: the first writer rolls back, so nothing is lost
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = n + 2 where id = 1;
> (waiting)
c1: rollback;
> ROLLBACK
c2> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 20

-- REPEATABLE READ: the first writer is still open
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20

-- REPEATABLE READ: the first writer has committed
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c2: begin isolation level repeatable read;
> BEGIN
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> ERROR 40001
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20

-- REPEATABLE READ: the first writer rolls back, so nothing is lost
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = n + 2 where id = 1;
> (waiting)
c1: rollback;
> ROLLBACK
c2> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 20

-- SERIALIZABLE: the first writer is still open
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20

-- SERIALIZABLE: the first writer has committed
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c2: begin isolation level serializable;
> BEGIN
c2: select n from t where id = 1;
> 10
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> ERROR 40001
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20

-- SERIALIZABLE: the first writer rolls back, so nothing is lost
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = n + 2 where id = 1;
> (waiting)
c1: rollback;
> ROLLBACK
c2> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 20
