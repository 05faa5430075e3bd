-- Places where a rewrite could change a result or raise an error that the query does not have.
create table a (id int primary key, k int, v numeric, s text);
> CREATE TABLE
create table b (id int primary key, k int, w int not null);
> CREATE TABLE
insert into a values (1, 1, 1.5, '10'), (2, 1, 1.50, 'x'), (3, null, 0, null), (4, 9, null, '7');
> INSERT 0 4
insert into b values (1, 1, 0), (2, 2, 5), (3, null, 7), (4, 2, 1);
> INSERT 0 4
select a.id, b.id from a left join b on a.k = b.k and false;
> 1 | NULL
> 2 | NULL
> 3 | NULL
> 4 | NULL
select a.id, b.id from a left join b on a.id = 1 where b.id is null or b.w = 7;
> 1 | 3
> 2 | NULL
> 3 | NULL
> 4 | NULL
select a.id, x.c from a left join (select k, 1 as c from b) x on a.k = x.k;
> 1 | 1
> 2 | 1
> 3 | NULL
> 4 | NULL
select a.id, x.c from a left join (select k, coalesce(w, 3) as c from b) x on a.k = x.k where x.c is null;
> 3 | NULL
> 4 | NULL
select a.id, b.id from a full join b on a.k = b.k where coalesce(a.id, 0) + coalesce(b.id, 0) < 4;
> 1 | 1
> 2 | 1
> 3 | NULL
> NULL | 2
> NULL | 3
select a.id, b.id, c.id from a left join b on a.k = b.k join b c on c.id = coalesce(b.id, 4);
> 1 | 1 | 1
> 2 | 1 | 1
> 3 | NULL | 4
> 4 | NULL | 4
select a.id, b.id, c.id from a left join (b join b c on b.k = c.k and b.id < c.id) on a.id = b.id;
> 1 | NULL | NULL
> 2 | 2 | 4
> 3 | NULL | NULL
> 4 | NULL | NULL
select a.id from a, b, b c where a.k = b.k and b.k = c.id and a.id = c.id;
> 1
select id from a where k not in (select k from b);
> SELECT 0
select id from a where k not in (select k from b where k is not null);
> 4
select id from a where id not in (select w from b where b.id > a.id);
> 2
> 3
> 4
select id from a where (id, k) in (select id, k from b);
> 1
select id from a where (id, k) not in (select id, k from b);
> 2
> 4
select id, k in (select k from b), k > all (select w from b where false), exists (select from b where b.k = a.k) from a;
> 1 | t | t | t
> 2 | t | t | t
> 3 | NULL | t | f
> 4 | NULL | t | f
select id, (select count(*) + 1 from b where b.k = a.k), (select max(w) from b where b.k = a.id having count(*) > 1) from a;
> 1 | 2 | NULL
> 2 | 2 | 5
> 3 | 1 | NULL
> 4 | 1 | NULL
select id from a where exists (select count(*) from b where b.k = a.k);
> 1
> 2
> 3
> 4
select id from a where exists (select from b where b.k = a.k limit 0);
> SELECT 0
select id from a where exists (select from b where exists (select from b c where c.k = b.k and c.id = a.id));
> 1
> 2
> 4
select id, (select w from b where b.k = a.id) from a where id <> 2;
> 1 | 0
> 3 | NULL
> 4 | NULL
select id, (select w from b where b.k = a.id) from a;
> ERROR 21000
select id, case when id <> 2 then (select w from b where b.k = a.id) end from a;
> 1 | 0
> 2 | NULL
> 3 | NULL
> 4 | NULL
select id, (select sum(10 / w) from b where b.k = a.id) from a where id = 2;
> 2 | 12
select id from a where id <> 2 and (select w from b where b.k = a.id) = 0;
> 1
select id from b where w <> 0 and 10 / w > 1;
> 2
> 4
select id, case when s ~ '^\d+$' then s::int end from a;
> 1 | 10
> 2 | NULL
> 3 | NULL
> 4 | 7
select a.id from a join b on a.id = b.id + 3 where b.w = 0 and a.s is not null and a.id <> 2 and a.s::int > 1;
> 4
-- PostgreSQL 15 filters before it groups here, which splits the group.
[own] select * from (select v, count(*) from a group by v) g where v::text = '1.5';
> 1.5 | 2
select * from (select id, row_number() over (order by id desc) n from a) w where id < 3;
> 1 | 4
> 2 | 3
select * from (select id from a order by id limit 2) l where id > 1;
> 2
select count(*) from a where false;
> 0
select * from (select count(*) c from a) t where false;
> SELECT 0
select k, count(*) from a where false group by k;
> SELECT 0
select count(distinct k), count(*), sum(v), count(*) filter (where id > 9) from a where id > 9;
> 0 | 0 | NULL | 0
select count(distinct k), count(distinct s), avg(distinct k) from a;
> 2 | 3 | 5.0000000000000000
select a.id, a.s, count(b.id) from a left join b on b.k = a.id group by a.id;
> 1 | 10 | 1
> 2 | x | 2
> 3 | NULL | 0
> 4 | 7 | 0
select b.id, b.w, count(*) from a left join b on b.id = a.k group by b.id, b.w;
> 1 | 0 | 2
> NULL | NULL | 2
select a.id, l.* from a, lateral (select w from b where b.id >= a.id order by w desc limit 1) l;
> 1 | 7
> 2 | 7
> 3 | 7
> 4 | 1
select a.id, l.* from a left join lateral (select a.id * 2 as d where a.k = 1) l on true;
> 1 | 2
> 2 | 4
> 3 | NULL
> 4 | NULL
with c as (select id, k from a) select x.id from c x where x.k = (select max(k) from c) or x.id in (select k from c);
> 1
> 4
select id, (with c as (select w from b where b.id <= a.id) select (select sum(w) from c) + (select count(*) from c)) from a;
> 1 | 1
> 2 | 7
> 3 | 15
> 4 | 17
select id from (select id from a union all select null::int union all select w from b) u where id > 3 or id is null;
> 4
> 5
> 7
> NULL
select count(*) from (select random() r from generate_series(1, 50)) t where r <> r;
> 0
select id from a order by id limit (select min(w) + 1 from b) offset null;
> 1
select id from a limit -1;
> ERROR 2201W
select 1 from a where id = 1 and id = 2;
> SELECT 0
select id from a where id = 3000000000 or id in (1, 1, null);
> 1
