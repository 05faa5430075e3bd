-- G-single, read skew: a transaction sees one row before and another after the same commit.
-- Only READ COMMITTED allows it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED: by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: select n from t where id = 2;
> 18
c1: select sum(n) from t where n % 5 = 0;
> NULL
c1: commit;
> COMMIT

-- READ COMMITTED: through a delete
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: delete from t where n = 20;
> DELETE 0
c1: commit;
> COMMIT

-- REPEATABLE READ: by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: select n from t where id = 2;
> 20
c1: select sum(n) from t where n % 5 = 0;
> 30
c1: commit;
> COMMIT

-- REPEATABLE READ: through a delete
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: delete from t where n = 20;
> ERROR 40001
c1: commit;
> ROLLBACK

-- SERIALIZABLE: by key
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: select n from t where id = 2;
> 20
c1: select sum(n) from t where n % 5 = 0;
> 30
c1: commit;
> COMMIT

-- SERIALIZABLE: through a delete
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c1: select n from t where id = 1;
> 10
c2: update t set n = 12 where id = 1; update t set n = 18 where id = 2;
> UPDATE 1
> UPDATE 1
c1: delete from t where n = 20;
> ERROR 40001
c1: commit;
> ROLLBACK
