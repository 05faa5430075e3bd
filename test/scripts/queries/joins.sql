create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select t.id, u.id from t join u on t.a = u.a;
> id:int4 | id:int8
> 1 | 1
> 1 | 2
> 3 | 1
> 3 | 2
select t.id, u.id from t left join u on t.a = u.a and u.d <> 'p';
> id:int4 | id:int8
> 1 | 2
> 2 | NULL
> 3 | 2
> 4 | NULL
> 5 | NULL
select * from t right join u on t.a = u.a;
> id:int4 | a:int4 | b:text | c:numeric | id:int8 | a:int4 | d:varchar
> 1 | 10 | x | 1.50 | 1 | 10 | p
> 1 | 10 | x | 1.50 | 2 | 10 | q
> 3 | 10 | NULL | 3.25 | 1 | 10 | p
> 3 | 10 | NULL | 3.25 | 2 | 10 | q
> NULL | NULL | NULL | NULL | 3 | 40 | NULL
> NULL | NULL | NULL | NULL | 6 | NULL | x
select t.id, u.id from t full join u on t.a = u.a;
> id:int4 | id:int8
> 1 | 1
> 1 | 2
> 2 | NULL
> 3 | 1
> 3 | 2
> 4 | NULL
> 5 | NULL
> NULL | 3
> NULL | 6
select count(*) from t cross join u, t as v;
> count:int8
> 100
select * from t join u using (id);
> id:int8 | a:int4 | b:text | c:numeric | a:int4 | d:varchar
> 1 | 10 | x | 1.50 | 10 | p
> 2 | 20 | y | NULL | 10 | q
> 3 | 10 | NULL | 3.25 | 40 | NULL
select * from t left join u using (a);
> a:int4 | id:int4 | b:text | c:numeric | id:int8 | d:varchar
> 10 | 1 | x | 1.50 | 1 | p
> 10 | 1 | x | 1.50 | 2 | q
> 10 | 3 | NULL | 3.25 | 1 | p
> 10 | 3 | NULL | 3.25 | 2 | q
> 20 | 2 | y | NULL | NULL | NULL
> 30 | 5 | z | -2.00 | NULL | NULL
> NULL | 4 | x | 0.00 | NULL | NULL
select * from t right join u using (a, id);
> a:int4 | id:int8 | b:text | c:numeric | d:varchar
> 10 | 1 | x | 1.50 | p
> 10 | 2 | NULL | NULL | q
> 40 | 3 | NULL | NULL | NULL
> NULL | 6 | NULL | NULL | x
select id, t.id, u.id from t full join u using (id);
> id:int8 | id:int4 | id:int8
> 1 | 1 | 1
> 2 | 2 | 2
> 3 | 3 | 3
> 4 | 4 | NULL
> 5 | 5 | NULL
> 6 | NULL | 6
select * from t natural join u;
> id:int8 | a:int4 | b:text | c:numeric | d:varchar
> 1 | 10 | x | 1.50 | p
select * from (select 1 as p) x natural join (select 2 as q) y;
> p:int4 | q:int4
> 1 | 2
select id, count(*) from t full join u using (id) full join (values (7)) v (id) using (id) group by id;
> id:int8 | count:int8
> 1 | 1
> 2 | 1
> 3 | 1
> 4 | 1
> 5 | 1
> 6 | 1
> 7 | 1
select j.id, j.* from t join u using (id) as j;
> id:int8 | id:int8
> 1 | 1
> 2 | 2
> 3 | 3
select j.k, j.d from (t join u using (id)) as j (k);
> k:int8 | d:varchar
> 1 | p
> 2 | q
> 3 | NULL
select t.id from (t join u using (id)) as j;
> ERROR 42P01: invalid reference to FROM-clause entry for table "t"
select a from t join u using (id);
> ERROR 42702: column reference "a" is ambiguous
select * from t join u using (b);
> ERROR 42703: column "b" specified in USING clause does not exist in right table
select * from t join u using (d);
> ERROR 42703: column "d" specified in USING clause does not exist in left table
select * from t join u using (id, id);
> ERROR 42701: column name "id" appears more than once in USING clause
select * from t join u on true join t v using (a);
> ERROR 42702: common column name "a" appears more than once in left table
select * from t join (select 'x'::text as id) s using (id);
> ERROR 42804: JOIN/USING types integer and text cannot be matched
select * from t join u on t.a;
> ERROR 42804: argument of JOIN/ON must be type boolean, not type integer
select * from t join u on count(*) > 0;
> ERROR 42803: aggregate functions are not allowed in JOIN conditions
select t.id, s.one from t left join (select a, 1 as one from u) s on s.a = t.a;
> id:int4 | one:int4
> 1 | 1
> 1 | 1
> 2 | NULL
> 3 | 1
> 3 | 1
> 4 | NULL
> 5 | NULL
select t.id, s.id from t, lateral (select id from u where u.a = t.a order by id desc limit 1) s;
> id:int4 | id:int8
> 1 | 2
> 3 | 2
select t.id, s.n from t left join lateral (select count(*) as n from u where u.a = t.a) s on s.n > 0;
> id:int4 | n:int8
> 1 | 2
> 2 | NULL
> 3 | 2
> 4 | NULL
> 5 | NULL
select * from t right join lateral (select t.id) s on true;
> ERROR 42P10: invalid reference to FROM-clause entry for table "t"
