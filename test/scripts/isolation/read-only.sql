-- A read-only transaction refuses every kind of write.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

begin read only;
> BEGIN
[message] insert into t values (4, 40);
> ERROR 25006: cannot execute INSERT in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] update t set n = 0;
> ERROR 25006: cannot execute UPDATE in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] delete from t where false;
> ERROR 25006: cannot execute DELETE in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] select * from t for update;
> ERROR 25006: cannot execute SELECT FOR UPDATE in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] truncate t;
> ERROR 25006: cannot execute TRUNCATE TABLE in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] create table u (id int);
> ERROR 25006: cannot execute CREATE TABLE in a read-only transaction
rollback;
> ROLLBACK
begin read only;
> BEGIN
[message] drop table t;
> ERROR 25006: cannot execute DROP TABLE in a read-only transaction
rollback;
> ROLLBACK

set default_transaction_read_only = on;
> SET
delete from t;
> ERROR 25006
begin read write; delete from t where id = 1; commit;
> BEGIN
> DELETE 1
> COMMIT
select * from t;
> 2 | 20
> 3 | 30
