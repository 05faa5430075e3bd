create table p (id int primary key) partition by range (id);
> CREATE TABLE
create table p1 partition of p for values from (0) to (10);
> CREATE TABLE
create table p2 partition of p for values from (10) to (20);
> CREATE TABLE
create table c (k int, p int references p on update cascade on delete cascade) partition by list (k);
> CREATE TABLE
create table c1 partition of c for values in (1);
> CREATE TABLE
create table c2 (p int, k int);
> CREATE TABLE
insert into p values (1), (2), (11);
> INSERT 0 3
insert into c2 values (3, 2);
> INSERT 0 1
[details] alter table c attach partition c2 for values in (2);
> ERROR 23503: insert or update on table "c2" violates foreign key constraint "c_p_fkey"
>   detail: Key (p)=(3) is not present in table "p".
>   table: c2
>   constraint: c_p_fkey
update c2 set p = 2;
> UPDATE 1
alter table c attach partition c2 for values in (2);
> ALTER TABLE
insert into c values (1, 1), (2, 11), (1, 11);
> INSERT 0 3
[details] insert into c values (2, 12);
> ERROR 23503: insert or update on table "c2" violates foreign key constraint "c_p_fkey"
>   detail: Key (p)=(12) is not present in table "p".
>   table: c2
>   constraint: c_p_fkey
[details] insert into c1 values (1, 12);
> ERROR 23503: insert or update on table "c1" violates foreign key constraint "c_p_fkey"
>   detail: Key (p)=(12) is not present in table "p".
>   table: c1
>   constraint: c_p_fkey
update p set id = 12 where id = 1;
> UPDATE 1
update c set k = 3 - k;
> UPDATE 4
delete from p2 where id = 11;
> DELETE 1
select tableoid::regclass, * from c;
> c1 | 1 | 2
> c2 | 2 | 12
alter table p detach partition p1;
> ERROR 23503
drop table p1;
> ERROR 2BP01
truncate p1;
> ERROR 0A000
alter table c detach partition c1;
> ALTER TABLE
[details] insert into c1 values (1, 5);
> ERROR 23503: insert or update on table "c1" violates foreign key constraint "c_p_fkey"
>   detail: Key (p)=(5) is not present in table "p".
>   table: c1
>   constraint: c_p_fkey
delete from p where id = 2;
> DELETE 1
select count(*) from c1;
> 0
alter table p detach partition p1;
> ALTER TABLE
alter table c attach partition c1 for values in (1);
> ALTER TABLE
select conrelid::regclass, conname from pg_constraint where conrelid = 'c1'::regclass;
> c1 | c_p_fkey
