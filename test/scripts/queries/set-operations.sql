create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select a from t union select a from u;
> a:int4
> 10
> 20
> 30
> 40
> NULL
select a from t union all select id from u;
> a:int8
> 1
> 10
> 10
> 2
> 20
> 3
> 30
> 6
> NULL
select a from t intersect select a from u;
> a:int4
> 10
> NULL
select a from t intersect all select a from u;
> a:int4
> 10
> 10
> NULL
select a from t except select a from u;
> a:int4
> 20
> 30
select a from t except all select a from u where id > 1;
> a:int4
> 10
> 20
> 30
select b from t union select d from u order by b desc limit 3;
> b:text
> NULL
> z
> y
select d from u union all select d from u where false;
> d:varchar
> NULL
> p
> q
> x
select c from t union select 7 order by 1;
> c:numeric
> -2.00
> 0.00
> 1.50
> 3.25
> 7
> NULL
select 1 union select 1 union all select 1;
> ?column?:int4
> 1
> 1
select 1 union all select 1 union select 2;
> ?column?:int4
> 1
> 2
select 1 union select 2 intersect select 2 except select 1;
> ?column?:int4
> 2
select 1 union all select 2 union all select 2.5 union all select '4';
> ?column?:numeric
> 1
> 2
> 2.5
> 4
select null union select 1;
> ?column?:int4
> 1
> NULL
select 'a' union select 'b';
> ?column?:text
> a
> b
select null union select null union select 1;
> ERROR 42804: UNION types text and integer cannot be matched
(select id from t order by id limit 1) union all (select id from u order by id desc limit 1);
> id:int8
> 1
> 6
(select 1 union select 2 order by 1 limit 1) union all select 3;
> ?column?:int4
> 1
> 3
select from t union select from u;
>
>
select from t except select from u;
>
> SELECT 0
select from t where false intersect select from u where false;
>
> SELECT 0
select from t except all select from u;
>
>
select 1 union select 1, 2;
> ERROR 42601: each UNION query must have the same number of columns
select a from t union select d from u;
> ERROR 42804: UNION types integer and character varying cannot be matched
select 1 union select 'x';
> ERROR 22P02: invalid input syntax for type integer: "x"
select a from t union select a from u order by a + 1;
> ERROR 0A000: invalid UNION/INTERSECT/EXCEPT ORDER BY clause
select a from t union select a from u order by t.a;
> ERROR 42P01: missing FROM-clause entry for table "t"
select a from t union select a from u for update;
> ERROR 0A000: FOR UPDATE is not allowed with UNION/INTERSECT/EXCEPT
select id from t where a in (select a from u where u.id = t.id union select 30);
> id:int4
> 1
> 5
