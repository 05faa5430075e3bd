-- G1c, circular information flow: two transactions cannot each see the other's write. No level allows it.
-- Each missing the other's write is write skew, which only SERIALIZABLE refuses.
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
c2: update t set n = 22 where id = 2;
> UPDATE 1
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 11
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
c2: update t set n = 22 where id = 2;
> UPDATE 1
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 11
> 2 | 22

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
c2: update t set n = 22 where id = 2;
> UPDATE 1
c1: select n from t where id = 2;
> 20
c2: select n from t where id = 1;
> 10
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 1 | 11
> 2 | 20
