\options notices, message
create table t (n int primary key);
> CREATE TABLE
commit;
> WARNING 25P01: there is no transaction in progress
> COMMIT
rollback;
> WARNING 25P01: there is no transaction in progress
> ROLLBACK
commit and chain;
> ERROR 25P01: COMMIT AND CHAIN can only be used in transaction blocks
savepoint a;
> ERROR 25P01: SAVEPOINT can only be used in transaction blocks
release a;
> ERROR 25P01: RELEASE SAVEPOINT can only be used in transaction blocks
rollback to a;
> ERROR 25P01: ROLLBACK TO SAVEPOINT can only be used in transaction blocks
begin; begin; commit;
> BEGIN
> WARNING 25001: there is already a transaction in progress
> BEGIN
> COMMIT
start transaction; abort;
> START TRANSACTION
> ROLLBACK

-- A string of statements is one transaction, which COMMIT ends and BEGIN takes over.
insert into t values (1); select 1 / 0;
> INSERT 0 1
> ERROR 22012: division by zero
insert into t values (2); commit; insert into t values (3); select 1 / 0;
> INSERT 0 1
> WARNING 25P01: there is no transaction in progress
> COMMIT
> INSERT 0 1
> ERROR 22012: division by zero
insert into t values (4); begin; insert into t values (5);
> INSERT 0 1
> BEGIN
> INSERT 0 1
rollback;
> ROLLBACK
insert into t values (6); savepoint a;
> INSERT 0 1
> ERROR 25P01: SAVEPOINT can only be used in transaction blocks
insert into t values (7); selec;
> ERROR 42601: syntax error at or near "selec"
select * from t;
> 2

-- A failed block
begin; insert into t values (8);
> BEGIN
> INSERT 0 1
insert into t values (8);
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
select 1;
> ERROR 25P02: current transaction is aborted, commands ignored until end of transaction block
show timezone;
> ERROR 25P02: current transaction is aborted, commands ignored until end of transaction block
savepoint a;
> ERROR 25P02: current transaction is aborted, commands ignored until end of transaction block
begin;
> ERROR 25P02: current transaction is aborted, commands ignored until end of transaction block
selec;
> ERROR 42601: syntax error at or near "selec"
rollback to nowhere;
> ERROR 3B001: savepoint "nowhere" does not exist
end;
> ROLLBACK
select * from t;
> 2

-- Savepoints
begin; savepoint a; insert into t values (10); savepoint b; insert into t values (11); savepoint a; insert into t values (12);
> BEGIN
> SAVEPOINT
> INSERT 0 1
> SAVEPOINT
> INSERT 0 1
> SAVEPOINT
> INSERT 0 1
rollback to a;
> ROLLBACK
release a;
> RELEASE
select * from t;
> 10
> 11
> 2
rollback to a;
> ROLLBACK
rollback to b;
> ERROR 3B001: savepoint "b" does not exist
release a;
> ERROR 25P02: current transaction is aborted, commands ignored until end of transaction block
rollback to a; insert into t values (13); commit;
> ROLLBACK
> INSERT 0 1
> COMMIT
select * from t;
> 13
> 2

-- Modes
begin isolation level repeatable read, read only, deferrable;
> BEGIN
show transaction_isolation; show transaction_read_only; show transaction_deferrable;
> repeatable read
> SHOW
> on
> SHOW
> on
> SHOW
commit and chain;
> COMMIT
show transaction isolation level; show transaction_read_only;
> repeatable read
> SHOW
> on
> SHOW
insert into t values (20);
> ERROR 25006: cannot execute INSERT in a read-only transaction
rollback;
> ROLLBACK
show transaction_isolation;
> read committed
> SHOW
set transaction read only;
> WARNING 25P01: SET TRANSACTION can only be used in transaction blocks
> SET
show transaction_read_only;
> off
> SHOW
begin; select count(*) from t; set transaction isolation level read committed;
> BEGIN
> 2
> SET
set transaction isolation level serializable;
> ERROR 25001: SET TRANSACTION ISOLATION LEVEL must be called before any query
rollback;
> ROLLBACK
begin; savepoint a; set transaction isolation level serializable;
> BEGIN
> SAVEPOINT
> ERROR 25001: SET TRANSACTION ISOLATION LEVEL must not be called in a subtransaction
rollback;
> ROLLBACK
begin read only; select 1; set transaction read write;
> BEGIN
> 1
> ERROR 25001: transaction read-write mode must be set before any query
rollback;
> ROLLBACK
begin; savepoint a; set transaction read only; release a; show transaction_read_only; commit;
> BEGIN
> SAVEPOINT
> SET
> RELEASE
> off
> SHOW
> COMMIT
begin; set transaction_isolation = 'read uncommitted'; show transaction_isolation; commit;
> BEGIN
> SET
> read uncommitted
> SHOW
> COMMIT
set session characteristics as transaction isolation level serializable, read only;
> SET
show default_transaction_isolation; show transaction_isolation;
> serializable
> SHOW
> serializable
> SHOW
insert into t values (21);
> ERROR 25006: cannot execute INSERT in a read-only transaction
begin read write; insert into t values (22); commit;
> BEGIN
> INSERT 0 1
> COMMIT
reset all;
> RESET
show transaction_read_only;
> off
> SHOW
[own] prepare transaction 'x';
> ERROR 0A000: two-phase commit is not supported
