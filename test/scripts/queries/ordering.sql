create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
\options types, message
select id from t order by a, id desc;
> id:int4
> 3
> 1
> 2
> 5
> 4
select id from t order by a desc, id;
> id:int4
> 4
> 5
> 2
> 1
> 3
select id from t order by a nulls first, b desc nulls last;
> id:int4
> 4
> 1
> 3
> 2
> 5
select id from t order by a using >, id using <;
> id:int4
> 4
> 5
> 2
> 1
> 3
select id, -id as a from t order by a;
> id:int4 | a:int4
> 5 | -5
> 4 | -4
> 3 | -3
> 2 | -2
> 1 | -1
select id, -id as a from t order by a + 0, t.id;
> id:int4 | a:int4
> 1 | -1
> 3 | -3
> 2 | -2
> 5 | -5
> 4 | -4
select b, id from t order by 1, 2 desc;
> b:text | id:int4
> x | 4
> x | 1
> y | 2
> z | 5
> NULL | 3
select id, id from t order by id desc;
> id:int4 | id:int4
> 5 | 5
> 4 | 4
> 3 | 3
> 2 | 2
> 1 | 1
select id as x, a as x from t order by x;
> ERROR 42702: ORDER BY "x" is ambiguous
select id from t order by 2;
> ERROR 42P10: ORDER BY position 2 is not in select list
select id from t order by 'a';
> ERROR 42601: non-integer constant in ORDER BY
select 'k' as k, id from t order by k, id;
> k:text | id:int4
> k | 1
> k | 2
> k | 3
> k | 4
> k | 5
select distinct a from t order by a;
> a:int4
> 10
> 20
> 30
> NULL
select distinct a + 1, 'k' from t order by a + 1 desc;
> ?column?:int4 | ?column?:text
> NULL | k
> 31 | k
> 21 | k
> 11 | k
select distinct a from t order by id;
> ERROR 42P10: for SELECT DISTINCT, ORDER BY expressions must appear in select list
select distinct count(*) from t group by a order by count(*);
> count:int8
> 1
> 2
select distinct on (a) a, id from t order by a, id desc;
> a:int4 | id:int4
> 10 | 3
> 20 | 2
> 30 | 5
> NULL | 4
select distinct on (b, 1) a from t order by a, b;
> a:int4
> 10
> 10
> 20
> 30
> NULL
select distinct on (id % 2) id from t order by id % 2, c desc limit 1;
> id:int4
> 2
select distinct on (a) id from t order by id;
> ERROR 42P10: SELECT DISTINCT ON expressions must match initial ORDER BY expressions
select id from t order by id limit 2 offset 1;
> id:int4
> 2
> 3
select id from t order by id limit all offset null;
> id:int4
> 1
> 2
> 3
> 4
> 5
select id from t order by id limit '2';
> id:int4
> 1
> 2
select id from t order by id limit 1.6;
> id:int4
> 1
> 2
select id from t order by id limit (select count(*) from t where a = 10);
> id:int4
> 1
> 2
select id from t order by id offset 3 rows fetch first row only;
> id:int4
> 4
select a from t order by a fetch first 1 rows with ties;
> a:int4
> 10
> 10
select a from t order by a desc offset 3 fetch first 1 rows with ties;
> a:int4
> 10
> 10
select id from t limit 0;
> id:int4
> SELECT 0
select id from t limit -1;
> ERROR 2201W: LIMIT must not be negative
select id from t offset -1;
> ERROR 2201X: OFFSET must not be negative
select id from t limit id;
> ERROR 42P10: argument of LIMIT must not contain variables
select id from t limit true;
> ERROR 42804: argument of LIMIT must be type bigint, not type boolean
select id from t limit count(*);
> ERROR 42803: aggregate functions are not allowed in LIMIT
values (2, 'b'), (1.5, null), (3, 'c') order by column1 desc limit 2;
> column1:numeric | column2:text
> 3 | c
> 2 | b
values (1), (1, 2);
> ERROR 42601: VALUES lists must all be the same length
values (1), (true);
> ERROR 42804: VALUES types integer and boolean cannot be matched
select count(*) from (select random() as r from t order by r) s where r < 1;
> count:int8
> 5
table t order by id limit 1;
> id:int4 | a:int4 | b:text | c:numeric
> 1 | 10 | x | 1.50
