-- Rolling back to a savepoint undoes the writes and frees the locks that came after it.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

savepoint outside;
> ERROR 25P01
begin;
> BEGIN
update t set n = 11 where id = 1;
> UPDATE 1
savepoint a;
> SAVEPOINT
update t set n = 12 where id = 1; delete from t where id = 2; insert into t values (4, 40);
> UPDATE 1
> DELETE 1
> INSERT 0 1
savepoint b;
> SAVEPOINT
insert into t values (2, 22);
> INSERT 0 1
select * from t;
> 1 | 12
> 2 | 22
> 3 | 30
> 4 | 40
rollback to b;
> ROLLBACK
select * from t;
> 1 | 12
> 3 | 30
> 4 | 40
rollback to a;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20
> 3 | 30
insert into t values (4, 41);
> INSERT 0 1
rollback to a;
> ROLLBACK
[message] rollback to b;
> ERROR 3B001: savepoint "b" does not exist
select 1;
> ERROR 25P02
rollback to a;
> ROLLBACK
release a;
> RELEASE
commit;
> COMMIT
select * from t;
> 1 | 11
> 2 | 20
> 3 | 30

-- A name used twice means the newer one, until that is released.
begin; savepoint s; insert into t values (5, 50); savepoint s; insert into t values (6, 60);
> BEGIN
> SAVEPOINT
> INSERT 0 1
> SAVEPOINT
> INSERT 0 1
rollback to s; select id from t where id > 4;
> ROLLBACK
> 5
release s; rollback to s; select id from t where id > 4;
> RELEASE
> ROLLBACK
> SELECT 0
commit;
> COMMIT

-- An error is undone, and the work before it is kept.
begin; insert into t values (5, 50); savepoint s;
> BEGIN
> INSERT 0 1
> SAVEPOINT
insert into t values (6, 60), (1, 0);
> ERROR 23505
release s;
> ERROR 25P02
rollback to s;
> ROLLBACK
commit;
> COMMIT
select * from t;
> 1 | 11
> 2 | 20
> 3 | 30
> 5 | 50

-- Waiters go on at once.
c1: begin; update t set n = 1 where id = 1; savepoint s; update t set n = 2 where id = 2; insert into t values (7, 70);
> BEGIN
> UPDATE 1
> SAVEPOINT
> UPDATE 1
> INSERT 0 1
c2: update t set n = n + 1 where id = 2 returning n;
> (waiting)
c3: insert into t values (7, 71);
> (waiting)
c1: rollback to s;
> ROLLBACK
c2> 21
c2> UPDATE 1
c3> INSERT 0 1
c2: select * from t where id = 1 for update nowait;
> ERROR 55P03
c1: lock table t;
> LOCK TABLE
c2: select count(*) from t;
> (waiting)
c1: rollback to s;
> ROLLBACK
c2> 5
c1: commit;
> COMMIT

-- A lock from before the savepoint stays.
c1: begin; select id from t where id = 3 for share; savepoint s; delete from t where id = 3; rollback to s;
> BEGIN
> 3
> SAVEPOINT
> DELETE 1
> ROLLBACK
c2: select id from t where id = 3 for share nowait;
> 3
c2: select id from t where id = 3 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT
