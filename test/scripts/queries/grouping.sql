create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select count(*), count(a), sum(a), avg(a), min(b), max(c), count(distinct a) from t;
> count:int8 | count:int8 | sum:int8 | avg:numeric | min:text | max:numeric | count:int8
> 5 | 4 | 70 | 17.5000000000000000 | x | 3.25 | 3
select count(*), sum(a) from t where false;
> count:int8 | sum:int8
> 0 | NULL
select a, count(*) from t group by 1;
> a:int4 | count:int8
> 10 | 2
> 20 | 1
> 30 | 1
> NULL | 1
select a + 1 as k, count(*) from t group by k;
> k:int4 | count:int8
> 11 | 2
> 21 | 1
> 31 | 1
> NULL | 1
select (a + 1) * 2, sum(id) from t group by a + 1 having a + 1 > 11;
> ?column?:int4 | sum:int8
> 42 | 2
> 62 | 5
select id % 2 as a, count(*) from t group by a;
> ERROR 42803: column "t.id" must appear in the GROUP BY clause or be used in an aggregate function
select t.a, b from t group by (a, t.b);
> a:int4 | b:text
> 10 | NULL
> 10 | x
> 20 | y
> 30 | z
> NULL | x
select id, a, b, count(*) from t group by id;
> id:int4 | a:int4 | b:text | count:int8
> 1 | 10 | x | 1
> 2 | 20 | y | 1
> 3 | 10 | NULL | 1
> 4 | NULL | x | 1
> 5 | 30 | z | 1
select t.*, count(u.id) from t left join u on u.a = t.a group by t.id;
> id:int4 | a:int4 | b:text | c:numeric | count:int8
> 1 | 10 | x | 1.50 | 2
> 2 | 20 | y | NULL | 0
> 3 | 10 | NULL | 3.25 | 2
> 4 | NULL | x | 0.00 | 0
> 5 | 30 | z | -2.00 | 0
select u.d from t join u on u.a = t.a group by t.id;
> ERROR 42803: column "u.d" must appear in the GROUP BY clause or be used in an aggregate function
select 'k', count(*) from t group by 1;
> ?column?:text | count:int8
> k | 5
select 1 from t having count(*) > 3;
> ?column?:int4
> 1
select 1 from t having false;
> ?column?:int4
> SELECT 0
select 1 from t group by ();
> ?column?:int4
> 1
select a from t group by a order by sum(id) desc, a;
> a:int4
> 30
> 10
> NULL
> 20
select a, b from t group by a;
> ERROR 42803: column "t.b" must appear in the GROUP BY clause or be used in an aggregate function
select a from t group by a having id > 1;
> ERROR 42803: column "t.id" must appear in the GROUP BY clause or be used in an aggregate function
select a from t order by count(*);
> ERROR 42803: column "t.a" must appear in the GROUP BY clause or be used in an aggregate function
select a from t group by 2;
> ERROR 42P10: GROUP BY position 2 is not in select list
select a from t group by 'x';
> ERROR 42601: non-integer constant in GROUP BY
select count(*) from t group by 1;
> ERROR 42803: aggregate functions are not allowed in GROUP BY
select a from t group by count(*);
> ERROR 42803: aggregate functions are not allowed in GROUP BY
select a from t where count(*) > 1;
> ERROR 42803: aggregate functions are not allowed in WHERE
select sum(count(*)) from t;
> ERROR 42803: aggregate function calls cannot be nested
select count() from t;
> ERROR 42809: count(*) must be used to call a parameterless aggregate function
select lower(distinct b) from t;
> ERROR 42809: DISTINCT specified, but lower is not an aggregate function
select count(*) filter (where a > 10), sum(100 / (id - 1)) filter (where id > 1) from t;
> count:int8 | sum:int8
> 2 | 208
select count(*) filter (where count(*) > 1) from t;
> ERROR 42803: aggregate functions are not allowed in FILTER
select string_agg(b, ',' order by id desc), array_agg(distinct a order by a desc), array_agg(id order by a nulls first, id) from t;
> string_agg:text | array_agg:1007 | array_agg:1007
> z,x,y,x | {NULL,30,20,10} | {4,1,3,2,5}
select array_agg(distinct a order by id) from t;
> ERROR 42P10: in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list
select percentile_cont(0.5) within group (order by a), percentile_disc(0.25) within group (order by a desc), mode() within group (order by b) from t;
> percentile_cont:float8 | percentile_disc:int4 | mode:text
> 15 | 30 | x
select percentile_cont(0.5, a) from t;
> ERROR 42809: WITHIN GROUP is required for ordered-set aggregate percentile_cont
select a, b, count(*), grouping(a, b) from t group by rollup (a, b);
> a:int4 | b:text | count:int8 | grouping:int4
> 10 | NULL | 1 | 0
> 10 | NULL | 2 | 1
> 10 | x | 1 | 0
> 20 | NULL | 1 | 1
> 20 | y | 1 | 0
> 30 | NULL | 1 | 1
> 30 | z | 1 | 0
> NULL | NULL | 1 | 1
> NULL | NULL | 5 | 3
> NULL | x | 1 | 0
select a, b, sum(id) from t group by cube (a, b) having grouping(b) = 1;
> a:int4 | b:text | sum:int8
> 10 | NULL | 4
> 20 | NULL | 2
> 30 | NULL | 5
> NULL | NULL | 15
> NULL | NULL | 4
select a, b, count(distinct id) from t group by grouping sets ((a), (b), (), (a));
> a:int4 | b:text | count:int8
> 10 | NULL | 2
> 10 | NULL | 2
> 20 | NULL | 1
> 20 | NULL | 1
> 30 | NULL | 1
> 30 | NULL | 1
> NULL | NULL | 1
> NULL | NULL | 1
> NULL | NULL | 1
> NULL | NULL | 5
> NULL | x | 2
> NULL | y | 1
> NULL | z | 1
select a, b, count(*) from t group by distinct a, rollup (a, b);
> a:int4 | b:text | count:int8
> 10 | NULL | 1
> 10 | NULL | 2
> 10 | x | 1
> 20 | NULL | 1
> 20 | y | 1
> 30 | NULL | 1
> 30 | z | 1
> NULL | NULL | 1
> NULL | x | 1
select a + 1, sum(100 / (id - 1)) filter (where id > 1) from t group by rollup (a + 1) order by grouping(a + 1), 1;
> ?column?:int4 | sum:int8
> 11 | 50
> 21 | 100
> 31 | 25
> NULL | 33
> NULL | 208
select 'all' as label, count(*) from t group by rollup (label);
> label:text | count:int8
> NULL | 5
> all | 5
select a, count(*) from t where false group by rollup (a);
> a:int4 | count:int8
> NULL | 0
select a, grouping(a) from t group by a;
> a:int4 | grouping:int4
> 10 | 0
> 20 | 0
> 30 | 0
> NULL | 0
select grouping(b) from t group by a;
> ERROR 42803: arguments to GROUPING must be grouping expressions of the associated query level
select id, a from t group by rollup (id);
> ERROR 42803: column "t.a" must appear in the GROUP BY clause or be used in an aggregate function
select percentile_cont(a / 100.0) within group (order by id) from t group by a;
> percentile_cont:float8
> 1.2
> 2
> 5
> NULL
select percentile_cont(id / 100.0) within group (order by id) from t;
> ERROR 42803: column "t.id" must appear in the GROUP BY clause or be used in an aggregate function
select a, (select grouping(t.a)) from t group by rollup (a);
> a:int4 | grouping:int4
> 10 | 0
> 20 | 0
> 30 | 0
> NULL | 0
> NULL | 1
select case (select a) when 10 then 1 when 20 then 2 end, count(*) from t group by case (select a) when 10 then 1 when 20 then 2 end;
> case:int4 | count:int8
> 1 | 2
> 2 | 1
> NULL | 2
