create table t (id int, tier text, n int default 0, primary key (id, tier)) partition by list (tier);
> CREATE TABLE
create table hot partition of t for values in ('hot');
> CREATE TABLE
create table cold (n int, tier text not null, id int not null);
> CREATE TABLE
alter table t attach partition cold for values in ('cold', 'frozen');
> ALTER TABLE
insert into t select g, case when g % 3 = 0 then 'cold' else 'hot' end, g from generate_series(1, 60000) g;
> INSERT 0 60000
select tableoid::regclass, count(*), sum(n) from t group by 1;
> cold | 20000 | 600030000
> hot | 40000 | 1200000000
update t set tier = 'cold', n = -n where id <= 3 returning tableoid::regclass, *;
> cold | 1 | cold | -1
> cold | 2 | cold | -2
> cold | 3 | cold | -3
> UPDATE 3
update t set tier = 'frozen' where id between 100 and 30000;
> UPDATE 29901
select tableoid::regclass, tier, count(*), sum(n) from t group by 1, 2;
> cold | cold | 10035 | 450016674
> cold | frozen | 29901 | 450010050
> hot | hot | 20064 | 900003264
delete from t using (values (1), (4)) v (x) where id = x returning t.*, x;
> 1 | cold | -1 | 1
> 4 | hot | 4 | 4
> DELETE 2
select * from t where id = 2 and tier = 'cold' for update;
> 2 | cold | -2
select * from t order by id limit 3 for share;
> 2 | cold | -2
> 3 | cold | -3
> 5 | hot | 5
select min(id), max(id) from t;
> 2 | 60000
update t set n = 7 where id = 5 and tier = 'hot' returning *;
> 5 | hot | 7
> UPDATE 1
update only t set n = 1;
> UPDATE 0
merge into t using (values (5), (6), (70000)) s (id) on t.id = s.id
  when matched and tier = 'hot' then update set tier = 'cold' when matched then delete
  when not matched then insert values (s.id, 'frozen');
> MERGE 3
select * from t where id in (5, 6, 70000);
> 5 | cold | 7
> 70000 | frozen | 0
insert into t values (5, 'cold', 1), (5, 'hot', 2) on conflict (id, tier) do update set n = t.n + excluded.n returning *;
> 5 | cold | 8
> 5 | hot | 2
> INSERT 0 2
create unique index on hot (n);
> CREATE INDEX
insert into t values (90000, 'hot', 2) on conflict do nothing;
> INSERT 0 0
\options details
insert into t values (5, 'hot', 2) on conflict (id, tier) do update set tier = 'frozen';
> ERROR 0A000: invalid ON UPDATE specification
>   detail: The result tuple would appear in a different partition than the original tuple.
update t set tier = 'cold' where id = 5;
> ERROR 23505: duplicate key value violates unique constraint "cold_pkey"
>   detail: Key (id, tier)=(5, cold) already exists.
>   table: cold
>   constraint: cold_pkey
update t set tier = 'none' where id = 5;
> ERROR 23514: no partition of relation "t" found for row
>   detail: Partition key of the failing row contains (tier) = (none).
>   table: t
update hot set tier = 'cold' where id = 7;
> ERROR 23514: new row for relation "hot" violates partition constraint
>   detail: Failing row contains (7, cold, 7).
>   table: hot
insert into t select g, 'cold' from generate_series(40000, 99999) g where g > 60000 or g = 40002;
> ERROR 23505: duplicate key value violates unique constraint "cold_pkey"
>   detail: Key (id, tier)=(40002, cold) already exists.
>   table: cold
>   constraint: cold_pkey
copy t from stdin;
100001	hot	100001
100002	cold	2
100003	frozen	3
\.
> COPY 3
copy t from stdin;
100004	hot	100004
100005	cold	2
100002	cold	3
\.
> ERROR 23505: duplicate key value violates unique constraint "cold_pkey"
>   detail: Key (id, tier)=(100002, cold) already exists.
>   where: COPY t, line 3
>   table: cold
>   constraint: cold_pkey
copy t (id, tier) from stdin;
100006	cold
100007	warm
\.
> ERROR 23514: no partition of relation "t" found for row
>   detail: Partition key of the failing row contains (tier) = (warm).
>   where: COPY t, line 2: "100007	warm"
>   table: t
copy cold from stdin;
1	cold	100008
1	hot	100009
\.
> ERROR 23514: new row for relation "cold" violates partition constraint
>   detail: Failing row contains (1, hot, 100009).
>   where: COPY cold, line 2: "1	hot	100009"
>   table: cold
copy cold from stdin;
1	cold	100008
\.
> COPY 1
select tableoid::regclass, * from t where id > 100000;
> cold | 100002 | cold | 2
> cold | 100003 | frozen | 3
> cold | 100008 | cold | 1
> hot | 100001 | hot | 100001
\options

-- A waiter follows an update within a partition, but not a move.
c1: begin; update t set n = 1000000 where id = 8;
> BEGIN
> UPDATE 1
c2: update t set n = n + 1 where id = 8 returning *;
> (waiting)
c1: commit;
> COMMIT
c2> 8 | hot | 1000001
c2> UPDATE 1
c1: begin; update t set n = 2000000 where id = 8;
> BEGIN
> UPDATE 1
c2: update t set n = n + 1 where id = 8 and tier = 'hot' returning *;
> (waiting)
c1: commit;
> COMMIT
c2> 8 | hot | 2000001
c2> UPDATE 1
c1: begin; update t set n = 0 where id = 9;
> BEGIN
> UPDATE 1
c2: select * from t where id in (8, 9) for update;
> (waiting)
c1: commit;
> COMMIT
c2> 8 | hot | 2000001
c2> 9 | cold | 0
c1: begin; update t set tier = 'cold' where id = 8;
> BEGIN
> UPDATE 1
c2: [message] delete from t where id = 8;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 40001: tuple to be locked was already moved to another partition due to concurrent update
c1: begin; update t set tier = 'cold' where id = 10;
> BEGIN
> UPDATE 1
c2: update t set n = -10 where id = 10 returning *;
> (waiting)
c1: rollback;
> ROLLBACK
c2> 10 | hot | -10
c2> UPDATE 1
c1: begin; select count(*) from t;
> BEGIN
> 60003
c2: truncate hot;
> (waiting)
c1: commit;
> COMMIT
c2> TRUNCATE TABLE
