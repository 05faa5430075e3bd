create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
\options types, message
with s as (select a, id from t where a = 10) select * from s;
> a:int4 | id:int4
> 10 | 1
> 10 | 3
with s (k) as (select a, id from t) select x.k, y.id from s x join s y on x.k = y.k and x.id < y.id;
> k:int4 | id:int4
> 10 | 3
with p as (select 1 as n), q as (select n + 1 as n from p), unused as (select 1 / 0) select * from p, q;
> n:int4 | n:int4
> 1 | 2
with t as (select id + 100 as id from t) select max(id), (select max(id) from public.t) from t;
> max:int4 | max:int4
> 105 | 5
with s as (select 1 as n) select * from (with s as (select n + 1 as n from s) select * from s) i, s;
> n:int4 | n:int4
> 2 | 1
with r as (select random() as x) select count(distinct x) from (select x from r union all select x from r) s;
> count:int8
> 1
with m as materialized (select id from t) select (select max(id) from m), 'k';
> max:int4 | ?column?:text
> 5 | k
with s as (select id from t) select id from s where id > (select avg(id) from s) order by id desc;
> id:int4
> 5
> 4
select id, (with s as (select t.a + 1 as n) select x.n + y.n from s x, s y) from t;
> id:int4 | ?column?:int4
> 1 | 22
> 2 | 42
> 3 | 22
> 4 | NULL
> 5 | 62
with s as (select 1), s as (select 2) select 1;
> ERROR 42712: WITH query name "s" specified more than once
with s (p, q) as (select 1) select 1;
> ERROR 42P10: WITH query "s" has 1 columns available but 2 columns specified
with p as (select * from q), q as (select 1) select 1;
> ERROR 42P01: relation "q" does not exist
with recursive n (i) as (select 1 union all select i + 1 from n where i < 4) select * from n;
> i:int4
> 1
> 2
> 3
> 4
with recursive n (i) as (select 0 union select (i + 1) % 3 from n) select x.i, y.i from n x join n y on x.i = y.i;
> i:int4 | i:int4
> 0 | 0
> 1 | 1
> 2 | 2
with recursive p as (select * from q), q as (select 1 as n) select * from p;
> n:int4
> 1
with recursive walk as (select id, b as path from t where id = 1 union all select t.id, path || coalesce(t.b, '-') from walk join t on t.id = walk.id + 1) select * from walk;
> id:int4 | path:text
> 1 | x
> 2 | xy
> 3 | xy-
> 4 | xy-x
> 5 | xy-xz
with recursive n as (select * from n) select 1;
> ERROR 42P19: recursive query "n" does not have the form non-recursive-term UNION [ALL] recursive-term
with recursive n as (select * from n union select 1) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear within its non-recursive term
with recursive n (i) as (select 1 union all select x.i from n x, n y) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear more than once
with recursive n (i) as (select 1 union all select (select i from n)) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear within a subquery
with recursive n (i) as (select 1 union all select i from t left join n on true) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear within an outer join
with recursive n (i) as (select 1 union all select max(i) from n) select 1;
> ERROR 42P19: aggregate functions are not allowed in a recursive query's recursive term
with recursive n (i) as (select 1 union all select i + 0.5 from n) select 1;
> ERROR 42804: recursive query "n" column 1 has type integer in non-recursive term but type numeric overall
with recursive n (i) as (select 1 union all select i from n limit 1) select 1;
> ERROR 0A000: LIMIT in a recursive query is not implemented
with recursive p as (select 1 as i union select i from q), q as (select 1 as i union select i from p) select 1;
> ERROR 0A000: mutual recursion between WITH items is not implemented
create table gone (id int, a int);
> CREATE TABLE
with moved as (delete from t where a = 10 returning id, a) insert into gone select * from moved returning *;
> id:int4 | a:int4
> 1 | 10
> 3 | 10
> INSERT 0 2
with changed as (update t set a = a + 1 returning id, a) select t.id, t.a, changed.a from t join changed using (id);
> id:int4 | a:int4 | a:int4
> 2 | 20 | 21
> 4 | NULL | NULL
> 5 | 30 | 31
with s as (select id from t), added as (insert into gone select id, 0 from s) select count(*) from s;
> count:int8
> 3
with s as (select max(id) as n from t) update gone set a = (select n from s) where id < (select n from s) returning id, a, (select n from s);
> id:int4 | a:int4 | n:int4
> 1 | 5 | 5
> 2 | 5 | 5
> 3 | 5 | 5
> 4 | 5 | 5
> UPDATE 4
with added as (insert into gone values (9, 9)) select * from added;
> ERROR 0A000: WITH query "added" does not have a RETURNING clause
select * from (with added as (insert into gone values (9, 9) returning *) select * from added) s;
> ERROR 0A000: WITH clause containing a data-modifying statement must be at the top level
select * from gone;
> id:int4 | a:int4
> 1 | 5
> 2 | 5
> 3 | 5
> 4 | 5
> 5 | 0
with recursive n (i) as (select 1 union all (select i + 1 from n where i < 3 except select 3)) select * from n;
> i:int4
> 1
> 2
with recursive n (i) as (select 1 union all (select 2 except select i from n)) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear within EXCEPT
with recursive n (i) as (select 1 union all (select i from n intersect all select 2)) select 1;
> ERROR 42P19: recursive reference to query "n" must not appear within INTERSECT
select id, (with recursive n (i) as (select 1 union all select i + 1 from n where i < t.id) select sum(i) from n) from t;
> id:int4 | sum:int8
> 2 | 3
> 4 | 10
> 5 | 15

-- A LIMIT ends a recursion that has no end of its own.
with recursive r(n) as (select 1 union all select n + 1 from r) select n from r limit 3;
> n:int4
> 1
> 2
> 3
with recursive r(n) as (select 1 union select n + 1 from r) select n * 2 from r where n % 1000 = 0 limit 2 offset 3;
> ?column?:int4
> 10000
> 8000
with recursive r(n) as (select 1 union all select n + 1 from r) select exists (select from r where n = 50);
> exists:bool
> t
select (with recursive r(n) as (select g union all select n * 2 from r) select n from r where n > 20 limit 1) from generate_series(1, 3) g;
> n:int4
> 24
> 32
> 32
