\options details
create table t (id int primary key, n int not null default 0 check (n >= 0), tag text unique);
> CREATE TABLE
insert into t values (1, 1, 'a'), (2, 2, 'b') returning id * 10, tag;
> 10 | a
> 20 | b
> INSERT 0 2
update t set n = n + 1, tag = upper(tag) returning *;
> 1 | 2 | A
> 2 | 3 | B
> UPDATE 2
update t set n = default where id = 1 returning n;
> 0
> UPDATE 1
update t set n = null where id = 1;
> ERROR 23502: null value in column "n" of relation "t" violates not-null constraint
>   detail: Failing row contains (1, null, A).
>   table: t
>   column: n
update t set n = -1 where id = 2;
> ERROR 23514: new row for relation "t" violates check constraint "t_n_check"
>   detail: Failing row contains (2, -1, B).
>   table: t
>   constraint: t_n_check
update t set tag = 'A' where id = 2;
> ERROR 23505: duplicate key value violates unique constraint "t_tag_key"
>   detail: Key (tag)=(A) already exists.
>   table: t
>   constraint: t_tag_key
update t set id = id + 10;
> UPDATE 2
update t set n = 5 where false returning *;
> UPDATE 0
create table other (id int, extra text);
> CREATE TABLE
insert into other values (11, 'one'), (11, 'one'), (99, 'none');
> INSERT 0 3
update t set n = n + 1 from other where other.id = t.id returning t.*, extra;
> 11 | 1 | A | one
> UPDATE 1
delete from t using other where other.id = t.id returning extra, tag;
> one | A
> DELETE 1
with moved as (delete from other returning id) insert into t (id) select distinct id from moved returning *;
> 11 | 0 | NULL
> 99 | 0 | NULL
> INSERT 0 2
select * from t;
> 11 | 0 | NULL
> 12 | 3 | B
> 99 | 0 | NULL

insert into t values (11, 1, 'x'), (13, 1, 'B'), (14, 1, 'y'), (14, 2, 'z') on conflict do nothing returning *;
> 14 | 1 | y
> INSERT 0 1
insert into t values (15, 1, 'B') on conflict (id) do nothing;
> ERROR 23505: duplicate key value violates unique constraint "t_tag_key"
>   detail: Key (tag)=(B) already exists.
>   table: t
>   constraint: t_tag_key
insert into t values (14, 5), (16, 6) on conflict (id) do update set n = t.n + excluded.n returning *;
> 14 | 6 | y
> 16 | 6 | NULL
> INSERT 0 2
insert into t values (14, 5), (16, 6) on conflict on constraint t_pkey do update set n = 0 where t.tag = 'y' returning *;
> 14 | 0 | y
> INSERT 0 1
insert into t values (17, 1), (17, 2) on conflict (id) do update set n = excluded.n;
> ERROR 21000: ON CONFLICT DO UPDATE command cannot affect row a second time
>   hint: Ensure that no rows proposed for insertion within the same command have duplicate constrained values.
insert into t values (14, 1), (14, 2) on conflict (id) do update set n = excluded.n;
> ERROR 21000: ON CONFLICT DO UPDATE command cannot affect row a second time
>   hint: Ensure that no rows proposed for insertion within the same command have duplicate constrained values.
insert into t values (14, 1) on conflict (id) do update set n = -1;
> ERROR 23514: new row for relation "t" violates check constraint "t_n_check"
>   detail: Failing row contains (14, -1, y).
>   table: t
>   constraint: t_n_check
insert into t values (14, 1) on conflict (id) do update set tag = 'B';
> ERROR 23505: duplicate key value violates unique constraint "t_tag_key"
>   detail: Key (tag)=(B) already exists.
>   table: t
>   constraint: t_tag_key
insert into t values (14, -1) on conflict (id) do nothing;
> ERROR 23514: new row for relation "t" violates check constraint "t_n_check"
>   detail: Failing row contains (14, -1, null).
>   table: t
>   constraint: t_n_check

select id from t order by id limit 2 offset 1 for update;
> 12
> 14
select id from t limit 0 for share;
> SELECT 0
select id from t limit -1 for update;
> ERROR 2201W: LIMIT must not be negative
delete from t;
> DELETE 5
