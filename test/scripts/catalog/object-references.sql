-- The reg* types are oids that are written as names.
create table item (id int primary key, name text);
> CREATE TABLE
create table "Mixed Case" (id int);
> CREATE TABLE
[types] select 'item'::regclass, 'public.item'::regclass, '"Mixed Case"'::regclass, 'ITEM_PKEY'::regclass, 'pg_class'::regclass;
> regclass:2205 | regclass:2205 | regclass:2205 | regclass:2205 | regclass:2205
> item | item | "\"Mixed Case\"" | item_pkey | pg_class
select 'pg_class'::regclass::oid, 1259::regclass, '1247'::regclass, 0::regclass, 999999::regclass, 'information_schema.tables'::regclass;
> 1259 | pg_class | pg_type | - | 999999 | information_schema.tables
select relname from pg_class where oid = 'item'::regclass;
> item
select relname from pg_class where oid in ('item'::regclass, 'item_pkey'::regclass) order by 1;
> item
> item_pkey
select oid::regclass from pg_class where oid::regclass::text like 'item%' order by oid;
> item
> item_pkey
select array['item', 'pg_type']::regclass[], row('item'::regclass, 1), to_json('item'::regclass), format('%s', 'item'::regclass);
> {item,pg_type} | (item,1) | "\"item\"" | item
select name::regclass from (values ('item'), ('pg_am')) v(name);
> item
> pg_am
[message] select 'nothing'::regclass;
> ERROR 42P01: relation "nothing" does not exist
[message] select 'nowhere.item'::regclass;
> ERROR 3F000: schema "nowhere" does not exist
select 'a..b'::regclass;
> ERROR 42602
select to_regclass('item'), to_regclass('nothing'), to_regclass('nowhere.item'), to_regtype('nothing'), to_regnamespace('nowhere');
> item | NULL | NULL | NULL | NULL
[types] select 'int'::regtype, 'varchar(3)[]'::regtype, 'timestamptz'::regtype, '"char"'::regtype, 'item'::regtype, 'anyelement'::regtype, pg_typeof(1.5);
> regtype:2206 | regtype:2206 | regtype:2206 | regtype:2206 | regtype:2206 | regtype:2206 | pg_typeof:2206
> integer | character varying[] | timestamp with time zone | "\"char\"" | item | anyelement | numeric
select pg_typeof(1) = 'integer'::regtype, pg_typeof('a'::bpchar)::text, pg_typeof(now())::oid;
> t | character | 1184
[message] select 'nothing'::regtype;
> ERROR 42704: type "nothing" does not exist
select 'array_in'::regproc, 'pg_catalog.now'::regproc, 'lower(text)'::regprocedure, '+(int, int)'::regoperator;
> array_in | now | lower(text) | +(integer,integer)
select 'abs'::regproc;
> ERROR 42725
select 'nothing'::regproc;
> ERROR 42883
select 'public'::regnamespace::oid, 11::regnamespace, 'postgres'::regrole::oid, 10::regrole, '"C"'::regcollation;
> 2200 | pg_catalog | 10 | postgres | "\"C\""
select 'nobody'::regrole;
> ERROR 42704
set search_path = '';
> SET
select 'public.item'::regclass, 'pg_class'::regclass, pg_table_is_visible('public.item'::regclass), pg_table_is_visible(999999);
> public.item | pg_class | f | NULL
reset search_path;
> RESET

-- A stored value follows its object, also in a table that workers would scan.
create table mention as select 'item'::regclass as target, n from generate_series(1, 200000) n;
> SELECT 200000
alter table item rename to article;
> ALTER TABLE
select target, count(*) from mention group by target;
> article | 200000
select count(*) from mention where target::text || n like 'article1%';
> 111111
select target from mention where n % 100000 = 0;
> article
> article
begin;
> BEGIN
create table fresh ();
> CREATE TABLE
select 'fresh'::regclass;
> fresh
rollback;
> ROLLBACK
select 'fresh'::regclass;
> ERROR 42P01

[types] select '1 2'::int2vector, ('1 2'::int2vector)[0], '23 25'::oidvector::oid[], 2 = any('1 2'::int2vector), '7'::xid, '16/B374D848'::pg_lsn;
> int2vector:22 | int2vector:int2 | oid:1028 | ?column?:bool | xid:28 | pg_lsn:3220
> 1 2 | 1 | [0:1]={23,25} | t | 7 | 16/B374D848
select a, a::text as shown, host(a) from unnest('{10.1.2.3/8, ::FFFF:1.2.3.4, 10.0.0.1, 2001:db8:0:0::1/64, 9.0.0.0/7}'::inet[]) a order by a;
> 9.0.0.0/7 | 9.0.0.0/7 | 9.0.0.0
> 10.1.2.3/8 | 10.1.2.3/8 | 10.1.2.3
> 10.0.0.1 | 10.0.0.1/32 | 10.0.0.1
> ::ffff:1.2.3.4 | ::ffff:1.2.3.4/128 | ::ffff:1.2.3.4
> 2001:db8::1/64 | 2001:db8::1/64 | 2001:db8::1
select '10.0.0.1/33'::inet;
> ERROR 22P02
select 'x'::pg_node_tree;
> ERROR 0A000
select format_type(oid, modifier) from (values (1043, 14), (1042, -1), (1042, null), (1700, 655366), (1015, 7), (1184, 3), (0, null), (999999, null), (null, 1)) v(oid, modifier);
> -
> ???
> NULL
> bpchar
> character
> character varying(10)
> character varying(3)[]
> numeric(10,2)
> timestamp(3) with time zone
