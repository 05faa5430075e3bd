\options details
create table a (id int primary key, b int);
> CREATE TABLE
create table b (id int primary key, a int references a deferrable initially deferred);
> CREATE TABLE
alter table a add constraint a_b foreign key (b) references b deferrable;
> ALTER TABLE
insert into b values (1, 1);
> ERROR 23503: insert or update on table "b" violates foreign key constraint "b_a_fkey"
>   detail: Key (a)=(1) is not present in table "a".
>   table: b
>   constraint: b_a_fkey
begin;
> BEGIN
insert into b values (1, 1), (2, 99), (3, 98);
> INSERT 0 3
insert into a values (1, 1);
> INSERT 0 1
update b set a = 1 where id = 2;
> UPDATE 1
delete from b where id = 3;
> DELETE 1
commit;
> COMMIT
begin;
> BEGIN
insert into b values (4, 4);
> INSERT 0 1
commit;
> ERROR 23503: insert or update on table "b" violates foreign key constraint "b_a_fkey"
>   detail: Key (a)=(4) is not present in table "a".
>   table: b
>   constraint: b_a_fkey
select count(*) from b;
> 2
begin;
> BEGIN
set constraints a_b deferred;
> SET CONSTRAINTS
delete from b where id = 1;
> DELETE 1
insert into a values (5, 5);
> INSERT 0 1
insert into b values (1, 1), (5, 5);
> INSERT 0 2
set constraints all immediate;
> SET CONSTRAINTS
insert into b values (6, 6);
> ERROR 23503: insert or update on table "b" violates foreign key constraint "b_a_fkey"
>   detail: Key (a)=(6) is not present in table "a".
>   table: b
>   constraint: b_a_fkey
rollback;
> ROLLBACK

-- A savepoint brings back both the modes and what was still to be checked.
begin;
> BEGIN
insert into b values (7, 7);
> INSERT 0 1
savepoint s;
> SAVEPOINT
set constraints all immediate;
> ERROR 23503: insert or update on table "b" violates foreign key constraint "b_a_fkey"
>   detail: Key (a)=(7) is not present in table "a".
>   table: b
>   constraint: b_a_fkey
rollback to s;
> ROLLBACK
insert into a values (7, null);
> INSERT 0 1
set constraints all immediate;
> SET CONSTRAINTS
rollback to s;
> ROLLBACK
insert into b values (8, 8);
> INSERT 0 1
commit;
> ERROR 23503: insert or update on table "b" violates foreign key constraint "b_a_fkey"
>   detail: Key (a)=(7) is not present in table "a".
>   table: b
>   constraint: b_a_fkey
begin;
> BEGIN
savepoint s;
> SAVEPOINT
insert into b values (7, 7);
> INSERT 0 1
rollback to s;
> ROLLBACK
alter table b add c int;
> ALTER TABLE
insert into b values (9, 1);
> INSERT 0 1
alter table b add d int;
> ERROR 55006: cannot ALTER TABLE "b" because it has pending trigger events
rollback;
> ROLLBACK

begin;
> BEGIN
set constraints a_pkey deferred;
> ERROR 42809: constraint "a_pkey" is not deferrable
rollback;
> ROLLBACK
begin;
> BEGIN
set constraints nothing deferred;
> ERROR 42704: constraint "nothing" does not exist
rollback;
> ROLLBACK
alter table a alter constraint a_b deferrable initially deferred;
> ALTER TABLE
begin;
> BEGIN
insert into a select g, g from generate_series(10, 20000) g;
> INSERT 0 19991
insert into b select g, g from generate_series(10, 19999) g;
> INSERT 0 19990
commit;
> ERROR 23503: insert or update on table "a" violates foreign key constraint "a_b"
>   detail: Key (b)=(20000) is not present in table "b".
>   table: a
>   constraint: a_b
select count(*) from a;
> 1
