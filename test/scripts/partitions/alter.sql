create table t (id serial, day date not null, note text, primary key (id, day), check (id > 0)) partition by range (day);
> CREATE TABLE
create table t23 partition of t for values from ('2023-01-01') to ('2024-01-01');
> CREATE TABLE
create index on t (note);
> CREATE INDEX
insert into t (day, note) values ('2023-05-01', 'a');
> INSERT 0 1
\options details
create table t24 (junk int, note text, day date, id int);
> CREATE TABLE
alter table t attach partition t24 for values from ('2024-01-01') to ('2025-01-01');
> ERROR 42804: table "t24" contains column "junk" not found in parent "t"
>   detail: The new partition may contain only the columns present in parent.
alter table t24 drop junk;
> ALTER TABLE
alter table t attach partition t24 for values from ('2024-01-01') to ('2025-01-01');
> ERROR 42804: column "id" in child table must be marked NOT NULL
alter table t24 alter id set not null, alter day set not null;
> ALTER TABLE
alter table t attach partition t24 for values from ('2024-01-01') to ('2025-01-01');
> ERROR 42804: child table is missing constraint "t_id_check"
alter table t24 add constraint t_id_check check ((id) > 0);
> ALTER TABLE
insert into t24 values ('b', '2024-02-02', 50), ('c', '2025-02-02', 51);
> INSERT 0 2
alter table t attach partition t24 for values from ('2024-01-01') to ('2025-01-01');
> ERROR 23514: partition constraint of relation "t24" is violated by some row
>   table: t24
delete from t24 where id = 51;
> DELETE 1
alter table t attach partition t24 for values from ('2024-01-01') to ('2025-01-01');
> ALTER TABLE
alter table t attach partition t24 default;
> ERROR 42809: "t24" is already a partition
insert into t values (50, '2024-02-02', 'again');
> ERROR 23505: duplicate key value violates unique constraint "t24_pkey"
>   detail: Key (id, day)=(50, 2024-02-02) already exists.
>   table: t24
>   constraint: t24_pkey
insert into t values (-1, '2024-02-02', 'negative');
> ERROR 23514: new row for relation "t24" violates check constraint "t_id_check"
>   detail: Failing row contains (-1, 2024-02-02, negative).
>   table: t24
>   constraint: t_id_check
select indexname from pg_indexes where tablename in ('t', 't23', 't24');
> t23_note_idx
> t23_pkey
> t24_note_idx
> t24_pkey
> t_note_idx
> t_pkey

alter table t add amount numeric default 1.5 not null, add n serial, add twice numeric generated always as (amount * 2) stored;
> ALTER TABLE
alter table t alter note type varchar(3), alter note set default 'new';
> ALTER TABLE
alter table t rename note to remark;
> ALTER TABLE
insert into t24 (id, day) values (60, '2024-03-03');
> INSERT 0 1
select * from t;
> 1 | 2023-05-01 | a | 1.5 | 1 | 3.0
> 50 | 2024-02-02 | b | 1.5 | 2 | 3.0
> 60 | 2024-03-03 | new | 1.5 | 3 | 3.0
alter table t add constraint small check (id < 55);
> ERROR 23514: check constraint "small" of relation "t24" is violated by some row
>   table: t24
>   constraint: small
alter table t add constraint small check (id < 70);
> ALTER TABLE
insert into t23 (id, day) values (70, '2023-01-01');
> ERROR 23514: new row for relation "t23" violates check constraint "small"
>   detail: Failing row contains (70, 2023-01-01, new, 1.5, 4, 3.0).
>   table: t23
>   constraint: small
alter table t23 drop constraint small;
> ERROR 42P16: cannot drop inherited constraint "small" of relation "t23"
alter table t23 drop constraint t23_pkey;
> ERROR 42P16: cannot drop inherited constraint "t23_pkey" of relation "t23"
alter table t rename constraint small to modest;
> ALTER TABLE
alter table t drop constraint modest, drop twice, drop n;
> ALTER TABLE
insert into t23 (id, day) values (70, '2023-01-01') returning *;
> 70 | 2023-01-01 | new | 1.5
> INSERT 0 1
alter table t23 add x int;
> ERROR 42809: cannot add column to a partition
alter table t23 drop remark;
> ERROR 42P16: cannot drop inherited column "remark"
alter table t23 rename remark to x;
> ERROR 42P16: cannot rename inherited column "remark"
alter table t23 alter remark type text;
> ERROR 42P16: cannot alter inherited column "remark"
alter table t23 alter amount drop not null;
> ERROR 42P16: column "amount" is marked NOT NULL in parent table
alter table t drop day;
> ERROR 42P16: cannot drop column "day" because it is part of the partition key of relation "t"
alter table t alter day type timestamp;
> ERROR 42P16: cannot alter column "day" because it is part of the partition key of relation "t"
alter table only t add x int;
> ERROR 42P16: column must be added to child tables too
alter table only t add check (id > -5);
> ERROR 42P16: constraint must be added to child tables too
drop index t23_note_idx;
> ERROR 2BP01: cannot drop index t23_note_idx because index t_note_idx requires it
>   hint: You can drop index t_note_idx instead.
drop index t_note_idx;
> DROP INDEX
create unique index on t (id);
> ERROR 0A000: unique constraint on partitioned table must include all partitioning columns
>   detail: UNIQUE constraint on table "t" lacks column "day" which is part of the partition key.

-- As pg_dump restores an index.
create unique index whole on only t (day, amount);
> CREATE INDEX
insert into t (id, day) values (1, '2023-05-01') on conflict (day, amount) do nothing;
> ERROR 42P10: there is no unique or exclusion constraint matching the ON CONFLICT specification
create unique index part23 on t23 (day, amount);
> CREATE INDEX
create index wrong on t24 (day, amount);
> CREATE INDEX
create unique index part24 on t24 (day, amount);
> CREATE INDEX
alter index whole attach partition part23;
> ALTER INDEX
alter index whole attach partition wrong;
> ERROR 42P17: cannot attach index "wrong" as a partition of index "whole"
>   detail: The index definitions do not match.
alter index whole attach partition part24;
> ALTER INDEX
insert into t (id, day, amount) values (9, '2023-05-01', 1.50) on conflict (day, amount) do nothing;
> INSERT 0 0

alter table t detach partition t23;
> ALTER TABLE
alter table t detach partition t23;
> ERROR 42P01: relation "t23" is not a partition of relation "t"
insert into t23 (id, day) values (80, '1999-01-01');
> INSERT 0 1
drop index part23;
> DROP INDEX
select count(*) from t;
> 2
begin;
> BEGIN
truncate t;
> TRUNCATE TABLE
select count(*) from t24;
> 0
rollback;
> ROLLBACK
truncate only t;
> ERROR 42809: cannot truncate only a partitioned table
>   hint: Do not specify the ONLY keyword, or use TRUNCATE ONLY on the partitions directly.
vacuum t;
> VACUUM
drop table t24;
> DROP TABLE
select count(*) from t;
> 0
create table t25 partition of t for values from ('2025-01-01') to (maxvalue);
> CREATE TABLE
alter table t23 alter id drop default;
> ALTER TABLE
drop table t;
> DROP TABLE
select * from t25;
> ERROR 42P01: relation "t25" does not exist
select count(*) from t23;
> 3
