\options message notices
create table t (a int primary key);
> CREATE TABLE
insert into t values (1);
> INSERT 0 1
vacuum;
> VACUUM
vacuum analyze t;
> VACUUM
vacuum (full, analyze) t (a);
> VACUUM
vacuum t (a);
> ERROR 0A000: ANALYZE option must be specified when a column list is provided
vacuum nosuch;
> ERROR 42P01: relation "nosuch" does not exist
vacuum (nosuch) t;
> ERROR 42601: unrecognized VACUUM option "nosuch"
vacuum t_pkey;
> WARNING 01000: skipping "t_pkey" --- cannot vacuum non-tables or special system tables
> VACUUM
analyze;
> ANALYZE
analyze t (nosuch);
> ERROR 42703: column "nosuch" of relation "t" does not exist
begin; analyze t (a); commit;
> BEGIN
> ANALYZE
> COMMIT
checkpoint;
> CHECKPOINT
truncate t, nosuch;
> ERROR 42P01: relation "nosuch" does not exist
select * from t;
> 1
explain (nosuch) select 1;
> ERROR 42601: unrecognized EXPLAIN option "nosuch"
explain (timing) select 1;
> ERROR 22023: EXPLAIN option TIMING requires ANALYZE
drop database nosuch_database;
> ERROR 3D000: database "nosuch_database" does not exist
drop database if exists nosuch_database;
> NOTICE 00000: database "nosuch_database" does not exist, skipping
> DROP DATABASE
create database postgres;
> ERROR 42P04: database "postgres" already exists
create database other nosuch 1;
> ERROR 42601: option "nosuch" not recognized

[own] drop table sys.tables;
> ERROR 42501: permission denied: "tables" is a system catalog
