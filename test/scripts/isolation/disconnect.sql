-- A dropped connection rolls back and frees its locks.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; update t set n = 11 where id = 1; insert into t values (4, 40); create table u (id int);
> BEGIN
> UPDATE 1
> INSERT 0 1
> CREATE TABLE
c2: update t set n = n + 2 where id = 1 returning n;
> (waiting)
c3: insert into t values (4, 41);
> (waiting)
c1: \disconnect
c2> 12
c2> UPDATE 1
c3> INSERT 0 1
select * from t;
> 1 | 12
> 2 | 20
> 3 | 30
> 4 | 41
select * from u;
> ERROR 42P01

c1: begin; lock table t; truncate t;
> BEGIN
> LOCK TABLE
> TRUNCATE TABLE
c2: select count(*) from t;
> (waiting)
c1: \disconnect
c2> 4
