-- Which row locks, and which writes, exclude each other.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; select id from t where id = 1 for key share;
> BEGIN
> 1
c2: select id from t where id = 1 for key share nowait;
> 1
c2: select id from t where id = 1 for share nowait;
> 1
c2: select id from t where id = 1 for no key update nowait;
> 1
c2: select id from t where id = 1 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT

c1: begin; select id from t where id = 1 for share;
> BEGIN
> 1
c2: select id from t where id = 1 for key share nowait;
> 1
c2: select id from t where id = 1 for share nowait;
> 1
c2: select id from t where id = 1 for no key update nowait;
> ERROR 55P03
c2: select id from t where id = 1 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT

c1: begin; select id from t where id = 1 for no key update;
> BEGIN
> 1
c2: select id from t where id = 1 for key share nowait;
> 1
c2: select id from t where id = 1 for share nowait;
> ERROR 55P03
c2: select id from t where id = 1 for no key update nowait;
> ERROR 55P03
c2: select id from t where id = 1 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT

c1: begin; select id from t where id = 1 for update;
> BEGIN
> 1
c2: select id from t where id = 1 for key share nowait;
> ERROR 55P03
c2: select id from t where id = 1 for share nowait;
> ERROR 55P03
c2: select id from t where id = 1 for no key update nowait;
> ERROR 55P03
c2: select id from t where id = 1 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT

-- An update that keeps the key passes FOR KEY SHARE, and the lock follows the row.
c1: begin; select id from t where id = 1 for key share;
> BEGIN
> 1
c2: update t set n = 11 where id = 1;
> UPDATE 1
c2: update t set id = 9 where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 1

-- A writer waits for every sharer.
c1: begin; select id from t where id = 2 for share;
> BEGIN
> 2
c2: begin; select id from t where id = 2 for share;
> BEGIN
> 2
c3: delete from t where id = 2;
> (waiting)
c1: commit;
> COMMIT
c2: commit;
> COMMIT
c3> DELETE 1

-- A row that was only locked has not changed.
c2: begin isolation level repeatable read; select n from t where id = 3;
> BEGIN
> 30
c1: begin; select id from t where id = 3 for update;
> BEGIN
> 3
c2: update t set n = 31 where id = 3;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 1
c2: commit;
> COMMIT

-- One that has changed cannot be locked from an older snapshot.
c2: begin isolation level repeatable read; select n from t where id = 3;
> BEGIN
> 31
update t set n = 32 where id = 3;
> UPDATE 1
c2: select n from t where id = 3 for share;
> ERROR 40001
c2: rollback;
> ROLLBACK
