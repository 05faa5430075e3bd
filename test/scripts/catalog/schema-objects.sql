create schema shop;
> CREATE SCHEMA
create type shop.mood as enum ('sad', 'happy');
> CREATE TYPE
create table shop.visit (id serial primary key, number bigint generated always as identity (start with 10), mood shop.mood default 'happy', guest text, shout text generated always as (upper(guest)) stored);
> CREATE TABLE
create unique index by_guest on shop.visit (lower(guest) desc, id nulls first) include (mood) where id > 0;
> CREATE INDEX
create view shop.guest as select guest from shop.visit;
> CREATE VIEW
create materialized view tally as select count(*) from shop.visit with no data;
> CREATE MATERIALIZED VIEW
comment on column shop.visit.guest is 'Who came';
> COMMENT
comment on constraint visit_pkey on shop.visit is 'The key';
> COMMENT
alter type shop.mood add value 'so so' before 'happy';
> ALTER TYPE
alter type shop.mood rename value 'happy' to 'glad';
> ALTER TYPE
alter sequence shop.visit_id_seq rename to counter;
> ALTER SEQUENCE
insert into shop.visit (guest) values ('ann');
> INSERT 0 1

select oid::regclass, relkind, relispopulated, pg_table_is_visible(oid) from pg_class where relnamespace in ('shop'::regnamespace, 'public'::regnamespace) order by relname;
> shop.by_guest | i | t | f
> shop.counter | S | t | f
> shop.guest | v | t | f
> tally | m | f | t
> shop.visit | r | t | f
> shop.visit_number_seq | S | t | f
> shop.visit_pkey | i | t | f
select attname, format_type(atttypid, atttypmod), attidentity, attgenerated, pg_get_expr(adbin, adrelid), col_description(attrelid, attnum) from pg_attribute left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum) where attrelid = 'shop.visit'::regclass and attnum > 0 order by attnum;
> id | integer | "" | "" | nextval('shop.counter'::regclass) | NULL
> number | bigint | a | "" | NULL | NULL
> mood | shop.mood | "" | "" | 'glad'::shop.mood | NULL
> guest | text | "" | "" | NULL | Who came
> shout | text | "" | s | upper(guest) | NULL
select indkey, indoption, indnkeyatts, pg_get_expr(indexprs, indrelid), pg_get_expr(indpred, indrelid), pg_get_indexdef(indexrelid) from pg_index where indexrelid = 'shop.by_guest'::regclass;
> 0 1 3 | 3 2 | 2 | lower(guest) | (id > 0) | CREATE UNIQUE INDEX by_guest ON shop.visit USING btree (lower(guest) DESC, id NULLS FIRST) INCLUDE (mood) WHERE (id > 0)
select obj_description(oid, 'pg_constraint'), obj_description(oid, 'pg_class') from pg_constraint where conname = 'visit_pkey';
> The key | NULL
select enumlabel from pg_enum where enumtypid = 'shop.mood'::regtype order by enumsortorder;
> sad
> so so
> glad
select typname, typtype, typcategory, typelem::regtype, typinput from pg_type where typname like '%mood' order by 1;
> _mood | b | A | shop.mood | array_in
> mood | e | E | - | enum_in
select * from pg_sequences order by sequencename;
> shop | counter | postgres | integer | 1 | 1 | 2147483647 | 1 | f | 1 | 1
> shop | visit_number_seq | postgres | bigint | 10 | 1 | 9223372036854775807 | 1 | f | 1 | 10
select objid::regclass, refobjid::regclass, refobjsubid, deptype from pg_depend join pg_sequence on seqrelid = objid where classid = 'pg_class'::regclass and refclassid = classid order by refobjsubid;
> shop.counter | shop.visit | 1 | a
> shop.visit_number_seq | shop.visit | 2 | i
select ev_class::regclass, refobjid::regclass, refobjsubid from pg_rewrite r join pg_depend on objid = r.oid and classid = r.tableoid where ev_class = 'shop.guest'::regclass and refobjid <> ev_class;
> shop.guest | shop.visit | 4
select column_name, data_type, udt_schema, udt_name, column_default, is_identity, identity_generation, identity_start, is_generated, generation_expression from information_schema.columns where table_name = 'visit' order by ordinal_position;
> id | integer | pg_catalog | int4 | nextval('shop.counter'::regclass) | NO | NULL | NULL | NEVER | NULL
> number | bigint | pg_catalog | int8 | NULL | YES | ALWAYS | 10 | NEVER | NULL
> mood | USER-DEFINED | shop | mood | 'glad'::shop.mood | NO | NULL | NULL | NEVER | NULL
> guest | text | pg_catalog | text | NULL | NO | NULL | NULL | NEVER | NULL
> shout | text | pg_catalog | text | NULL | NO | NULL | NULL | ALWAYS | upper(guest)
select view_name, table_name from information_schema.view_table_usage where view_schema = 'shop';
> guest | visit
select sequence_name, data_type, maximum_value from information_schema.sequences;
> counter | integer | 2147483647
set search_path = shop;
> SET
select pg_get_expr(adbin, adrelid), pg_typeof(enum_first(null::mood)) from pg_attrdef order by adnum;
> nextval('counter'::regclass) | mood
> 'glad'::mood | mood
> upper(guest) | mood

create temporary table visit (id int);
> CREATE TABLE
select 'visit'::regclass = 'pg_temp.visit'::regclass, 'shop.visit'::regclass, relpersistence, relnamespace = pg_my_temp_schema() from pg_class where oid = 'visit'::regclass;
> t | shop.visit | t | t
c2: select table_schema from information_schema.tables where table_name = 'visit';
> shop
c2: select pg_is_other_temp_schema(relnamespace) from pg_class where relname = 'visit' order by 1;
> f
> t
