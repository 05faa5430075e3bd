create table t (id int, name text);
> CREATE TABLE
insert into t values (1, 'one'), (2, 'two'), (2, 'two'), (3, null) returning ctid, id;
> (0,1) | 1
> (0,2) | 2
> (0,3) | 2
> (0,4) | 3
> INSERT 0 4
[types] select ctid, * from t;
> ctid:27 | id:int4 | name:text
> (0,1) | 1 | one
> (0,2) | 2 | two
> (0,3) | 2 | two
> (0,4) | 3 | NULL
select * from t where ctid = '(0,2)';
> 2 | two
select * from t where '(0,4)' = t.ctid and id = 3;
> 3 | NULL
select * from t where ctid = '(0,4)' and id = 1;
> SELECT 0
select * from t where ctid = '(0,0)';
> SELECT 0
select * from t where ctid = '(0,9)';
> SELECT 0
select * from t where ctid = '(4294967295,65535)';
> SELECT 0
select * from t where ctid = null;
> SELECT 0
select id from t where ctid in ('(0,1)', '(0,4)');
> 1
> 3
select id from t where ctid > '(0,1)' and ctid < '(1,0)' order by ctid desc;
> 3
> 2
> 2
[types] select min(ctid), max(ctid), count(distinct ctid), array_agg(ctid order by ctid) from t;
> min:27 | max:27 | count:int8 | array_agg:1010
> (0,1) | (0,4) | 4 | {"(0,1)","(0,2)","(0,3)","(0,4)"}
select a.id, b.ctid from t a left join t b on b.id = a.id + 2;
> 1 | (0,4)
> 2 | NULL
> 2 | NULL
> 3 | NULL
select id, (select count(*) from t u where u.ctid = t.ctid) from t;
> 1 | 1
> 2 | 1
> 2 | 1
> 3 | 1
select ctid from t a, t b;
> ERROR 42702
select ctid from (select * from t) s;
> ERROR 42703
select ctid from t group by id;
> ERROR 42803

delete from t a using t b where a.id = b.id and a.ctid > b.ctid returning a.ctid, b.ctid;
> (0,3) | (0,2)
> DELETE 1
update t set name = 'uno' where ctid = '(0,1)' returning ctid, *;
> (0,5) | 1 | uno
> UPDATE 1
select * from t where ctid = '(0,1)';
> SELECT 0
prepare rename (tid, text) as update t set name = $2 where ctid = $1;
> PREPARE
execute rename('(0,5)', 'eins');
> UPDATE 1
execute rename('(0,5)', 'gone');
> UPDATE 0
delete from t where ctid = any (array(select ctid from t order by id desc limit 1)) returning id;
> 3
> DELETE 1
select ctid, * from t for update;
> (0,2) | 2 | two
> (0,6) | 1 | eins

-- An address finds only a version that the snapshot sees.
c1: begin isolation level repeatable read; select name from t where ctid = '(0,6)';
> BEGIN
> eins
update t set name = 'un' where id = 1;
> UPDATE 1
c1: select name from t where ctid = '(0,6)';
> eins
c1: select name from t where ctid = '(0,7)';
> SELECT 0
c1: delete from t where ctid = '(0,6)';
> ERROR 40001
c1: rollback;
> ROLLBACK

-- A lock that has waited gives the address of the newest version.
c1: begin; update t set name = 'dos' where id = 2;
> BEGIN
> UPDATE 1
c2: select ctid, name from t where id = 2 for update;
> (waiting)
c1: commit;
> COMMIT
c2> (0,8) | dos
c1: begin; update t set id = 20 where ctid = '(0,8)';
> BEGIN
> UPDATE 1
c2: delete from t where ctid = '(0,8)' and id = 2;
> (waiting)
c1: commit;
> COMMIT
c2> DELETE 0

create table k (id int primary key, n int);
> CREATE TABLE
insert into k values (1, 1) on conflict (id) do update set n = 2 returning ctid;
> (0,1)
> INSERT 0 1
insert into k values (1, 1) on conflict (id) do update set n = 2 returning ctid;
> (0,2)
> INSERT 0 1
with added as (insert into k select g, g from generate_series(2, 40000) g returning ctid as address, id) select count(distinct address) from added;
> 39999
select count(*) from k a where id % 4096 = 0 and n = (select n from k b where b.ctid = a.ctid);
> 9
[own] select ctid from k where id in (32767, 32768) order by id;
> (0,32768)
> (1,1)
[own] select id from k where ctid = '(1,1)';
> 32768
[own] select id from k where ctid = '(0,32769)';
> SELECT 0
[own] explain (costs off) select id from k where ctid = '(1,1)';
> Tid Lookup on k
> "  Filter: (ctid = '(1,1)')"
> EXPLAIN

create table p (id int, n int) partition by range (id);
> CREATE TABLE
create table p1 partition of p for values from (0) to (10);
> CREATE TABLE
create table p2 partition of p for values from (10) to (20);
> CREATE TABLE
insert into p values (1, 0), (11, 0), (2, 0) returning tableoid::regclass, ctid;
> p1 | (0,1)
> p1 | (0,2)
> p2 | (0,1)
> INSERT 0 3
update p set id = 12 where id = 2 returning tableoid::regclass, ctid;
> p2 | (0,2)
> UPDATE 1
select id from p where ctid = '(0,1)';
> 1
> 11
select ctid, id from p2;
> (0,1) | 11
> (0,2) | 12

create table saved as select ctid as address, id from t;
> SELECT 2
create unique index on saved (address);
> CREATE INDEX
select id from saved where address = '(0,7)';
> 1
select t.id from saved join t on t.ctid = address;
> 1
> 20
create view addressed as select ctid as address, id from t;
> CREATE VIEW
select * from addressed;
> (0,7) | 1
> (0,9) | 20
select '(7,3)'::tid::text, '(-1,1)'::tid, '{"(1,2)"}'::tid[], '(1,2)'::tid < '(2,1)';
> (7,3) | (4294967295,1) | {"(1,2)"} | t
[message] select '(1,65536)'::tid;
> ERROR 22P02: invalid input syntax for type tid: "(1,65536)"
select '(4294967296,1)'::tid;
> ERROR 22P02
select '1,2'::tid;
> ERROR 22P02
select typlen, typalign, typbyval, typarray from pg_type where typname = 'tid';
> 6 | s | f | 1010
