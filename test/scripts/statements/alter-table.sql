\options details notices
create table t (id int, name text);
> CREATE TABLE
insert into t values (1, 'a'), (2, 'a'), (null, 'c');
> INSERT 0 3
alter table t add primary key (id);
> ERROR 23502: column "id" of relation "t" contains null values
>   table: t
>   column: id
alter table t add unique (name);
> ERROR 23505: could not create unique index "t_name_key"
>   detail: Key (name)=(a) is duplicated.
>   table: t
>   constraint: t_name_key
alter table t add check (id > 1);
> ERROR 23514: check constraint "t_id_check" of relation "t" is violated by some row
>   table: t
>   constraint: t_id_check
alter table t add constraint later check (id > 1) not valid;
> ALTER TABLE
insert into t values (0, 'z');
> ERROR 23514: new row for relation "t" violates check constraint "later"
>   detail: Failing row contains (0, z).
>   table: t
>   constraint: later
alter table t drop constraint later;
> ALTER TABLE
alter table t drop constraint later;
> ERROR 42704: constraint "later" of relation "t" does not exist
alter table t drop constraint if exists later;
> NOTICE 00000: constraint "later" of relation "t" does not exist, skipping
> ALTER TABLE
alter table t alter id set not null;
> ERROR 23502: column "id" of relation "t" contains null values
>   table: t
>   column: id
delete from t where id is null;
> DELETE 1
alter table t add primary key (id);
> ALTER TABLE
alter table t add primary key (name);
> ERROR 42P16: multiple primary keys for table "t" are not allowed
alter table t alter id drop not null;
> ERROR 42P16: column "id" is in a primary key
insert into t values (2, 'b');
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
>   detail: Key (id)=(2) already exists.
>   table: t
>   constraint: t_pkey
insert into t values (null, 'b');
> ERROR 23502: null value in column "id" of relation "t" violates not-null constraint
>   detail: Failing row contains (null, b).
>   table: t
>   column: id

alter table t add column n int not null;
> ERROR 23502: column "n" of relation "t" contains null values
>   table: t
>   column: n
alter table t add column n int not null default 7 check (n > 0), add price numeric(4,1) default 1.25, add tag char(3) default 'x';
> ALTER TABLE
alter table t add column n text;
> ERROR 42701: column "n" of relation "t" already exists
alter table t add column if not exists n text;
> NOTICE 42701: column "n" of relation "t" already exists, skipping
> ALTER TABLE
alter table t add column u int default 1 unique;
> ERROR 23505: could not create unique index "t_u_key"
>   detail: Key (u)=(1) is duplicated.
>   table: t
>   constraint: t_u_key
alter table t add column r float8 default random();
> ALTER TABLE
select count(distinct r) from t;
> 2
alter table t drop r;
> ALTER TABLE
alter table t alter n set default 8, alter price drop default;
> ALTER TABLE
insert into t (id) values (3);
> INSERT 0 1
update t set name = 'b' where id = 2;
> UPDATE 1
select * from t;
> 1 | a | 7 | 1.3 | "x  "
> 2 | b | 7 | 1.3 | "x  "
> 3 | NULL | 8 | NULL | "x  "
select id from t where n = 7 and tag = 'x' and price = 1.3;
> 1
> 2
create index on t (n);
> CREATE INDEX
select id from t where n = 7;
> 1
> 2
alter table t alter nosuch set default 1;
> ERROR 42703: column "nosuch" of relation "t" does not exist
alter table t alter n set default 'x';
> ERROR 22P02: invalid input syntax for type integer: "x"

-- A check follows its column and its table through renames.
alter table t add constraint ordered check (t.n > id);
> ALTER TABLE
alter table t rename n to amount;
> ALTER TABLE
alter table t rename id to n;
> ALTER TABLE
alter table t rename to renamed;
> ALTER TABLE
insert into renamed (n, amount) values (9, 9);
> ERROR 23514: new row for relation "renamed" violates check constraint "ordered"
>   detail: Failing row contains (9, null, 9, null, x  ).
>   table: renamed
>   constraint: ordered
insert into renamed (n, amount) values (-9, 0);
> ERROR 23514: new row for relation "renamed" violates check constraint "t_n_check"
>   detail: Failing row contains (-9, null, 0, null, x  ).
>   table: renamed
>   constraint: t_n_check
alter table renamed rename n to amount;
> ERROR 42701: column "amount" of relation "renamed" already exists
alter table renamed rename nosuch to x;
> ERROR 42703: column "nosuch" does not exist
alter table renamed rename constraint ordered to in_order;
> ALTER TABLE
alter table renamed rename constraint t_pkey to the_key;
> ALTER TABLE
alter table renamed rename constraint nosuch to x;
> ERROR 42704: constraint "nosuch" for table "renamed" does not exist
alter table renamed rename to the_key;
> ERROR 42P07: relation "the_key" already exists
alter index the_key rename to key;
> ALTER INDEX
insert into renamed (n, amount) values (9, 9);
> ERROR 23514: new row for relation "renamed" violates check constraint "in_order"
>   detail: Failing row contains (9, null, 9, null, x  ).
>   table: renamed
>   constraint: in_order
insert into renamed (n) values (1);
> ERROR 23505: duplicate key value violates unique constraint "key"
>   detail: Key (n)=(1) already exists.
>   table: renamed
>   constraint: key
select * from t;
> ERROR 42P01: relation "t" does not exist

-- Dropping a column drops what depends on it, and a new column of that name starts afresh.
alter table renamed drop column amount;
> ALTER TABLE
alter table renamed drop column amount;
> ERROR 42703: column "amount" of relation "renamed" does not exist
alter table renamed drop column if exists amount;
> NOTICE 00000: column "amount" of relation "renamed" does not exist, skipping
> ALTER TABLE
alter table renamed add amount int;
> ALTER TABLE
insert into renamed (n, amount) values (9, -1);
> INSERT 0 1
create index t_n_idx on renamed (amount);
> CREATE INDEX
alter table renamed drop constraint key, add primary key (n, tag);
> ALTER TABLE
insert into renamed (n, tag) values (9, 'y');
> INSERT 0 1
select * from renamed;
> 1 | a | 1.3 | "x  " | NULL
> 2 | b | 1.3 | "x  " | NULL
> 3 | NULL | NULL | "x  " | NULL
> 9 | NULL | NULL | "x  " | -1
> 9 | NULL | NULL | "y  " | NULL
alter table renamed set (fillfactor = 50), reset (fillfactor);
> ALTER TABLE
alter table if exists nosuch add a int;
> NOTICE 00000: relation "nosuch" does not exist, skipping
> ALTER TABLE
alter table nosuch add a int;
> ERROR 42P01: relation "nosuch" does not exist
