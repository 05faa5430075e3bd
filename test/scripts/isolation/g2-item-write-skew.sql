-- G2-item, write skew: each transaction changes a row that the other has read. Only SERIALIZABLE refuses it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED: updates
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c2: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c1: update t set n = 0 where id = 1;
> UPDATE 1
c2: update t set n = 0 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 0
> 2 | 0

-- READ COMMITTED: deletes, after reading by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: delete from t where id = 1;
> DELETE 1
c2: delete from t where id = 2;
> DELETE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> SELECT 0

-- REPEATABLE READ: updates
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c2: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c1: update t set n = 0 where id = 1;
> UPDATE 1
c2: update t set n = 0 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 0
> 2 | 0

-- REPEATABLE READ: deletes, after reading by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: delete from t where id = 1;
> DELETE 1
c2: delete from t where id = 2;
> DELETE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> SELECT 0

-- SERIALIZABLE: updates
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c2: select * from t where id in (1, 2);
> 1 | 10
> 2 | 20
c1: update t set n = 0 where id = 1;
> UPDATE 1
c2: update t set n = 0 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 1 | 0
> 2 | 20

-- SERIALIZABLE: deletes, after reading by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: delete from t where id = 1;
> DELETE 1
c2: delete from t where id = 2;
> DELETE 1
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 2 | 20
