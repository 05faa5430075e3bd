create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

-- The clauses are tried again on the newer version.
c1: begin; update t set n = 100 where id = 1;
> BEGIN
> UPDATE 1
c2: merge into t using (values (1, 1), (3, 3)) s (id, n) on t.id = s.id
  when matched and t.n < 50 then update set n = -s.n when matched then update set n = t.n + s.n;
> (waiting)
c1: commit;
> COMMIT
c2> MERGE 2
select * from t;
> 1 | 101
> 2 | 20
> 3 | -3

-- A row that was deleted, or that no longer joins, is not matched.
c1: begin; delete from t where id = 1; update t set id = 20 where id = 2;
> BEGIN
> DELETE 1
> UPDATE 1
c2: merge into t using (values (1), (2)) s (id) on t.id = s.id
  when matched then update set n = 0 when not matched then insert values (s.id, 7);
> (waiting)
c1: commit;
> COMMIT
c2> MERGE 2
select * from t;
> 1 | 7
> 2 | 7
> 20 | 20
> 3 | -3

-- Unlike ON CONFLICT, it does not see an uncommitted insert.
c1: begin; insert into t values (5, 5);
> BEGIN
> INSERT 0 1
c2: merge into t using (values (5)) s (id) on t.id = s.id when not matched then insert values (5, 6);
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23505

c1: begin; update t set n = n + 1 where id = 5;
> BEGIN
> UPDATE 1
c2: begin isolation level repeatable read;
> BEGIN
c2: merge into t using (values (5)) s (id) on t.id = s.id when matched then delete;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001
c2: rollback;
> ROLLBACK
