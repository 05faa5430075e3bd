create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
\options types, message
select id, row_number() over (order by id desc), rank() over (order by a), dense_rank() over (order by a), count(*) over () from t;
> id:int4 | row_number:int8 | rank:int8 | dense_rank:int8 | count:int8
> 1 | 5 | 1 | 1 | 5
> 2 | 4 | 3 | 2 | 5
> 3 | 3 | 1 | 1 | 5
> 4 | 2 | 5 | 4 | 5
> 5 | 1 | 4 | 3 | 5
select id, sum(a) over (order by id), sum(a) over (partition by b), avg(c) over (partition by a order by id) from t;
> id:int4 | sum:int8 | sum:int8 | avg:numeric
> 1 | 10 | 10 | 1.50000000000000000000
> 2 | 30 | 20 | NULL
> 3 | 40 | 10 | 2.3750000000000000
> 4 | 40 | 10 | 0.00000000000000000000
> 5 | 70 | 30 | -2.0000000000000000
select id, lag(a) over w, lead(a, 2, -1) over w, first_value(b) over w, last_value(b) over w, nth_value(a, 2) over w, ntile(2) over w from t window w as (order by id);
> id:int4 | lag:int4 | lead:int4 | first_value:text | last_value:text | nth_value:int4 | ntile:int4
> 1 | NULL | 10 | x | x | NULL | 1
> 2 | 10 | NULL | x | y | 20 | 1
> 3 | 20 | 30 | x | NULL | 20 | 1
> 4 | 10 | -1 | x | x | 20 | 2
> 5 | NULL | -1 | x | z | 20 | 2
select id, sum(id) over (w order by id), sum(id) over v from t window w as (partition by a), v as (w order by id desc);
> id:int4 | sum:int8 | sum:int8
> 1 | 1 | 4
> 2 | 2 | 2
> 3 | 4 | 3
> 4 | 4 | 4
> 5 | 5 | 5
select id, sum(id) over (order by id rows between 1 preceding and 1 following), sum(id) over (order by id rows 2 preceding), sum(id) over (order by id rows between 1 following and unbounded following) from t;
> id:int4 | sum:int8 | sum:int8 | sum:int8
> 1 | 3 | 1 | 14
> 2 | 6 | 3 | 12
> 3 | 9 | 6 | 9
> 4 | 12 | 9 | 5
> 5 | 9 | 12 | NULL
select id, sum(id) over (order by a range between 10 preceding and current row), sum(id) over (order by a desc range between 10 preceding and 0 following) from t;
> id:int4 | sum:int8 | sum:int8
> 1 | 4 | 6
> 2 | 6 | 7
> 3 | 4 | 6
> 4 | 4 | 4
> 5 | 7 | 5
select id, count(*) over (order by c range between 1.5 preceding and 1.75 following) from t;
> id:int4 | count:int8
> 1 | 3
> 2 | 1
> 3 | 1
> 4 | 2
> 5 | 1
select id, count(*) over (order by date '2020-01-01' + id range interval '1 day' preceding) from t;
> id:int4 | count:int8
> 1 | 1
> 2 | 2
> 3 | 2
> 4 | 2
> 5 | 2
select id, sum(id) over (order by a groups between 1 preceding and 1 following exclude group), sum(id) over (order by a range unbounded preceding exclude ties) from t;
> id:int4 | sum:int8 | sum:int8
> 1 | 2 | 1
> 2 | 9 | 6
> 3 | 2 | 3
> 4 | 5 | 15
> 5 | 6 | 11
select id, sum(id) over (order by id rows between unbounded preceding and unbounded following exclude current row) from t;
> id:int4 | sum:int8
> 1 | 14
> 2 | 13
> 3 | 12
> 4 | 11
> 5 | 10
select id, count(*) filter (where a > 10) over (order by id) from t;
> id:int4 | count:int8
> 1 | 0
> 2 | 1
> 3 | 1
> 4 | 1
> 5 | 2
select a, sum(sum(id)) over (order by a), rank() over (order by count(*) desc) from t group by a;
> a:int4 | sum:numeric | rank:int8
> 10 | 4 | 1
> 20 | 6 | 2
> 30 | 11 | 2
> NULL | 15 | 2
select id from t order by row_number() over (order by id desc) limit 2;
> id:int4
> 5
> 4
select distinct sum(id) over (partition by a) as s from t order by sum(id) over (partition by a);
> s:int8
> 2
> 4
> 5
select sum(id) over () from t group by a;
> ERROR 42803: column "t.id" must appear in the GROUP BY clause or be used in an aggregate function
select row_number() from t;
> ERROR 42809: window function row_number requires an OVER clause
select lower(b) over () from t;
> ERROR 42809: OVER specified, but lower is not a window function nor an aggregate function
select id from t where row_number() over () = 1;
> ERROR 42P20: window functions are not allowed in WHERE
select row_number() over () from t group by 1;
> ERROR 42P20: window functions are not allowed in GROUP BY
select sum(row_number() over ()) from t;
> ERROR 42803: aggregate function calls cannot contain window function calls
select sum(row_number() over ()) over () from t;
> ERROR 42P20: window function calls cannot be nested
select rank() over (order by rank() over ()) from t;
> ERROR 42P20: window functions are not allowed in window definitions
select rank() over nope from t;
> ERROR 42704: window "nope" does not exist
select 1 from t window w as (), w as ();
> ERROR 42P20: window "w" is already defined
select rank() over (w partition by a) from t window w as ();
> ERROR 42P20: cannot override PARTITION BY clause of window "w"
select rank() over (w order by a) from t window w as (order by id);
> ERROR 42P20: cannot override ORDER BY clause of window "w"
select rank() over (w) from t window w as (rows 1 preceding);
> ERROR 42P20: cannot copy window "w" because it has a frame clause
select count(distinct a) over () from t;
> ERROR 0A000: DISTINCT is not implemented for window functions
select count(*) over (rows id preceding) from t;
> ERROR 42P10: argument of ROWS must not contain variables
select count(*) over (range 1 preceding) from t;
> ERROR 42P20: RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column
select count(*) over (order by b range 1 preceding) from t;
> ERROR 0A000: RANGE with offset PRECEDING/FOLLOWING is not supported for column type text
select count(*) over (order by a range 1.5 preceding) from t;
> ERROR 0A000: RANGE with offset PRECEDING/FOLLOWING is not supported for column type integer and offset type numeric
select count(*) over (groups 1 preceding) from t;
> ERROR 42P20: GROUPS mode requires an ORDER BY clause
select count(*) over (rows unbounded following) from t;
> ERROR 42P20: frame start cannot be UNBOUNDED FOLLOWING
select count(*) over (order by id rows -1 preceding) from t;
> ERROR 22013: frame starting offset must not be negative
