create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
\options types, message
select * from generate_series(1, 3);
> generate_series:int4
> 1
> 2
> 3
select g, g.g from generate_series(1, 2) g;
> g:int4 | g:int4
> 1 | 1
> 2 | 2
select * from generate_series(5, 1, -2) with ordinality as s (v, n);
> v:int4 | n:int8
> 1 | 3
> 3 | 2
> 5 | 1
select * from rows from (generate_series(1, 2), generate_series(7, 9)) with ordinality;
> generate_series:int4 | generate_series:int4 | ordinality:int8
> 1 | 7 | 1
> 2 | 8 | 2
> NULL | 9 | 3
select * from unnest(array[1, 2], array['a']) as s (n, word);
> n:int4 | word:text
> 1 | a
> 2 | NULL
select * from lower('A'), abs(-1) with ordinality x;
> lower:text | x:int4 | ordinality:int8
> a | 1 | 1
select id, g from t, generate_series(1, id) g where id < 4;
> id:int4 | g:int4
> 1 | 1
> 2 | 1
> 2 | 2
> 3 | 1
> 3 | 2
> 3 | 3
select id, g from t left join generate_series(3, id) g on true;
> id:int4 | g:int4
> 1 | NULL
> 2 | NULL
> 3 | 3
> 4 | 3
> 4 | 4
> 5 | 3
> 5 | 4
> 5 | 5
select generate_series(1, 2), generate_series(1, 3) + 10;
> generate_series:int4 | ?column?:int4
> 1 | 11
> 2 | 12
> NULL | 13
select generate_series(1, generate_series(1, 3));
> generate_series:int4
> 1
> 1
> 1
> 2
> 2
> 3
select id, generate_series(1, id) from t order by id desc, 2 limit 6;
> id:int4 | generate_series:int4
> 5 | 1
> 5 | 2
> 5 | 3
> 5 | 4
> 5 | 5
> 4 | 1
select generate_series(1, count(*)::int) from t where a = 10;
> generate_series:int4
> 1
> 2
select generate_series(1, id) % 2 as odd, count(*) from t group by 1;
> odd:int4 | count:int8
> 0 | 6
> 1 | 9
select distinct unnest(array[a, id]) from t order by 1;
> unnest:int4
> 1
> 2
> 3
> 4
> 5
> 10
> 20
> 30
> NULL
select 1 where generate_series(1, 2) > 1;
> ERROR 0A000: set-returning functions are not allowed in WHERE
select case when true then generate_series(1, 2) end;
> ERROR 0A000: set-returning functions are not allowed in CASE
select sum(generate_series(1, 2));
> ERROR 0A000: aggregate function calls cannot contain set-returning function calls
select * from abs(generate_series(1, 2));
> ERROR 0A000: set-returning functions must appear at top level of FROM
select * from t, generate_series(1, count(*));
> ERROR 42803: aggregate functions are not allowed in functions in FROM
values (generate_series(1, 2));
> ERROR 0A000: set-returning functions are not allowed in VALUES
create table n (i int, k text default 'd');
> CREATE TABLE
insert into n values (generate_series(1, 2)) returning *;
> i:int4 | k:text
> 1 | d
> 2 | d
> INSERT 0 2
insert into n values (generate_series(1, 2)), (3);
> ERROR 0A000: set-returning functions are not allowed in VALUES
select * from jsonb_to_recordset('[{"a": 1, "b": "x", "c": 1.26}, {"a": null, "d": [1, 2]}]') as r (a int, b varchar(3), c numeric(3,1), d int[]);
> a:int4 | b:varchar | c:numeric | d:1007
> 1 | x | 1.3 | NULL
> NULL | NULL | NULL | {1,2}
select id, r.a, to_json(r) from t, json_to_record(json_build_object('a', t.a)) as r (a text) where id < 3;
> id:int4 | a:text | to_json:json
> 1 | 10 | {"a":"10"}
> 2 | 20 | {"a":"20"}
select * from rows from (json_to_recordset('[{"a": 1}]') as (a int), generate_series(1, 2)) with ordinality;
> a:int4 | generate_series:int4 | ordinality:int8
> 1 | 1 | 1
> NULL | 2 | 2
select e, e.value from jsonb_array_elements('[1, "x"]') e;
> e:jsonb | value:jsonb
> "\"x\"" | "\"x\""
> 1 | 1
select (jsonb_each('{"k": 1}')).*, jsonb_each('{"k": 1}');
> key:text | value:jsonb | jsonb_each:2249
> k | 1 | (k,1)
select * from json_to_record('{}');
> ERROR 42601: a column definition list is required for functions returning "record"
select * from json_to_record('{}') as r (a int, a text);
> ERROR 42701: column name "a" specified more than once
select * from generate_series(1, 2) as r (a int);
> ERROR 42601: a column definition list is only allowed for functions returning "record"
