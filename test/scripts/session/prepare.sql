\options message
create table t (n int primary key, s varchar(5), d date);
> CREATE TABLE
prepare add(int, varchar(2)) as insert into t values ($1, $2, $3) returning *;
> PREPARE
execute add(1, 'one', '2024-02-29');
> 1 | one | 2024-02-29
> INSERT 0 1
execute add(1 + 1.4, upper('two'), null);
> 2 | TWO | NULL
> INSERT 0 1
execute add('3', 3, date '2024-01-01' + 1);
> 3 | 3 | 2024-01-02
> INSERT 0 1
execute add(4, 'four');
> ERROR 42601: wrong number of parameters for prepared statement "add"
execute add(true, 'x', null);
> ERROR 42804: parameter $1 of type boolean cannot be coerced to the expected type integer
execute add('x', 'x', null);
> ERROR 22P02: invalid input syntax for type integer: "x"
execute add(5, 'too long', null);
> ERROR 22001: value too long for type character varying(5)
prepare add as select 1;
> ERROR 42P05: prepared statement "add" already exists
prepare broken as select missing from t;
> ERROR 42703: column "missing" does not exist
execute broken;
> ERROR 26000: prepared statement "broken" does not exist
prepare find as select s from t where n = $1;
> PREPARE
[types] execute find(2);
> s:varchar
> TWO
prepare everything as select * from t order by n;
> PREPARE
execute everything;
> 1 | one | 2024-02-29
> 2 | TWO | NULL
> 3 | 3 | 2024-01-02

-- They outlive transactions, and follow DDL while their result stays the same.
begin; prepare kept as select count(*) from t; rollback;
> BEGIN
> PREPARE
> ROLLBACK
execute kept;
> 3
alter table t add column more int;
> ALTER TABLE
execute find(1);
> one
execute everything;
> ERROR 0A000: cached plan must not change result type
begin; drop table t; create table t (n int, s varchar(5)); insert into t values (1, 'new'); execute find(1); rollback;
> BEGIN
> DROP TABLE
> CREATE TABLE
> INSERT 0 1
> new
> ROLLBACK
execute find(1);
> one

deallocate find;
> DEALLOCATE
deallocate find;
> ERROR 26000: prepared statement "find" does not exist
execute find(1);
> ERROR 26000: prepared statement "find" does not exist
deallocate all;
> DEALLOCATE ALL
execute kept;
> ERROR 26000: prepared statement "kept" does not exist

prepare one as select 1; set lock_timeout = '1s'; declare held cursor with hold for select 1; select pg_advisory_lock(1);
> PREPARE
> SET
> DECLARE CURSOR
> ""
begin; discard all;
> BEGIN
> ERROR 25001: DISCARD ALL cannot run inside a transaction block
rollback;
> ROLLBACK
discard plans;
> DISCARD PLANS
discard all;
> DISCARD ALL
execute one;
> ERROR 26000: prepared statement "one" does not exist
fetch held;
> ERROR 34000: cursor "held" does not exist
show lock_timeout;
> 0
> SHOW
other: select pg_try_advisory_lock(1);
> t
