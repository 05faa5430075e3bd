-- A unique check waits for the open transaction that decides whether the key is taken.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; insert into t values (4, 40);
> BEGIN
> INSERT 0 1
c2: [message] insert into t values (4, 41);
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23505: duplicate key value violates unique constraint "t_pkey"

c1: begin; insert into t values (5, 50);
> BEGIN
> INSERT 0 1
c2: insert into t values (5, 51);
> (waiting)
c1: rollback;
> ROLLBACK
c2> INSERT 0 1

c1: begin; delete from t where id = 1;
> BEGIN
> DELETE 1
c2: insert into t values (1, 11);
> (waiting)
c1: commit;
> COMMIT
c2> INSERT 0 1

c1: begin; delete from t where id = 2;
> BEGIN
> DELETE 1
c2: insert into t values (2, 21);
> (waiting)
c1: rollback;
> ROLLBACK
c2> ERROR 23505

c1: begin; update t set id = 6 where id = 3;
> BEGIN
> UPDATE 1
c2: insert into t values (3, 31);
> (waiting)
c3: update t set id = 6 where id = 4;
> (waiting)
c1: commit;
> COMMIT
c2> INSERT 0 1
c3> ERROR 23505

c1: begin; insert into t values (7, 70);
> BEGIN
> INSERT 0 1
c2: copy t from stdin;
8	80
7	71
\.
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23505

-- A key that the snapshot does not see is taken all the same.
c2: begin isolation level repeatable read; select count(*) from t;
> BEGIN
> 7
insert into t values (9, 90);
> INSERT 0 1
c2: insert into t values (9, 91);
> ERROR 23505
c2: rollback;
> ROLLBACK
select * from t;
> 1 | 11
> 2 | 20
> 3 | 31
> 4 | 40
> 5 | 51
> 6 | 30
> 7 | 70
> 9 | 90

-- Several columns. NULLs never collide.
create table pair (a int, b text, unique (a, b));
> CREATE TABLE
c1: begin; insert into pair values (1, 'x'), (1, null);
> BEGIN
> INSERT 0 2
c2: insert into pair values (1, 'y'), (1, null);
> INSERT 0 2
c2: insert into pair values (1, 'x');
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23505
select * from pair;
> 1 | NULL
> 1 | NULL
> 1 | x
> 1 | y
