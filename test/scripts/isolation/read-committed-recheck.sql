-- A writer that waited goes on with the newest version of the row, if that still matches.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

-- Several versions later.
c1: begin; update t set n = n + 1 where id = 1;
> BEGIN
> UPDATE 1
c2: update t set n = n * 2 where id = 1 returning n;
> (waiting)
c1: update t set n = n + 1 where id = 1;
> UPDATE 1
c1: commit;
> COMMIT
c2> 24
c2> UPDATE 1

-- The row is gone.
c1: begin; delete from t where id = 3;
> BEGIN
> DELETE 1
c2: update t set n = 0 where id = 3;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 0

-- A new row with the old key is another row.
c1: begin; delete from t where id = 2; insert into t values (2, 22);
> BEGIN
> DELETE 1
> INSERT 0 1
c2: update t set n = 0 where id = 2;
> (waiting)
c1: commit;
> COMMIT
c2> UPDATE 0

-- The key has changed.
c1: begin; update t set id = 5 where id = 1;
> BEGIN
> UPDATE 1
c2: delete from t where id = 1;
> (waiting)
c3: select * from t;
> 1 | 24
> 2 | 22
c1: commit;
> COMMIT
c2> DELETE 0
c1: begin; update t set id = 6 where id = 5;
> BEGIN
> UPDATE 1
c2: update t set n = n + 1 where n = 24 returning id, n;
> (waiting)
c1: commit;
> COMMIT
c2> 6 | 25
c2> UPDATE 1

-- The other table of a join is not read again.
create table bonus (id int primary key, n int); insert into bonus values (2, 100);
> CREATE TABLE
> INSERT 0 1
c1: begin; update t set n = 23 where id = 2; update bonus set n = 200;
> BEGIN
> UPDATE 1
> UPDATE 1
c2: update t set n = t.n + bonus.n from bonus where bonus.id = t.id returning t.n;
> (waiting)
c1: commit;
> COMMIT
c2> 123
c2> UPDATE 1

-- A locking read returns the new version.
c1: begin; update t set n = 7 where id = 6;
> BEGIN
> UPDATE 1
c2: select * from t where id = 6 for update;
> (waiting)
c1: commit;
> COMMIT
c2> 6 | 7
c1: begin; update t set n = 8 where id = 6;
> BEGIN
> UPDATE 1
c2: select * from t where n = 7 for update;
> (waiting)
c1: commit;
> COMMIT
c2> SELECT 0
