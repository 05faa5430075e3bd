-- A statement happens whole or not at all, and never sees its own writes.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

insert into t values (4, 40), (5, 50), (1, 0);
> ERROR 23505
update t set n = 100 / (n - 30);
> ERROR 22012
delete from t returning 1 / (id - 3);
> ERROR 22012
insert into t select g, g from generate_series(5000, 3, -1) g;
> ERROR 23505
copy t from stdin;
4	40
5	fifty
\.
> ERROR 22P02
select * from t;
> 1 | 10
> 2 | 20
> 3 | 30

-- The keys of a failed statement are free again, and so are its rows.
insert into t values (4, 41), (5000, 0);
> INSERT 0 2
c1: select count(*) from (select id from t for update nowait) locked;
> 5

-- Several statements in one message are one transaction.
delete from t; select 1 / 0;
> DELETE 5
> ERROR 22012
select count(*) from t;
> 5

-- After an error, a transaction can only roll back.
begin; delete from t where id = 1;
> BEGIN
> DELETE 1
select 1 / 0;
> ERROR 22012
c1: select id from t where id = 1 for update nowait;
> 1
select 1;
> ERROR 25P02
commit;
> ROLLBACK

insert into t select id + 10000, n from t;
> INSERT 0 5
update t set n = n + (select count(*) from t where n < 25) where n < 25;
> UPDATE 6
select * from t;
> 1 | 16
> 10001 | 16
> 10002 | 26
> 10003 | 30
> 10004 | 41
> 15000 | 6
> 2 | 26
> 3 | 30
> 4 | 41
> 5000 | 6
