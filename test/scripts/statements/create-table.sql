\options details notices
create table t (id int primary key, name varchar(5) not null default 'x', n numeric(5,2) check (n > 0), unique (name, n)) with (fillfactor = 100);
> CREATE TABLE
create table t (a int);
> ERROR 42P07: relation "t" already exists
create table if not exists t (a int);
> NOTICE 42P07: relation "t" already exists, skipping
> CREATE TABLE
create table t_pkey (a int);
> ERROR 42P07: relation "t_pkey" already exists
insert into t (id) values (1) returning *;
> 1 | x | NULL
> INSERT 0 1
insert into t values (1, 'y', 1);
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
>   detail: Key (id)=(1) already exists.
>   table: t
>   constraint: t_pkey
insert into t values (2, null, 1);
> ERROR 23502: null value in column "name" of relation "t" violates not-null constraint
>   detail: Failing row contains (2, null, 1.00).
>   table: t
>   column: name
insert into t values (null, 'a', 1);
> ERROR 23502: null value in column "id" of relation "t" violates not-null constraint
>   detail: Failing row contains (null, a, 1.00).
>   table: t
>   column: id
insert into t values (2, 'y', -1);
> ERROR 23514: new row for relation "t" violates check constraint "t_n_check"
>   detail: Failing row contains (2, y, -1.00).
>   table: t
>   constraint: t_n_check
insert into t values (2, 'y', 1), (3, 'y', 1);
> ERROR 23505: duplicate key value violates unique constraint "t_name_n_key"
>   detail: Key (name, n)=(y, 1.00) already exists.
>   table: t
>   constraint: t_name_n_key
insert into t values (2, 'x', null), (3, 'x', default);
> INSERT 0 2
select * from t;
> 1 | x | NULL
> 2 | x | NULL
> 3 | x | NULL

-- Bad definitions.
create table bad (a int, a text);
> ERROR 42701: column "a" specified more than once
create table bad (a int primary key, b int primary key);
> ERROR 42P16: multiple primary keys for table "bad" are not allowed
create table bad (a int, primary key (b));
> ERROR 42703: column "b" named in key does not exist
create table bad (a int, unique (a, a));
> ERROR 42701: column "a" appears twice in unique constraint
create table bad (a int null not null);
> ERROR 42601: conflicting NULL/NOT NULL declarations for column "a" of table "bad"
create table bad (a int default 1 default 2);
> ERROR 42601: multiple default values specified for column "a" of table "bad"
create table bad (a int default 'x');
> ERROR 22P02: invalid input syntax for type integer: "x"
create table bad (a int default (select 1));
> ERROR 0A000: cannot use subquery in DEFAULT expression
create table bad (a int, b int default a);
> ERROR 0A000: cannot use column reference in DEFAULT expression
create table bad (a int check (b > 0));
> ERROR 42703: column "b" does not exist
create table bad (a int check (a));
> ERROR 42804: argument of CHECK must be type boolean, not type integer
create table bad (a int check (sum(a) > 0));
> ERROR 42803: aggregate functions are not allowed in check constraints
create table bad (a nosuchtype);
> ERROR 42704: type "nosuchtype" does not exist
create table bad (a record);
> ERROR 42P16: column "a" has pseudo-type record
create table bad (xmin int);
> ERROR 42701: column name "xmin" conflicts with a system column name
create table bad (a int collate "C");
> ERROR 42804: collations are not supported by type integer
create table bad (a int) with (nosuch = 1);
> ERROR 22023: unrecognized parameter "nosuch"
create table bad (a int) with (fillfactor = 5);
> ERROR 22023: value 5 out of bounds for option "fillfactor"
>   detail: Valid values are between "10" and "100".
create table bad (a int) on commit drop;
> ERROR 42P16: ON COMMIT can only be used on temporary tables
create table bad (a int) tablespace nowhere;
> ERROR 42704: tablespace "nowhere" does not exist
create table nowhere.bad (a int);
> ERROR 3F000: schema "nowhere" does not exist
create table bad (a int constraint t_pkey primary key);
> ERROR 42P07: relation "t_pkey" already exists
select * from bad;
> ERROR 42P01: relation "bad" does not exist

-- Generated names, and the order in which checks are tried.
create table "Odd Name" ("A b" int unique, c int, check (c > 0), check (c > 5), check (c < "A b"), constraint a_first check (c <> -9));
> CREATE TABLE
insert into "Odd Name" values (10, 6), (10, 7);
> ERROR 23505: duplicate key value violates unique constraint "Odd Name_A b_key"
>   detail: Key ("A b")=(10) already exists.
>   table: Odd Name
>   constraint: Odd Name_A b_key
insert into "Odd Name" values (10, 0);
> ERROR 23514: new row for relation "Odd Name" violates check constraint "Odd Name_c_check"
>   detail: Failing row contains (10, 0).
>   table: Odd Name
>   constraint: Odd Name_c_check
insert into "Odd Name" values (10, 3);
> ERROR 23514: new row for relation "Odd Name" violates check constraint "Odd Name_c_check1"
>   detail: Failing row contains (10, 3).
>   table: Odd Name
>   constraint: Odd Name_c_check1
insert into "Odd Name" values (6, 7);
> ERROR 23514: new row for relation "Odd Name" violates check constraint "Odd Name_check"
>   detail: Failing row contains (6, 7).
>   table: Odd Name
>   constraint: Odd Name_check
insert into "Odd Name" values (6, -9);
> ERROR 23514: new row for relation "Odd Name" violates check constraint "Odd Name_c_check"
>   detail: Failing row contains (6, -9).
>   table: Odd Name
>   constraint: Odd Name_c_check
create table a_table_with_a_very_long_name_that_goes_on_and_on_and_on_and_on (a_column_with_a_long_name_that_also_goes_on int unique, t text not null);
> CREATE TABLE
insert into a_table_with_a_very_long_name_that_goes_on_and_on_and_on_and_on values (1, 'a'), (1, 'b');
> ERROR 23505: duplicate key value violates unique constraint "a_table_with_a_very_long_name_a_column_with_a_long_name_tha_key"
>   detail: Key (a_column_with_a_long_name_that_also_goes_on)=(1) already exists.
>   table: a_table_with_a_very_long_name_that_goes_on_and_on_and_on_and_on
>   constraint: a_table_with_a_very_long_name_a_column_with_a_long_name_tha_key
create table twice (a int unique, b text, constraint named unique (a), primary key (a), check (a > 0));
> CREATE TABLE
insert into twice values (1), (1);
> ERROR 23505: duplicate key value violates unique constraint "named"
>   detail: Key (a)=(1) already exists.
>   table: twice
>   constraint: named
insert into twice values (0, repeat('é', 40));
> ERROR 23514: new row for relation "twice" violates check constraint "twice_a_check"
>   detail: Failing row contains (0, éééééééééééééééééééééééééééééééé...).
>   table: twice
>   constraint: twice_a_check

create table empty ();
> CREATE TABLE
insert into empty default values;
> INSERT 0 1
select count(*) from empty;
> 1

drop table t, twice, t;
> DROP TABLE
drop table t;
> ERROR 42P01: table "t" does not exist
drop table if exists t, nowhere.t, empty;
> NOTICE 00000: table "t" does not exist, skipping
> NOTICE 00000: schema "nowhere" does not exist, skipping
> DROP TABLE
drop table nowhere.t;
> ERROR 3F000: schema "nowhere" does not exist
drop table "Odd Name_A b_key";
> ERROR 42809: "Odd Name_A b_key" is not a table
>   hint: Use DROP INDEX to remove an index.
create table t_pkey (a int);
> CREATE TABLE
