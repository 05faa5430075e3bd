\options details
create table p (id int primary key, code text unique, a int, b int, unique (a, b));
> CREATE TABLE
create table bare (id int);
> CREATE TABLE
create table c (x int references missing);
> ERROR 42P01: relation "missing" does not exist
create table c (x int references bare);
> ERROR 42704: there is no primary key for referenced table "bare"
create table c (x int references p (a));
> ERROR 42830: there is no unique constraint matching given keys for referenced table "p"
create table c (x int references p (nope));
> ERROR 42703: column "nope" referenced in foreign key constraint does not exist
create table c (x text references p);
> ERROR 42804: foreign key constraint "c_x_fkey" cannot be implemented
>   detail: Key columns "x" and "id" are of incompatible types: text and integer.
create table c (x numeric references p);
> ERROR 42804: foreign key constraint "c_x_fkey" cannot be implemented
>   detail: Key columns "x" and "id" are of incompatible types: numeric and integer.
create table c (x int, foreign key (x) references p (a, b));
> ERROR 42830: number of referencing and referenced columns for foreign key disagree
create table c (x int, y int, foreign key (x) references p on delete set null (y));
> ERROR 42P10: column "y" referenced in ON DELETE SET action must be part of foreign key
create table c (x int, y int generated always as (x) stored references p on delete set null);
> ERROR 42601: invalid ON DELETE action for foreign key constraint containing generated column
create temporary table c (x int references p);
> ERROR 42P16: constraints on temporary tables may reference only temporary tables
create table c (x bigint references p, code varchar(5) references p (code), y smallint, z int, foreign key (z, y) references p (b, a) match full);
> CREATE TABLE
insert into p values (1, 'one', 10, 20);
> INSERT 0 1
insert into c values (1, 'one', 10, 20), (null, null, null, null);
> INSERT 0 2
insert into c (x) values (5000000000);
> ERROR 23503: insert or update on table "c" violates foreign key constraint "c_x_fkey"
>   detail: Key (x)=(5000000000) is not present in table "p".
>   table: c
>   constraint: c_x_fkey
insert into c (code) values ('two');
> ERROR 23503: insert or update on table "c" violates foreign key constraint "c_code_fkey"
>   detail: Key (code)=(two) is not present in table "p".
>   table: c
>   constraint: c_code_fkey
insert into c (y, z) values (20, 10);
> ERROR 23503: insert or update on table "c" violates foreign key constraint "c_z_y_fkey"
>   detail: Key (z, y)=(10, 20) is not present in table "p".
>   table: c
>   constraint: c_z_y_fkey
insert into c (y) values (10);
> ERROR 23503: insert or update on table "c" violates foreign key constraint "c_z_y_fkey"
>   detail: MATCH FULL does not allow mixing of null and nonnull key values.
>   table: c
>   constraint: c_z_y_fkey
update c set x = 2;
> ERROR 23503: insert or update on table "c" violates foreign key constraint "c_x_fkey"
>   detail: Key (x)=(2) is not present in table "p".
>   table: c
>   constraint: c_x_fkey
update p set id = 2;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "c_x_fkey" on table "c"
>   detail: Key (id)=(1) is still referenced from table "c".
>   table: c
>   constraint: c_x_fkey
update p set id = id, code = code;
> UPDATE 1
delete from p;
> ERROR 23503: update or delete on table "p" violates foreign key constraint "c_x_fkey" on table "c"
>   detail: Key (id)=(1) is still referenced from table "c".
>   table: c
>   constraint: c_x_fkey

insert into bare values (1), (2), (null);
> INSERT 0 3
alter table bare add foreign key (id) references p;
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "bare_id_fkey"
>   detail: Key (id)=(2) is not present in table "p".
>   table: bare
>   constraint: bare_id_fkey
alter table bare add constraint k foreign key (id) references p not valid;
> ALTER TABLE
alter table bare add constraint k foreign key (id) references p not valid;
> ERROR 42710: constraint "k" for relation "bare" already exists
insert into bare values (2);
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "k"
>   detail: Key (id)=(2) is not present in table "p".
>   table: bare
>   constraint: k
update bare set id = id;
> UPDATE 3
alter table bare validate constraint k;
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "k"
>   detail: Key (id)=(2) is not present in table "p".
>   table: bare
>   constraint: k
delete from bare where id = 2;
> DELETE 1
alter table bare validate constraint k;
> ALTER TABLE
alter table bare rename constraint k to bare_key;
> ALTER TABLE
comment on constraint bare_key on bare is 'needed';
> COMMENT
select conname, pg_get_constraintdef(oid), obj_description(oid, 'pg_constraint') from pg_constraint where contype = 'f';
> bare_key | FOREIGN KEY (id) REFERENCES p(id) | needed
> c_code_fkey | FOREIGN KEY (code) REFERENCES p(code) | NULL
> c_x_fkey | FOREIGN KEY (x) REFERENCES p(id) | NULL
> c_z_y_fkey | FOREIGN KEY (z, y) REFERENCES p(b, a) MATCH FULL | NULL
alter table bare add other int default 9 references p;
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "bare_other_fkey"
>   detail: Key (other)=(9) is not present in table "p".
>   table: bare
>   constraint: bare_other_fkey
alter table bare alter id type bigint using id + 1;
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "bare_key"
>   detail: Key (id)=(2) is not present in table "p".
>   table: bare
>   constraint: bare_key
alter table bare alter id type text;
> ERROR 42804: foreign key constraint "bare_key" cannot be implemented
>   detail: Key columns "id" and "id" are of incompatible types: text and integer.
alter table p alter id type bigint;
> ALTER TABLE
alter table p rename id to key;
> ALTER TABLE
insert into bare values (3);
> ERROR 23503: insert or update on table "bare" violates foreign key constraint "bare_key"
>   detail: Key (id)=(3) is not present in table "p".
>   table: bare
>   constraint: bare_key

\options
[message] truncate p;
> ERROR 0A000: cannot truncate a table referenced in a foreign key constraint
[details] truncate p, c;
> ERROR 0A000: cannot truncate a table referenced in a foreign key constraint
>   detail: Table "bare" references "p".
>   hint: Truncate table "bare" at the same time, or use TRUNCATE ... CASCADE.
begin;
> BEGIN
[message] truncate p cascade;
> TRUNCATE TABLE
select count(*) from bare;
> 0
rollback;
> ROLLBACK
[message] drop table p;
> ERROR 2BP01: cannot drop table p because other objects depend on it
\options details, notices
alter table p drop constraint p_code_key;
> ERROR 2BP01: cannot drop constraint p_code_key on table p because other objects depend on it
>   detail: constraint c_code_fkey on table c depends on index p_code_key
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
alter table p drop code cascade;
> NOTICE 00000: drop cascades to constraint c_code_fkey on table c
> ALTER TABLE
alter table c drop y;
> ALTER TABLE
alter table bare drop constraint bare_key;
> ALTER TABLE
insert into bare values (3);
> INSERT 0 1
drop table p cascade;
> NOTICE 00000: drop cascades to constraint c_x_fkey on table c
> DROP TABLE
insert into c (x, z) values (7, 7);
> INSERT 0 1
