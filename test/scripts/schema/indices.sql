\options details
create table person (id int primary key, email text, gone boolean not null default false, team int, score numeric);
> CREATE TABLE
insert into person values (1, 'Ann@x', false, 1, 1.5), (2, 'ann@X', true, 1, 2), (3, null, false, 2, 3);
> INSERT 0 3
create unique index on person (lower(email));
> ERROR 23505: could not create unique index "person_lower_idx"
>   detail: Key (lower(email))=(ann@x) is duplicated.
>   table: person
>   constraint: person_lower_idx
create unique index on person (lower(email)) where not gone;
> CREATE INDEX
insert into person values (4, 'ANN@x');
> ERROR 23505: duplicate key value violates unique constraint "person_lower_idx"
>   detail: Key (lower(email))=(ann@x) already exists.
>   table: person
>   constraint: person_lower_idx
insert into person values (4, 'ANN@x', true);
> INSERT 0 1
update person set gone = false where id = 2;
> ERROR 23505: duplicate key value violates unique constraint "person_lower_idx"
>   detail: Key (lower(email))=(ann@x) already exists.
>   table: person
>   constraint: person_lower_idx
select id from person where lower(email) = 'ann@x';
> 1
> 2
> 4
select id from person where lower(email) = 'ann@x' and not gone;
> 1
insert into person values (5, 'ann@x') on conflict (lower(email)) do nothing;
> ERROR 42P10: there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into person values (5, 'ann@x') on conflict (lower(email)) where not gone do update set team = 9 returning id, team;
> 1 | 9
> INSERT 0 1
insert into person values (5, 'ann@x') on conflict do nothing;
> INSERT 0 0
copy person (id, email) from stdin;
6	Bob@x
\.
> COPY 1
update person set email = 'Cat@x' where lower(email) = 'bob@x' and not gone returning *;
> 6 | Cat@x | f | NULL | NULL
> UPDATE 1
delete from person where lower(email) = 'cat@x' and not gone returning id;
> 6
> DELETE 1

create unique index one_leader on person (team) where score > 1.5 and not gone;
> CREATE INDEX
insert into person values (7, 'd', false, 2, 1), (8, 'e', false, 2, null);
> INSERT 0 2
insert into person values (9, 'f', false, 2, 5);
> ERROR 23505: duplicate key value violates unique constraint "one_leader"
>   detail: Key (team)=(2) already exists.
>   table: person
>   constraint: one_leader
select id from person where team = 2;
> 3
> 7
> 8
select count(*), max(team) from person where team = 2 group by team;
> 3 | 2
select id from person where team = 2 and not gone and score > 1.5;
> 3
create unique index by_half on person ((score * 1.0) desc nulls last, (id / 100));
> CREATE INDEX
insert into person values (10, 'g', false, 3, 1.500);
> ERROR 23505: duplicate key value violates unique constraint "by_half"
>   detail: Key ((score * 1.0), (id / 100))=(1.5000, 0) already exists.
>   table: person
>   constraint: by_half
create index on person ((100 / team)) where team <> 0;
> CREATE INDEX
insert into person values (11, 'h', false, 0);
> INSERT 0 1
drop index person_expr_idx;
> DROP INDEX
create index on person ((random()));
> ERROR 42P17: functions in index expression must be marked IMMUTABLE
create index on person (id) where now() > '2020-01-01';
> ERROR 42P17: functions in index predicate must be marked IMMUTABLE
create index on person (((select 1)));
> ERROR 0A000: cannot use subquery in index expression
alter table person rename email to address;
> ALTER TABLE
\options message
insert into person values (12, 'ANN@X');
> ERROR 23505: duplicate key value violates unique constraint "person_lower_idx"
alter table person drop column gone;
> ALTER TABLE
insert into person values (12, 'ANN@X', 2, 7);
> INSERT 0 1

-- A snapshot that is older than the index has rows without its keys.
c1: begin isolation level repeatable read; select 1;
> BEGIN
> 1
create index on person (upper(address));
> CREATE INDEX
c1: select id from person where upper(address) = 'D';
> 7
c1: commit;
> COMMIT
select p.id, q.id from person p left join person q on q.id = p.id + 1 where upper(p.address) in ('D', 'E');
> 7 | 8
> 8 | NULL

create table event (at timestamptz, kind text);
> CREATE TABLE
create unique index on event (kind) where at > '2020-01-01';
> CREATE INDEX
insert into event values ('2020-01-01 01:00+00', 'a');
> INSERT 0 1
set timezone = 'America/New_York';
> SET
insert into event values ('2020-01-01 02:00+00', 'a');
> ERROR 23505: duplicate key value violates unique constraint "event_kind_idx"

\options details
create table n (a int, b numeric, c text, unique nulls not distinct (a, b));
> CREATE TABLE
insert into n values (1, null, null), (null, null, ''), (1, 1.5, 'x');
> INSERT 0 3
insert into n values (1, null, 'y');
> ERROR 23505: duplicate key value violates unique constraint "n_a_b_key"
>   detail: Key (a, b)=(1, null) already exists.
>   table: n
>   constraint: n_a_b_key
insert into n values (1, 1.50, 'y');
> ERROR 23505: duplicate key value violates unique constraint "n_a_b_key"
>   detail: Key (a, b)=(1, 1.50) already exists.
>   table: n
>   constraint: n_a_b_key
insert into n values (null, null, 'z') on conflict (a, b) do update set c = null returning *;
> NULL | NULL | NULL
> INSERT 0 1
create unique index on n (c) nulls not distinct;
> ERROR 23505: could not create unique index "n_c_idx"
>   detail: Key (c)=(null) is duplicated.
>   table: n
>   constraint: n_c_idx
create unique index on n (c) nulls not distinct where a = 1;
> CREATE INDEX
insert into n values (2, 2, null);
> INSERT 0 1
insert into n values (1, 2, null);
> ERROR 23505: duplicate key value violates unique constraint "n_c_idx"
>   detail: Key (c)=(null) already exists.
>   table: n
>   constraint: n_c_idx
select indexdef from pg_indexes where tablename = 'n';
> CREATE UNIQUE INDEX n_a_b_key ON public.n USING btree (a, b) NULLS NOT DISTINCT
> CREATE UNIQUE INDEX n_c_idx ON public.n USING btree (c) NULLS NOT DISTINCT WHERE (a = 1)
