create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select id, b from t where a = 10 for update;
> id:int4 | b:text
> 1 | x
> 3 | NULL
select id from t order by -id limit 2 offset 1 for share;
> id:int4
> 4
> 3
select t.id, u.d from t join u using (id) for no key update of t nowait for key share of u skip locked;
> id:int4 | d:varchar
> 1 | p
> 2 | q
> 3 | NULL
select t.id, u.d from t left join u using (id) for update of t;
> id:int4 | d:varchar
> 1 | p
> 2 | q
> 3 | NULL
> 4 | NULL
> 5 | NULL
select id, g from t, generate_series(1, 2) g where id = 1 for update;
> id:int4 | g:int4
> 1 | 1
> 1 | 2
select 1 for update;
> ?column?:int4
> 1
with s as (select id from u) select id from t where id in (select id from s) and id < (select max(id) from s) for update;
> id:int4
> 1
> 2
> 3
update t set b = 'taken' where id = (select id from t order by id limit 1 for update skip locked) returning id;
> id:int4
> 1
> UPDATE 1
with next as (select id from t order by id desc limit 2 for update) delete from t using next where t.id = next.id returning t.id;
> id:int4
> 4
> 5
> DELETE 2
select * from t left join u using (id) for update;
> ERROR 0A000: FOR UPDATE cannot be applied to the nullable side of an outer join
select * from t for update of u;
> ERROR 42P01: relation "u" in FOR UPDATE clause not found in FROM clause
select * from t for update of public.t;
> ERROR 42601: FOR UPDATE must specify unqualified relation names
select count(*) from t for update;
> ERROR 0A000: FOR UPDATE is not allowed with aggregate functions
select distinct a from t for share;
> ERROR 0A000: FOR SHARE is not allowed with DISTINCT clause
select a from t group by a for update;
> ERROR 0A000: FOR UPDATE is not allowed with GROUP BY clause
select rank() over () from t for update;
> ERROR 0A000: FOR UPDATE is not allowed with window functions
select * from generate_series(1, 2) g for update of g;
> ERROR 0A000: FOR UPDATE cannot be applied to a function
values (1) for update;
> ERROR 0A000: FOR UPDATE cannot be applied to VALUES
[own] select * from (select * from t) s for update;
> ERROR 0A000: FOR UPDATE of a subquery is not supported
[own] select (select id from u where u.id = t.id for update) from t;
> ERROR 0A000: FOR UPDATE or FOR SHARE in a correlated subquery is not supported
