create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
update t set a = id, id = a where id = 2 returning *;
> id:int4 | a:int4 | b:text | c:numeric
> 20 | 2 | y | NULL
> UPDATE 1
update t as x set c = x.c * 1.111, b = default where x.a = 10 returning id, b, c;
> id:int4 | b:text | c:numeric
> 1 | NULL | 1.67
> 3 | NULL | 3.61
> UPDATE 2
update t set (a, b) = (1, 'one'), c = '9' where id = 1 returning *;
> id:int4 | a:int4 | b:text | c:numeric
> 1 | 1 | one | 9.00
> UPDATE 1
update t set (a, b) = row(default, 'two') where id = 1 returning a, b;
> a:int4 | b:text
> NULL | two
> UPDATE 1
update t set (a, b) = (select a + t.id, d from u where u.id = t.id), c = c + 1 where id < 5 returning *;
> id:int4 | a:int4 | b:text | c:numeric
> 1 | 11 | p | 10.00
> 3 | 43 | NULL | 4.61
> 4 | NULL | NULL | 1.00
> UPDATE 3
update t set (a, b) = (select a, d from u);
> ERROR 21000: more than one row returned by a subquery used as an expression
update t set b = u.d from u where u.id = t.id and u.d is not null returning t.id, b, u.a;
> id:int4 | b:text | a:int4
> 1 | p | 10
> UPDATE 1
update t set a = s.n from (select count(*) as n from u) s where id = 5 returning *;
> id:int4 | a:int4 | b:text | c:numeric | n:int8
> 5 | 4 | z | -2.00 | 4
> UPDATE 1
update t set a = 0 from u where u.a = 10 and t.id = 4 returning t.id;
> id:int4
> 4
> UPDATE 1
update t set a = (select max(a) from u where u.id <= t.id) where id in (select id from u) returning id, a;
> id:int4 | a:int4
> 1 | 10
> 3 | 40
> UPDATE 2
update t set nope = 1;
> ERROR 42703: column "nope" of relation "t" does not exist
update t set a = 1, a = 2;
> ERROR 42601: multiple assignments to same column "a"
update t set a = b;
> ERROR 42804: column "a" is of type integer but expression is of type text
update t set a = count(*);
> ERROR 42803: aggregate functions are not allowed in UPDATE
update t set a = generate_series(1, 2);
> ERROR 0A000: set-returning functions are not allowed in UPDATE
update t set (a, b) = (1, 2, 3);
> ERROR 42601: number of columns does not match number of values
update t set (a) = (1);
> ERROR 0A000: source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression
update t as x set a = 1 where t.id = 1;
> ERROR 42P01: invalid reference to FROM-clause entry for table "t"
update t set a = 1 from t;
> ERROR 42712: table name "t" specified more than once
update t set a = 1 from (select t.id) s;
> ERROR 42P01: invalid reference to FROM-clause entry for table "t"
delete from t using u where u.id = t.id and u.a = 40 returning t.id, u.*;
> id:int4 | id:int8 | a:int4 | d:varchar
> 3 | 3 | 40 | NULL
> DELETE 1
delete from t as x where not exists (select from u where u.id = x.id) and id > 4 returning x.id;
> id:int4
> 20
> 5
> DELETE 2
delete from t where 1;
> ERROR 42804: argument of WHERE must be type boolean, not type integer
select * from t;
> id:int4 | a:int4 | b:text | c:numeric
> 1 | 10 | p | 10.00
> 4 | 0 | NULL | 1.00
create table lists (id int, v numeric(3,1)[]);
> CREATE TABLE
insert into lists values (1, '{1,2}'), (2, null);
> INSERT 0 2
update lists set v[id] = 7.26, v[4] = v[1] returning *;
> id:int4 | v:1231
> 1 | {7.3,2.0,NULL,1.0}
> 2 | [2:4]={7.3,NULL,NULL}
> UPDATE 2
update lists set v[1] = 1, v = null;
> ERROR 42601: multiple assignments to same column "v"
update lists set v[1] = true;
> ERROR 42804: subscripted assignment to "v" requires type numeric but expression is of type boolean
update lists set v[1] = default;
> ERROR 0A000: cannot set an array element to DEFAULT
