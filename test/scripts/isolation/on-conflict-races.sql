-- INSERT ON CONFLICT against a transaction that is still open.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; insert into t values (4, 40);
> BEGIN
> INSERT 0 1
c2: insert into t values (4, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> (waiting)
c3: insert into t values (4, 2) on conflict do nothing;
> (waiting)
c1: commit;
> COMMIT
c2> 41
c2> INSERT 0 1
c3> INSERT 0 0

c1: begin; insert into t values (5, 50);
> BEGIN
> INSERT 0 1
c2: insert into t values (5, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> (waiting)
c1: rollback;
> ROLLBACK
c2> 1
c2> INSERT 0 1

c1: begin; update t set n = 11 where id = 1;
> BEGIN
> UPDATE 1
c2: insert into t values (1, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> (waiting)
c1: commit;
> COMMIT
c2> 12
c2> INSERT 0 1

c1: begin; delete from t where id = 2;
> BEGIN
> DELETE 1
c2: insert into t values (2, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> (waiting)
c1: commit;
> COMMIT
c2> 1
c2> INSERT 0 1

-- The row is deleted while the upsert waits for its lock.
c1: begin; select id from t where id = 3 for update;
> BEGIN
> 3
c2: insert into t values (3, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> (waiting)
c1: delete from t where id = 3; commit;
> DELETE 1
> COMMIT
c2> 1
c2> INSERT 0 1

-- A row that fails the WHERE clause is locked all the same.
c1: begin; insert into t values (1, 0) on conflict (id) do update set n = 0 where t.n < 0;
> BEGIN
> INSERT 0 0
c2: select id from t where id = 1 for update nowait;
> ERROR 55P03
c1: commit;
> COMMIT

-- Above READ COMMITTED, a conflict with a row outside the snapshot is a serialization failure.
c2: begin isolation level repeatable read; select count(*) from t;
> BEGIN
> 5
c3: begin isolation level repeatable read; select count(*) from t;
> BEGIN
> 5
insert into t values (6, 60);
> INSERT 0 1
c2: insert into t values (6, 1) on conflict (id) do update set n = t.n + excluded.n returning n;
> ERROR 40001
c3: insert into t values (6, 1) on conflict do nothing;
> ERROR 40001
c2: rollback;
> ROLLBACK
c3: rollback;
> ROLLBACK

insert into t values (7, 1), (7, 2) on conflict (id) do update set n = t.n + excluded.n returning n;
> ERROR 21000
select * from t;
> 1 | 12
> 2 | 1
> 3 | 1
> 4 | 41
> 5 | 1
> 6 | 60
