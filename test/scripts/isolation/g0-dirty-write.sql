-- G0, dirty write: two transactions' writes to the same rows must not interleave. No level allows it.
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
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: update t set n = 21 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2> UPDATE 1
c2: update t set n = 22 where id = 2;
> UPDATE 1
c2: commit;
> COMMIT
select * from t;
> 1 | 12
> 2 | 22

-- REPEATABLE READ
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: update t set n = 21 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2> ERROR 40001
c2: update t set n = 22 where id = 2;
> ERROR 25P02
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 21

-- SERIALIZABLE
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set n = 12 where id = 1;
> (waiting)
c1: update t set n = 21 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2> ERROR 40001
c2: update t set n = 22 where id = 2;
> ERROR 25P02
c2: commit;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 21
