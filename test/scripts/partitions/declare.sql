\options details
create table t (a int, b text, c date) partition by list (a, b);
> ERROR 42P17: cannot use "list" partition strategy with more than one column
create table t (a int) partition by range (missing);
> ERROR 42703: column "missing" named in partition key does not exist
create table t (a int) partition by range ((a + random()::int));
> ERROR 42P17: functions in partition key expression must be marked IMMUTABLE
create table t (a int) partition by range ((1));
> ERROR 42P17: cannot use constant expression as partition key
create table t (a int primary key, b int) partition by range (b);
> ERROR 0A000: unique constraint on partitioned table must include all partitioning columns
>   detail: PRIMARY KEY constraint on table "t" lacks column "b" which is part of the partition key.
create table t (a int unique) partition by range ((a + 1));
> ERROR 0A000: unsupported UNIQUE constraint with partition key definition
>   detail: UNIQUE constraints cannot be used when partition keys include expressions.
create table plain (a int);
> CREATE TABLE
create table p partition of plain for values in (1);
> ERROR 42P17: "plain" is not partitioned
alter table plain attach partition plain default;
> ERROR 42P17: table "plain" is not partitioned

create table r (a int, b text) partition by range (a, b);
> CREATE TABLE
create table r1 partition of r for values from (minvalue, minvalue) to (10, 'm');
> CREATE TABLE
create table r2 partition of r for values from (10, 'm') to (20, maxvalue);
> CREATE TABLE
create table r3 partition of r for values from (20, 'z') to (30, 'a');
> ERROR 42P17: partition "r3" would overlap partition "r2"
create table r3 partition of r for values from (40, 'a') to (40, 'a');
> ERROR 42P17: empty range bound specified for partition "r3"
>   detail: Specified lower bound (40, 'a') is greater than or equal to upper bound (40, 'a').
create table r3 partition of r for values from (40) to (50);
> ERROR 42P16: FROM must specify exactly one value per partitioning column
create table r3 partition of r for values from (40, null) to (50, 'a');
> ERROR 42P17: cannot specify NULL in range bound
create table r3 partition of r for values from (minvalue, 'a') to (50, 'a');
> ERROR 42804: every bound following MINVALUE must also be MINVALUE
create table r3 partition of r for values in (1);
> ERROR 42P16: invalid bound specification for a range partition
create table r3 partition of r for values from (true, 'a') to (50, 'a');
> ERROR 42804: specified value cannot be cast to type integer for column "a"
create table r3 partition of r for values from (20 + 1, minvalue) to ('30', minvalue);
> CREATE TABLE
insert into r values (-5, 'x'), (10, 'l'), (10, 'm'), (20, 'zzz'), (21, '');
> INSERT 0 5
select tableoid::regclass, * from r;
> r1 | -5 | x
> r1 | 10 | l
> r2 | 10 | m
> r2 | 20 | zzz
> r3 | 21 | ""
select * from only r;
> SELECT 0
insert into r values (30, '');
> ERROR 23514: no partition of relation "r" found for row
>   detail: Partition key of the failing row contains (a, b) = (30, ).
>   table: r
insert into r values (5, null);
> ERROR 23514: no partition of relation "r" found for row
>   detail: Partition key of the failing row contains (a, b) = (5, null).
>   table: r
insert into r2 values (5, 'x');
> ERROR 23514: new row for relation "r2" violates partition constraint
>   detail: Failing row contains (5, x).
>   table: r2
create table rest partition of r default;
> CREATE TABLE
create table rest2 partition of r default;
> ERROR 42P17: partition "rest2" conflicts with existing default partition "rest"
insert into r values (35, 'x'), (null, 'y') returning tableoid::regclass, *;
> rest | 35 | x
> rest | NULL | y
> INSERT 0 2
insert into rest values (1, 'x');
> ERROR 23514: new row for relation "rest" violates partition constraint
>   detail: Failing row contains (1, x).
>   table: rest
create table r4 partition of r for values from (30, minvalue) to (40, minvalue);
> ERROR 23514: updated partition constraint for default partition "rest" would be violated by some row
>   table: rest
create table r4 partition of r for values from (36, minvalue) to (40, minvalue);
> CREATE TABLE
copy r to stdout;
> ERROR 42809: cannot copy from partitioned table "r"
>   hint: Try the COPY (SELECT ...) TO variant.

