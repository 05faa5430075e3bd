\options message
create sequence s;
> CREATE SEQUENCE
select currval('s');
> ERROR 55000: currval of sequence "s" is not yet defined in this session
select lastval();
> ERROR 55000: lastval is not yet defined in this session
[types] select last_value, is_called from s;
> last_value:int8 | is_called:bool
> 1 | f
select nextval('s'), nextval('s'::regclass), nextval('public.s'::text), currval('s'), lastval();
> 1 | 2 | 3 | 3 | 3
begin; select nextval('s'); rollback;
> BEGIN
> 4
> ROLLBACK
c1: select nextval('s');
> 5
select currval('s');
> 4
select setval('s', 100), nextval('s');
> 100 | 101
select setval('s', 7, false), nextval('s');
> 7 | 7
select setval('s', 0);
> ERROR 22003: setval: value 0 is out of bounds for sequence "s" (1..9223372036854775807)
select sum(nextval('s')) from generate_series(1, 5000);
> 12537500
begin; alter sequence s restart with 3; select nextval('s'); rollback;
> BEGIN
> ALTER SEQUENCE
> 3
> ROLLBACK
select nextval('s');
> 5008
alter sequence s increment by 10;
> ALTER SEQUENCE
select nextval('s');
> 5018
alter sequence s maxvalue 10;
> ERROR 22023: RESTART value (5018) cannot be greater than MAXVALUE (10)
alter sequence s restart;
> ALTER SEQUENCE
select nextval('s');
> 1
c1: begin; alter sequence s restart with 50;
> BEGIN
> ALTER SEQUENCE
c2: select nextval('s');
> (waiting)
c1: commit;
> COMMIT
c2> 50
begin read only; select nextval('s');
> BEGIN
> ERROR 25006: cannot execute nextval() in a read-only transaction
rollback;
> ROLLBACK
discard sequences;
> DISCARD SEQUENCES
select currval('s');
> ERROR 55000: currval of sequence "s" is not yet defined in this session
create sequence round minvalue 1 maxvalue 3 cycle;
> CREATE SEQUENCE
select nextval('round') from generate_series(1, 5);
> 1
> 1
> 2
> 2
> 3
create sequence down as smallint increment -20000;
> CREATE SEQUENCE
select nextval('down'), nextval('down');
> -1 | -20001
select nextval('down');
> ERROR 2200H: nextval: reached minimum value of sequence "down" (-32768)
alter sequence down as integer;
> ALTER SEQUENCE
select nextval('down');
> -40001
create sequence big start 9223372036854775806;
> CREATE SEQUENCE
select nextval('big'), nextval('big');
> 9223372036854775806 | 9223372036854775807
select nextval('big');
> ERROR 2200H: nextval: reached maximum value of sequence "big" (9223372036854775807)
create sequence bad increment 0;
> ERROR 22023: INCREMENT must not be zero
create sequence bad as text;
> ERROR 22023: sequence type must be smallint, integer, or bigint
create sequence bad as smallint maxvalue 40000;
> ERROR 22023: MAXVALUE (40000) is out of range for sequence data type smallint
create sequence bad minvalue 5 maxvalue 5;
> ERROR 22023: MINVALUE (5) must be less than MAXVALUE (5)
create sequence bad start 0;
> ERROR 22023: START value (0) cannot be less than MINVALUE (1)
create sequence bad cache 0;
> ERROR 22023: CACHE (0) must be greater than zero
create sequence s;
> ERROR 42P07: relation "s" already exists
select nextval('missing');
> ERROR 42P01: relation "missing" does not exist

create table "Order" (id serial primary key, big bigserial, note text);
> CREATE TABLE
select nextval('"Order"');
> ERROR 42809: "Order" is not a sequence
[types] insert into "Order" (note) values ('a'), ('b') returning *;
> id:int4 | big:int8 | note:text
> 1 | 1 | a
> 2 | 2 | b
> INSERT 0 2
copy "Order" (note) from stdin;
c
\.
> COPY 1
select pg_get_serial_sequence('"Order"', 'id'), pg_get_serial_sequence('public."Order"', 'note');
> public."Order_id_seq" | NULL
alter sequence "Order_id_seq" rename to ids;
> ALTER SEQUENCE
insert into "Order" default values returning id;
> 4
> INSERT 0 1
[details] drop sequence ids;
> ERROR 2BP01: cannot drop sequence ids because other objects depend on it
>   detail: default value for column id of table "Order" depends on sequence ids
>   hint: Use DROP ... CASCADE to drop the dependent objects too.
truncate "Order";
> TRUNCATE TABLE
insert into "Order" default values returning id;
> 5
> INSERT 0 1
truncate "Order" restart identity;
> TRUNCATE TABLE
insert into "Order" default values returning id, big;
> 1 | 1
> INSERT 0 1
alter table "Order" add column third serial;
> ALTER TABLE
select * from "Order";
> 1 | 1 | NULL | 1
alter table "Order" drop column third;
> ALTER TABLE
select nextval('"Order_third_seq"');
> ERROR 42P01: relation "Order_third_seq" does not exist
alter sequence s owned by "Order".note;
> ALTER SEQUENCE
drop table "Order";
> DROP TABLE
select nextval('s');
> ERROR 42P01: relation "s" does not exist
select nextval('ids');
> ERROR 42P01: relation "ids" does not exist
create table bad (a serial default 1);
> ERROR 42601: multiple default values specified for column "a" of table "bad"
create table bad (a serial null);
> ERROR 42601: conflicting NULL/NOT NULL declarations for column "a" of table "bad"

-- As pg_dump writes it.
select pg_catalog.set_config('search_path', '', false);
> ""
create table public.d (id integer not null, other bigint not null);
> CREATE TABLE
alter table public.d owner to postgres;
> ALTER TABLE
create sequence public.d_id_seq as integer start with 1 increment by 1 no minvalue no maxvalue cache 1;
> CREATE SEQUENCE
alter table public.d_id_seq owner to postgres;
> ALTER TABLE
alter sequence public.d_id_seq owned by public.d.id;
> ALTER SEQUENCE
alter table only public.d alter column id set default nextval('public.d_id_seq'::regclass);
> ALTER TABLE
alter table public.d alter column other add generated by default as identity (sequence name public.d_other start with 5 increment by 1 no minvalue no maxvalue cache 1);
> ALTER TABLE
select pg_catalog.setval('public.d_id_seq', 41, true);
> 41
insert into public.d default values returning *;
> 42 | 5
> INSERT 0 1
[notices] drop sequence public.d_id_seq cascade;
> NOTICE 00000: drop cascades to default value for column id of table public.d
> DROP SEQUENCE
insert into public.d default values;
> ERROR 23502: null value in column "id" of relation "d" violates not-null constraint
reset search_path;
> RESET
create table ordered (id serial, n int);
> CREATE TABLE
insert into ordered (n) select i from generate_series(1, 20000) i order by i desc;
> INSERT 0 20000
select count(*) from ordered where id + n = 20001;
> 20000
select last_value from pg_sequences where sequencename = 'ordered_id_seq';
> 20000
