\options details
create table t (id int primary key, code varchar(3) default '7' unique, amount numeric default 1 check (amount > 0), at text not null);
> CREATE TABLE
create index on t (length(at));
> CREATE INDEX
insert into t values (1, '10', 1.4, '2020-01-02'), (2, '010', 2.5, '2021-03-04');
> INSERT 0 2
alter table t alter code type varchar(2);
> ERROR 22001: value too long for type character varying(2)
alter table t alter code type varchar(10), alter id type bigint;
> ALTER TABLE
alter table t alter code type int;
> ERROR 42804: column "code" cannot be cast automatically to type integer
>   hint: You might need to specify "USING code::integer".
alter table t alter code type int using code::int;
> ERROR 42804: default for column "code" cannot be cast automatically to type integer
alter table t alter code drop default, alter code type int using code::int;
> ERROR 23505: could not create unique index "t_code_key"
>   detail: Key (code)=(10) is duplicated.
>   table: t
>   constraint: t_code_key
alter table t alter code drop default, alter code type int using code::int + id, alter amount set data type int;
> ALTER TABLE
alter table t alter amount type int using amount - 1;
> ERROR 23514: check constraint "t_amount_check" of relation "t" is violated by some row
>   table: t
>   constraint: t_amount_check
alter table t alter at type text using null;
> ERROR 23502: column "at" of relation "t" contains null values
>   table: t
>   column: at
alter table t alter at type date using at::date;
> ERROR 42883: function length(date) does not exist
>   hint: No function matches the given name and argument types. You might need to add explicit type casts.
drop index t_length_idx;
> DROP INDEX
begin; alter table t alter at type date using at::date; rollback;
> BEGIN
> ALTER TABLE
> ROLLBACK
alter table t alter at type timestamp using at::timestamp + interval '1 hour';
> ALTER TABLE
[types] select * from t;
> id:int8 | code:int4 | amount:int4 | at:timestamp
> 1 | 11 | 1 | 2020-01-02 01:00:00
> 2 | 12 | 3 | 2021-03-04 01:00:00
insert into t (id, code, at) values (3, 11, '2022-01-01');
> ERROR 23505: duplicate key value violates unique constraint "t_code_key"
>   detail: Key (code)=(11) already exists.
>   table: t
>   constraint: t_code_key
insert into t (id, code, at) values (3, 13, '2022-01-01') returning *;
> 3 | 13 | 1 | 2022-01-01 00:00:00
> INSERT 0 1
select id from t where code = 12;
> 2

alter table t add constraint small check (amount < 3) not valid;
> ALTER TABLE
insert into t values (4, 4, 3, '2022-01-01');
> ERROR 23514: new row for relation "t" violates check constraint "small"
>   detail: Failing row contains (4, 4, 3, 2022-01-01 00:00:00).
>   table: t
>   constraint: small
alter table t validate constraint small;
> ERROR 23514: check constraint "small" of relation "t" is violated by some row
>   table: t
>   constraint: small
delete from t where amount = 3;
> DELETE 1
alter table t validate constraint small;
> ALTER TABLE
alter table t validate constraint t_pkey;
> ERROR 42809: constraint "t_pkey" of relation "t" is not a foreign key or check constraint
alter table t validate constraint nothing;
> ERROR 42704: constraint "nothing" of relation "t" does not exist

create table k (a int, b int);
> CREATE TABLE
create unique index k_a on k (a);
> CREATE INDEX
create index k_b on k (b);
> CREATE INDEX
alter table k add unique using index k_b;
> ERROR 42809: "k_b" is not a unique index
>   detail: Cannot create a primary key or unique constraint using such an index.
[notices] alter table k add constraint k_key primary key using index k_a;
> NOTICE 00000: ALTER TABLE / ADD CONSTRAINT USING INDEX will rename index "k_a" to "k_key"
> ALTER TABLE
insert into k values (null, 1);
> ERROR 23502: null value in column "a" of relation "k" violates not-null constraint
>   detail: Failing row contains (null, 1).
>   table: k
>   column: a
drop index k_key;
> ERROR 2BP01: cannot drop index k_key because constraint k_key on table k requires it
>   hint: You can drop constraint k_key on table k instead.
alter table k add constraint c_key unique (c), add column c int, add column if not exists b int, drop column if exists z;
> ALTER TABLE
alter table k alter b set statistics 100, alter b set storage plain, owner to current_user;
> ALTER TABLE
alter table k owner to nobody;
> ERROR 42704: role "nobody" does not exist
[notices] alter table if exists nothing add column a int;
> NOTICE 00000: relation "nothing" does not exist, skipping
> ALTER TABLE

comment on table k is 'keys';
> COMMENT
comment on column k.a is 'first';
> COMMENT
comment on column k.z is 'none';
> ERROR 42703: column "z" of relation "k" does not exist
comment on index k_b is null;
> COMMENT
comment on constraint k_key on k is 'the key';
> COMMENT
comment on constraint nothing on k is '';
> ERROR 42704: constraint "nothing" for table "k" does not exist
comment on view k is 'no';
> ERROR 42809: "k" is not a view
comment on schema public is 'ours';
> COMMENT
comment on table nothing is 'no';
> ERROR 42P01: relation "nothing" does not exist

\options message notices
select uuid_generate_v4();
> ERROR 42883: function uuid_generate_v4() does not exist
create extension if not exists "uuid-ossp" with schema public;
> CREATE EXTENSION
create extension if not exists "uuid-ossp";
> NOTICE 42710: extension "uuid-ossp" already exists, skipping
> CREATE EXTENSION
create extension pgcrypto;
> CREATE EXTENSION
comment on extension pgcrypto is 'cryptographic functions';
> COMMENT
create table keyed (a uuid default public.uuid_generate_v4(), b uuid default gen_random_uuid());
> CREATE TABLE
set search_path = '';
> SET
insert into public.keyed default values returning a <> b;
> t
> INSERT 0 1
\options
drop extension "uuid-ossp";
> ERROR 2BP01
[own] create extension postgis;
> ERROR 0A000
[own] create function f() returns int language sql as 'select 1';
> ERROR 0A000
[own] do 'begin end';
> ERROR 0A000
