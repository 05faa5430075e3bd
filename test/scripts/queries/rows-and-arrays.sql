create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select id, (a, b) = (10, 'x'), (a, b) <> (10, 'x'), (a, id) < (10, 3), (a, id) <= (10, 3), (a, id) > (10, 1) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | t | t | f
> 2 | f | t | f | f | t
> 3 | NULL | NULL | f | t | t
> 4 | NULL | NULL | NULL | NULL | NULL
> 5 | f | t | f | f | t
select id from t where (a, b) in ((10, 'x'), (30, 'z'));
> id:int4
> 1
> 5
select id from t where (a, b) not in ((10, 'x'), (30, 'z'));
> id:int4
> 2
select id from t where (a, id) between (10, 2) and (20, 9);
> id:int4
> 2
> 3
select id, (a, b) is distinct from (10, null), (a, b) is null, (a, b) is not null from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | t
> 2 | t | f | t
> 3 | f | f | f
> 4 | t | f | f
> 5 | t | f | t
select (1, 2) = (1, 2, 3);
> ERROR 42601: unequal number of entries in row expressions
select row(1, 'a', null), (row(1, 2)).f2, (row(1, 2)).*;
> row:2249 | f2:int4 | f1:int4 | f2:int4
> (1,a,) | 2 | 1 | 2
\options message
select t from t where id < 4;
> (1,10,x,1.50)
> (2,20,y,)
> (3,10,,3.25)
select (t).b, (t.*).a, row(t.*, 1) from t where id = 1;
> x | 10 | (1,10,x,1.50,1)
select t.id, u, u is null from t left join u using (id);
> 1 | (1,10,p) | f
> 2 | (2,10,q) | f
> 3 | (3,40,) | f
> 4 | NULL | t
> 5 | NULL | t
select count(u), count(s) from t left join u using (id) left join (select null::int as n, 1 as k) s on s.k = t.id;
> 3 | 1
\options types, message
select (a).x from t;
> ERROR 42809: column notation .x applied to type integer, which is not a composite type
select array[1, 2.5], array['a', null], array[[1, 2], [3, 4]], array[]::int[], array['1', '2']::int[];
> array:1231 | array:1009 | array:1007 | array:1007 | array:1007
> {1,2.5} | {a,NULL} | {{1,2},{3,4}} | {} | {1,2}
select array[];
> ERROR 42P18: cannot determine type of empty array
select array[1, 'a'::text];
> ERROR 42804: ARRAY types integer and text cannot be matched
select v[1], v[4], v[2:3], v[:2], v[2:], v[null], v[null:2] from (select array[7, 8, 9] as v) s;
> v:int4 | v:int4 | v:1007 | v:1007 | v:1007 | v:int4 | v:1007
> 7 | NULL | {8,9} | {7,8} | {8,9} | NULL | NULL
select m[2][1], m[1:2][2:2], m[2][1:1] from (select array[[1, 2], [3, 4]] as m) s;
> m:int4 | m:1007 | m:1007
> 3 | {{2},{4}} | {{1},{3}}
select a[1] from t;
> ERROR 42804: cannot subscript type integer because it does not support subscripting
select (array[1])[true];
> ERROR 42804: array subscript must have type integer
select id, a = any (array[10, 30]), a <> all ('{10,30}'), a > any ('{15,null}'), a > all ('{}'), a = any (null::int[]) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | NULL | t | NULL
> 2 | f | t | t | t | NULL
> 3 | t | f | NULL | t | NULL
> 4 | NULL | NULL | NULL | t | NULL
> 5 | t | f | t | t | NULL
select id from t where b like any (array['x%', 'z%']);
> id:int4
> 1
> 4
> 5
select 1 = any (1);
> ERROR 42809: op ANY/ALL (array) requires array on right side
select 1 + any (array[1]);
> ERROR 42809: op ANY/ALL (array) requires operator to yield boolean
select array(select a from t where a > 10 order by a desc), array(select a from t where false);
> array:1007 | array:1007
> {30,20} | {}
select row(1, 2) = r, row(1, 3) > r from (select row(1, 2) as r) s;
> ?column?:bool | ?column?:bool
> t | t
select row(id, b) from t where id = 1 union all select row(2, 'y');
> row:2249
> (1,x)
> (2,y)
[own] select row(1, 'a'::text) union all select row(2.5, true);
> ERROR 42804: UNION types record and record cannot be matched
select row(id, c) from t where id = 1 union all select row(2.5, 7);
> row:2249
> (1,1.50)
> (2.5,7)
select coalesce(case when id = 1 then row(id) end, row(c)) from t where id < 4;
> coalesce:2249
> ()
> (1)
> (3.25)
[own] select row(1, 2) = r, row(1, 2) < r from (select row(1::int8, 2.0) as r) s;
> ?column?:bool | ?column?:bool
> t | f
