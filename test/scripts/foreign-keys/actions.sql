\options details
create table p (id int primary key);
> CREATE TABLE
create table follows (id int primary key references p on delete cascade on update cascade);
> CREATE TABLE
create table deeper (id int references follows on delete set null on update cascade);
> CREATE TABLE
create table resets (id int default 0 references p on delete set default on update set null);
> CREATE TABLE
insert into p values (0), (1), (2), (3), (4);
> INSERT 0 5
insert into follows values (1), (2), (3);
> INSERT 0 3
insert into deeper values (1), (2), (2), (3);
> INSERT 0 4
insert into resets values (1), (2), (4);
> INSERT 0 3
update p set id = id + 10 where id in (2, 3);
> UPDATE 2
delete from p where id = 1;
> DELETE 1
select 'follows', * from follows union all select 'deeper', * from deeper union all select 'resets', * from resets;
> deeper | 12
> deeper | 12
> deeper | 13
> deeper | NULL
> follows | 12
> follows | 13
> resets | 0
> resets | 4
> resets | NULL
delete from p where id = 0;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "resets_id_fkey" on table "resets"
>   detail: Key (id)=(0) is still referenced from table "resets".
>   table: resets
>   constraint: resets_id_fkey
create table strict (id int references p on delete restrict on update restrict);
> CREATE TABLE
create table loose (id int references p);
> CREATE TABLE
insert into strict values (12);
> INSERT 0 1
insert into loose values (13);
> INSERT 0 1
delete from p where id = 12;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "strict_id_fkey" on table "strict"
>   detail: Key (id)=(12) is still referenced from table "strict".
>   table: strict
>   constraint: strict_id_fkey
with gone as (delete from p where id = 13 returning id) insert into p select * from gone;
> INSERT 0 1
with gone as (delete from p where id = 12 returning id) insert into p select * from gone;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "strict_id_fkey" on table "strict"
>   detail: Key (id)=(12) is still referenced from table "strict".
>   table: strict
>   constraint: strict_id_fkey
with gone as (delete from p where id = 13 returning id) select * from gone;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "loose_id_fkey" on table "loose"
>   detail: Key (id)=(13) is still referenced from table "loose".
>   table: loose
>   constraint: loose_id_fkey
with child as (insert into loose values (20)) insert into p values (20);
> INSERT 0 1
insert into p values (20) on conflict (id) do update set id = 21;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "loose_id_fkey" on table "loose"
>   detail: Key (id)=(20) is still referenced from table "loose".
>   table: loose
>   constraint: loose_id_fkey
merge into p using (values (20)) s (id) on p.id = s.id when matched then delete;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "loose_id_fkey" on table "loose"
>   detail: Key (id)=(20) is still referenced from table "loose".
>   table: loose
>   constraint: loose_id_fkey

create table tenant (t int, id numeric, primary key (t, id));
> CREATE TABLE
create table post (t int not null, author numeric(5, 1), foreign key (t, author) references tenant on delete set null (author) on update cascade);
> CREATE TABLE
insert into tenant values (1, 1.50), (1, 2);
> INSERT 0 2
insert into post values (1, 1.5), (1, 2), (9, null);
> INSERT 0 3
update tenant set id = 7 where id = 2;
> UPDATE 1
delete from tenant where id = 1.5;
> DELETE 1
select * from post;
> 1 | 7.0
> 1 | NULL
> 9 | NULL

create table tree (id int primary key, parent int references tree on delete cascade on update cascade);
> CREATE TABLE
create index on tree (parent);
> CREATE INDEX
insert into tree values (2, 1), (1, 1), (3, 2);
> INSERT 0 3
update tree set id = id + 10;
> UPDATE 3
select * from tree;
> 11 | 11
> 12 | 11
> 13 | 12
insert into tree select g, g / 2 from generate_series(22, 40000) g where g >> (floor(log(g + 0.5::float8) / log(2::float8))::int - 3) = 11;
> INSERT 0 4094
delete from tree where id = 22;
> DELETE 1
select count(*) from tree;
> 2050
delete from tree where id = 11;
> DELETE 1
select count(*) from tree;
> 0

create table many (id int primary key, code text unique);
> CREATE TABLE
create table refs (code text references many (code) on update cascade on delete cascade, id int references many);
> CREATE TABLE
create index on refs (code);
> CREATE INDEX
create index on refs (id);
> CREATE INDEX
insert into many select g, 'c' || g from generate_series(1, 20000) g;
> INSERT 0 20000
insert into refs select 'c' || g % 20000 + 1, null from generate_series(1, 40000) g;
> INSERT 0 40000
insert into refs select null, g from generate_series(1, 20001) g;
> ERROR 23503: insert or update on table "refs" violates foreign key constraint "refs_id_fkey"
>   detail: Key (id)=(20001) is not present in table "many".
>   table: refs
>   constraint: refs_id_fkey
update many set code = 'd' || id;
> UPDATE 20000
delete from many where id > 10;
> DELETE 19990
select count(*), min(code) from refs;
> 20 | d1
copy refs from stdin;
d1	1
d2	11
\.
> ERROR 23503: insert or update on table "refs" violates foreign key constraint "refs_id_fkey"
>   detail: Key (id)=(11) is not present in table "many".
>   table: refs
>   constraint: refs_id_fkey
copy refs from stdin;
d1	1
\N	\N
\.
> COPY 2
