create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select id, (select max(u.id) from u where u.a = t.a), (select count(*) from u where u.a = t.a) from t;
> id:int4 | max:int8 | count:int8
> 1 | 2 | 2
> 2 | NULL | 0
> 3 | 2 | 2
> 4 | NULL | 0
> 5 | NULL | 0
select id, (select d from u where u.id = t.id) from t;
> id:int4 | d:varchar
> 1 | p
> 2 | q
> 3 | NULL
> 4 | NULL
> 5 | NULL
select (select a from u);
> ERROR 21000: more than one row returned by a subquery used as an expression
select (select a, d from u);
> ERROR 42601: subquery must return only one column
select id from t where exists (select 1 from u where u.a = t.a) or not exists (select from u where u.id = t.id);
> id:int4
> 1
> 3
> 4
> 5
select id, a in (select a from u), a not in (select a from u), a not in (select a from u where a is not null) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | f
> 2 | NULL | NULL | t
> 3 | t | f | f
> 4 | NULL | NULL | NULL
> 5 | NULL | NULL | t
select id, a > any (select a from u), a < all (select a from u where a > 10), a = all (select a from u where false) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | NULL | t | t
> 2 | t | t | t
> 3 | NULL | t | t
> 4 | NULL | NULL | t
> 5 | t | t | t
select id from t where (id, a) in (select id, a from u);
> id:int4
> 1
select id, (id, a) not in (select id, a from u) from t;
> id:int4 | ?column?:bool
> 1 | f
> 2 | t
> 3 | t
> 4 | t
> 5 | t
select id, (id, a) = (select id, a from u where id = 1), (id, a) < (select 2, 20), (id, a) = (select 1, 2 where false) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | t | NULL
> 2 | f | f | NULL
> 3 | f | f | NULL
> 4 | f | f | NULL
> 5 | f | f | NULL
select 1 in (select 1, 2);
> ERROR 42601: subquery has too many columns
select (1, 2) in (select 1);
> ERROR 42601: subquery has too few columns
select 1 in (select 'a');
> ERROR 42883: operator does not exist: integer = text
select id from t where a = (select min(a) from t as i where i.b = t.b);
> id:int4
> 1
> 2
> 5
select id from t where exists (select from u where exists (select from t as i where i.id = u.id and i.a = t.a));
> id:int4
> 1
> 2
> 3
select b, (select max(t.a)) from t group by b;
> b:text | max:int4
> NULL | 10
> x | 10
> y | 20
> z | 30
select (select sum(t.a) + count(*) from u) from t;
> ?column?:int8
> 74
select b from t group by b having exists (select from u where u.a = min(t.a));
> b:text
> NULL
> x
select id from t where (select max(t.a)) > 0;
> ERROR 42803: aggregate functions are not allowed in WHERE
select a, (select count(*) from u where u.a = t.a) from t group by a;
> a:int4 | count:int8
> 10 | 2
> 20 | 0
> 30 | 0
> NULL | 0
select a, (select count(*) from u where u.id = t.id) from t group by a;
> ERROR 42803: subquery uses ungrouped column "t.id" from outer query
select a in (select a from u), count(*) from t group by a in (select a from u);
> ?column?:bool | count:int8
> NULL | 3
> t | 2
select * from (select a, count(*) from t group by a) s (k, n) where n > 1;
> k:int4 | n:int8
> 10 | 2
select id from t where exists (select 1 / 0) and id = 1;
> id:int4
> 1
