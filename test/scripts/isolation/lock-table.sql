-- LOCK TABLE: each mode against the strongest that it admits and the weakest that it keeps out.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

lock table t;
> ERROR 25P01

c1: begin; lock t in access share mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in exclusive mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in access exclusive mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in row share mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in share row exclusive mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in exclusive mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in row exclusive mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in share update exclusive mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in share mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in share update exclusive mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in row exclusive mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in share update exclusive mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in share mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in row exclusive mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c2: begin; lock t in share mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in share row exclusive mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in row share mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in row exclusive mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in exclusive mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in access share mode nowait;
> BEGIN
> LOCK TABLE
c2: rollback;
> ROLLBACK
c2: begin; lock t in row share mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

c1: begin; lock t in access exclusive mode;
> BEGIN
> LOCK TABLE
c2: begin; lock t in access share mode nowait;
> BEGIN
> ERROR 55P03
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT


-- Statements take these locks too. One that waited reads what was committed meanwhile.
c1: begin; lock table t in share mode;
> BEGIN
> LOCK TABLE
c2: select count(*) from t;
> 3
c2: insert into t values (4, 40);
> (waiting)
c1: commit;
> COMMIT
c2> INSERT 0 1
c1: begin; lock table t; delete from t where id = 1;
> BEGIN
> LOCK TABLE
> DELETE 1
c2: select count(*) from t;
> (waiting)
c1: commit;
> COMMIT
c2> 3

-- A reader queues behind a waiting exclusive lock, but one that already holds the table does not.
c1: begin; select count(*) from t;
> BEGIN
> 3
c2: begin; lock table t;
> (waiting)
c3: select count(*) from t;
> (waiting)
c1: update t set n = 0 where id = 2;
> UPDATE 1
c1: commit;
> COMMIT
c2> BEGIN
c2> LOCK TABLE
c2: commit;
> COMMIT
c3> 3
