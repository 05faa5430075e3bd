-- G2, anti-dependency cycle: each transaction adds a row that the other's predicate would have matched.
-- Only SERIALIZABLE refuses it.
create table t (id int primary key, n int);
> CREATE TABLE

-- READ COMMITTED: a scan
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 0
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select count(*) from t where n % 3 = 0;
> 0
c2: select count(*) from t where n % 3 = 0;
> 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 42);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30
> 4 | 42

-- READ COMMITTED: a key that was absent
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 4
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select n from t where id = 4;
> SELECT 0
c2: select n from t where id = 3;
> SELECT 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 40);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30
> 4 | 40

-- READ COMMITTED: an update moves a row into the predicate
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 4
> INSERT 0 2
c1: begin isolation level read committed;
> BEGIN
c2: begin isolation level read committed;
> BEGIN
c1: select id from t where n > 100;
> SELECT 0
c2: select id from t where n > 100;
> SELECT 0
c1: update t set n = 101 where id = 1;
> UPDATE 1
c2: update t set n = 102 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 101
> 2 | 102

-- REPEATABLE READ: a scan
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select count(*) from t where n % 3 = 0;
> 0
c2: select count(*) from t where n % 3 = 0;
> 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 42);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30
> 4 | 42

-- REPEATABLE READ: a key that was absent
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 4
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select n from t where id = 4;
> SELECT 0
c2: select n from t where id = 3;
> SELECT 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 40);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30
> 4 | 40

-- REPEATABLE READ: an update moves a row into the predicate
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 4
> INSERT 0 2
c1: begin isolation level repeatable read;
> BEGIN
c2: begin isolation level repeatable read;
> BEGIN
c1: select id from t where n > 100;
> SELECT 0
c2: select id from t where n > 100;
> SELECT 0
c1: update t set n = 101 where id = 1;
> UPDATE 1
c2: update t set n = 102 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> COMMIT
select * from t;
> 1 | 101
> 2 | 102

-- SERIALIZABLE: a scan
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 2
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select count(*) from t where n % 3 = 0;
> 0
c2: select count(*) from t where n % 3 = 0;
> 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 42);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30

-- SERIALIZABLE: a key that was absent
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 3
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select n from t where id = 4;
> SELECT 0
c2: select n from t where id = 3;
> SELECT 0
c1: insert into t values (3, 30);
> INSERT 0 1
c2: insert into t values (4, 40);
> INSERT 0 1
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30

-- SERIALIZABLE: an update moves a row into the predicate
delete from t; insert into t values (1, 10), (2, 20);
> DELETE 3
> INSERT 0 2
c1: begin isolation level serializable;
> BEGIN
c2: begin isolation level serializable;
> BEGIN
c1: select id from t where n > 100;
> SELECT 0
c2: select id from t where n > 100;
> SELECT 0
c1: update t set n = 101 where id = 1;
> UPDATE 1
c2: update t set n = 102 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2: commit;
> ERROR 40001
select * from t;
> 1 | 101
> 2 | 20
