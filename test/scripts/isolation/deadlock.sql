-- The transaction that closes a cycle of waits fails, and the others go on.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

-- Rows.
c1: begin; update t set n = 11 where id = 1;
> BEGIN
> UPDATE 1
c2: begin; update t set n = 22 where id = 2;
> BEGIN
> UPDATE 1
c1: update t set n = 21 where id = 2;
> (waiting)
c2: [message] update t set n = 12 where id = 1;
> ERROR 40P01: deadlock detected
c1> UPDATE 1
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT
select * from t;
> 1 | 11
> 2 | 21
> 3 | 30

-- Three transactions.
c1: begin; delete from t where id = 1;
> BEGIN
> DELETE 1
c2: begin; delete from t where id = 2;
> BEGIN
> DELETE 1
c3: begin; delete from t where id = 3;
> BEGIN
> DELETE 1
c1: delete from t where id = 2;
> (waiting)
c2: delete from t where id = 3;
> (waiting)
c3: delete from t where id = 1;
> ERROR 40P01
c2> DELETE 1
c3: rollback;
> ROLLBACK
c2: rollback;
> ROLLBACK
c1> DELETE 1
c1: rollback;
> ROLLBACK

-- Keys.
c1: begin; insert into t values (4, 40);
> BEGIN
> INSERT 0 1
c2: begin; insert into t values (5, 50);
> BEGIN
> INSERT 0 1
c1: insert into t values (5, 51);
> (waiting)
c2: insert into t values (4, 41);
> ERROR 40P01
c1> INSERT 0 1
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

-- Two sharers both want to write.
c1: begin; select id from t where id = 1 for share;
> BEGIN
> 1
c2: begin; select id from t where id = 1 for share;
> BEGIN
> 1
c1: update t set n = 1 where id = 1;
> (waiting)
c2: update t set n = 2 where id = 1;
> ERROR 40P01
c1> UPDATE 1
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

-- Two readers both want the table.
c1: begin; select count(*) from t;
> BEGIN
> 5
c2: begin; select count(*) from t;
> BEGIN
> 5
c1: lock table t;
> (waiting)
c2: lock table t;
> ERROR 40P01
c1> LOCK TABLE
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT

-- A row and an advisory lock.
c1: begin; update t set n = 0 where id = 1;
> BEGIN
> UPDATE 1
c2: begin; select pg_advisory_xact_lock(1);
> BEGIN
> ""
c1: select pg_advisory_xact_lock(1);
> (waiting)
c2: update t set n = 5 where id = 1;
> ERROR 40P01
c1> ""
c2: rollback;
> ROLLBACK
c1: commit;
> COMMIT
select * from t;
> 1 | 0
> 2 | 21
> 3 | 30
> 4 | 40
> 5 | 51