create table l (id int, name text default 'x' check (name <> '')) partition by list (lower(name));
> CREATE TABLE
create table l1 partition of l (id not null, name default 'a') for values in ('a', 'b', 'a', null);
> CREATE TABLE
create table l2 partition of l for values in ('c', 'b');
> ERROR 42P17: partition "l2" would overlap partition "l1"
create table l2 partition of l (check (id < 100)) for values in ('c') partition by range (id);
> CREATE TABLE
create table l21 partition of l2 for values from (0) to (1000);
> CREATE TABLE
insert into l values (1, 'A'), (2, null), (3, 'C');
> INSERT 0 3
insert into l1 (id) values (4);
> INSERT 0 1
insert into l (id) values (5);
> ERROR 23514: no partition of relation "l" found for row
>   detail: Partition key of the failing row contains (lower(name)) = (x).
>   table: l
insert into l values (null, 'b');
> ERROR 23502: null value in column "id" of relation "l1" violates not-null constraint
>   detail: Failing row contains (null, b).
>   table: l1
>   column: id
insert into l values (-1, 'c');
> ERROR 23514: no partition of relation "l2" found for row
>   detail: Partition key of the failing row contains (id) = (-1).
>   table: l2
insert into l values (100, 'c');
> ERROR 23514: new row for relation "l21" violates check constraint "l2_id_check"
>   detail: Failing row contains (100, c).
>   table: l21
>   constraint: l2_id_check
insert into l2 values (1, 'a');
> ERROR 23514: new row for relation "l2" violates partition constraint
>   detail: Failing row contains (1, a).
>   table: l2
insert into l21 values (1, 'a');
> ERROR 23514: new row for relation "l21" violates partition constraint
>   detail: Failing row contains (1, a).
>   table: l21
select l.tableoid::regclass, count(*) from l group by 1;
> l1 | 3
> l21 | 1
select x, l.tableoid::regclass from (values (1), (9)) v (x) left join l on id = x;
> 1 | l1
> 9 | NULL

create table h (a bigint, b text) partition by hash (a, b);
> CREATE TABLE
create table h0 partition of h for values with (modulus 2, remainder 0);
> CREATE TABLE
create table h1 partition of h for values with (modulus 4, remainder 1);
> CREATE TABLE
\options message
create table h2 partition of h for values with (modulus 4, remainder 2);
> ERROR 42P17: partition "h2" would overlap partition "h0"
create table h2 partition of h for values with (modulus 3, remainder 2);
> ERROR 42P17: every hash partition modulus must be a factor of the next larger modulus
create table h2 partition of h for values with (modulus 4, remainder 4);
> ERROR 42P16: remainder for hash partition must be less than modulus
create table h2 partition of h default;
> ERROR 42P16: a hash-partitioned table may not have a default partition
create table h3 partition of h for values with (modulus 4, remainder 3);
> CREATE TABLE
insert into h select nullif(g, 7) * 123456789012, nullif(repeat('é', g % 11), '') from generate_series(-200, 200) g;
> INSERT 0 401
select tableoid::regclass, count(*), sum(a) from h group by 1;
> h0 | 199 | -22098765233148
> h1 | 99 | -33827160189288
> h3 | 103 | 55061727899352
select * from h where a = 123456789012 and b = 'é';
> 123456789012 | é
alter table h detach partition h1;
> ALTER TABLE
alter table h detach partition h3;
> ALTER TABLE
alter table h attach partition h1 for values with (modulus 4, remainder 3);
> ERROR 23514: partition constraint of relation "h1" is violated by some row
alter table h attach partition h1 for values with (modulus 4, remainder 1);
> ALTER TABLE
