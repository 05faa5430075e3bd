-- OTV, observed transaction vanishes: whoever saw part of a transaction sees all of it. No level allows it.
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
c3: begin isolation level read committed;
> BEGIN
c1: update t set n = 11 where id = 1; update t set n = 19 where id = 2;
> UPDATE 1
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 1
c3: select n from t where id = 1;
> 11
c2: update t set n = 18 where id = 2;
> UPDATE 1
c3: select n from t where id = 2;
> 19
c2: commit;
> COMMIT
c3: select * from t;
> 1 | 12
> 2 | 18
c3: commit;
> COMMIT

-- REPEATABLE READ
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c3: begin isolation level repeatable read;
> BEGIN
c1: update t set n = 11 where id = 1; update t set n = 19 where id = 2;
> UPDATE 1
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c3: select n from t where id = 1;
> 11
c2: update t set n = 18 where id = 2;
> ERROR 25P02
c3: select n from t where id = 2;
> 19
c2: commit;
> ROLLBACK
c3: select * from t;
> 1 | 11
> 2 | 19
c3: commit;
> COMMIT

-- SERIALIZABLE
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c3: begin isolation level serializable;
> BEGIN
c1: update t set n = 11 where id = 1; update t set n = 19 where id = 2;
> UPDATE 1
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c3: select n from t where id = 1;
> 11
c2: update t set n = 18 where id = 2;
> ERROR 25P02
c3: select n from t where id = 2;
> 19
c2: commit;
> ROLLBACK
c3: select * from t;
> 1 | 11
> 2 | 19
c3: commit;
> COMMIT
