create table sale (id bigint primary key, gone int, item varchar(20) not null default 'tea', code char(3), price numeric(8, 2) check (price > 0), tags text[], at timestamptz(3) default now(), took interval day to second(2), rate real, unique (item, code)) with (fillfactor = 70);
> CREATE TABLE
create index on sale (price, at);
> CREATE INDEX
alter table sale drop column gone;
> ALTER TABLE
[types] select relname, relkind, relnatts, relchecks, relhasindex, relpersistence, relreplident, relam, reloptions, relacl, pg_get_userbyid(relowner) from pg_class where relnamespace = 'public'::regnamespace order by 1;
> relname:name | relkind:18 | relnatts:int2 | relchecks:int2 | relhasindex:bool | relpersistence:18 | relreplident:18 | relam:oid | reloptions:1009 | relacl:1034 | pg_get_userbyid:name
> sale | r | 9 | 1 | t | p | d | 2 | {fillfactor=70} | NULL | postgres
> sale_item_code_key | i | 2 | 0 | f | p | n | 403 | NULL | NULL | postgres
> sale_pkey | i | 1 | 0 | f | p | n | 403 | NULL | NULL | postgres
> sale_price_at_idx | i | 2 | 0 | f | p | n | 403 | NULL | NULL | postgres
[types] select attnum, attname, atttypid, atttypmod, attlen, attndims, attbyval, attalign, attstorage, attnotnull, atthasdef, attisdropped, attcollation from pg_attribute where attrelid = 'sale'::regclass and attnum > 0 order by 1;
> attnum:int2 | attname:name | atttypid:oid | atttypmod:int4 | attlen:int2 | attndims:int4 | attbyval:bool | attalign:18 | attstorage:18 | attnotnull:bool | atthasdef:bool | attisdropped:bool | attcollation:oid
> 1 | id | 20 | -1 | 8 | 0 | t | d | p | t | f | f | 0
> 2 | ........pg.dropped.2........ | 0 | -1 | 4 | 0 | t | i | p | f | f | t | 0
> 3 | item | 1043 | 24 | -1 | 0 | f | i | x | t | t | f | 100
> 4 | code | 1042 | 7 | -1 | 0 | f | i | x | f | f | f | 100
> 5 | price | 1700 | 524294 | -1 | 0 | f | i | m | f | f | f | 0
> 6 | tags | 1009 | -1 | -1 | 1 | f | i | x | f | f | f | 100
> 7 | at | 1184 | 3 | 8 | 0 | t | d | p | f | t | f | 0
> 8 | took | 1186 | 470286338 | 16 | 0 | f | d | p | f | f | f | 0
> 9 | rate | 700 | -1 | 4 | 0 | t | i | p | f | f | f | 0
[types] select indexrelid::regclass, indnatts, indisunique, indisprimary, indkey, indcollation, indoption, pg_get_indexdef(indexrelid), pg_get_indexdef(indexrelid, 2, true) from pg_index where indrelid = 'sale'::regclass order by indexrelid;
> indexrelid:2205 | indnatts:int2 | indisunique:bool | indisprimary:bool | indkey:22 | indcollation:30 | indoption:22 | pg_get_indexdef:text | pg_get_indexdef:text
> sale_pkey | 1 | t | t | 1 | 0 | 0 | CREATE UNIQUE INDEX sale_pkey ON public.sale USING btree (id) | ""
> sale_item_code_key | 2 | t | f | 3 4 | 100 100 | 0 0 | CREATE UNIQUE INDEX sale_item_code_key ON public.sale USING btree (item, code) | code
> sale_price_at_idx | 2 | f | f | 5 7 | 0 0 | 0 0 | CREATE INDEX sale_price_at_idx ON public.sale USING btree (price, at) | at
select opcname from pg_index, unnest(indclass) with ordinality c(oid, place) join pg_opclass using (oid) where indrelid = 'sale'::regclass order by indexrelid, place;
> int8_ops
> text_ops
> bpchar_ops
> numeric_ops
> timestamptz_ops
[types] select conname, contype, conkey, conindid::regclass, convalidated, connoinherit, pg_get_constraintdef(oid) from pg_constraint where conrelid = 'sale'::regclass order by 1;
> conname:name | contype:18 | conkey:1005 | conindid:2205 | convalidated:bool | connoinherit:bool | pg_get_constraintdef:text
> sale_item_code_key | u | {3,4} | sale_item_code_key | t | t | UNIQUE (item, code)
> sale_pkey | p | {1} | sale_pkey | t | t | PRIMARY KEY (id)
> sale_price_check | c | {5} | - | t | f | CHECK ((price > (0)::numeric))
select adnum, pg_get_expr(adbin, adrelid) from pg_attrdef order by 1;
> 3 | 'tea'::character varying
> 7 | now()
select * from pg_tables where schemaname = 'public';
> public | sale | postgres | NULL | t | f | f | f
select * from pg_indexes where schemaname = 'public' order by indexname;
> public | sale | sale_item_code_key | NULL | CREATE UNIQUE INDEX sale_item_code_key ON public.sale USING btree (item, code)
> public | sale | sale_pkey | NULL | CREATE UNIQUE INDEX sale_pkey ON public.sale USING btree (id)
> public | sale | sale_price_at_idx | NULL | CREATE INDEX sale_price_at_idx ON public.sale USING btree (price, at)
select tableoid::regclass, c.tableoid, count(xmin) from pg_class c where relname = 'sale' group by tableoid;
> pg_class | 1259 | 1
select tableoid from pg_tables;
> ERROR 42703
select oid, nspname, nspowner, nspacl from pg_namespace where nspname = 'public';
> 2200 | public | 6171 | {pg_database_owner=UC/pg_database_owner,=U/pg_database_owner}
select oid, typname, typlen, typbyval, typtype, typcategory, typelem, typarray, typinput, typreceive, typalign, typstorage, typcollation from pg_type where typname in ('int4', '_int4', 'text', 'numeric', 'timestamptz', 'uuid', 'jsonb', 'bool', '_float8', 'void') order by 1;
> 16 | bool | 1 | t | b | B | 0 | 1000 | boolin | boolrecv | c | p | 0
> 23 | int4 | 4 | t | b | N | 0 | 1007 | int4in | int4recv | i | p | 0
> 25 | text | -1 | f | b | S | 0 | 1009 | textin | textrecv | i | x | 100
> 1007 | _int4 | -1 | f | b | A | 23 | 0 | array_in | array_recv | i | x | 0
> 1022 | _float8 | -1 | f | b | A | 701 | 0 | array_in | array_recv | d | x | 0
> 1184 | timestamptz | 8 | t | b | D | 0 | 1185 | timestamptz_in | timestamptz_recv | d | p | 0
> 1700 | numeric | -1 | f | b | N | 0 | 1231 | numeric_in | numeric_recv | i | m | 0
> 2278 | void | 4 | t | p | P | 0 | 0 | void_in | void_recv | i | p | 0
> 2950 | uuid | 16 | f | b | U | 0 | 2951 | uuid_in | uuid_recv | c | p | 0
> 3802 | jsonb | -1 | f | b | U | 0 | 3807 | jsonb_in | jsonb_recv | i | x | 0
select castcontext from pg_cast where castsource = 'int4'::regtype and casttarget in ('int2'::regtype, 'int8'::regtype, 'bool'::regtype) order by casttarget;
> e
> i
> a
select proname, prokind, provolatile, pg_get_function_arguments(oid), pg_get_function_result(oid) from pg_proc where proname in ('initcap', 'bool_and', 'random', 'row_number') order by 1;
> bool_and | a | i | boolean | boolean
> initcap | f | i | text | text
> random | f | v | "" | double precision
> row_number | w | i | "" | bigint

select table_name, table_type, is_insertable_into from information_schema.tables where table_schema = 'public';
> sale | BASE TABLE | YES
[types] select column_name, ordinal_position, column_default, is_nullable, data_type, character_maximum_length, character_octet_length, numeric_precision, numeric_precision_radix, numeric_scale, datetime_precision, interval_type, udt_name from information_schema.columns where table_name = 'sale' order by 2;
> column_name:name | ordinal_position:int4 | column_default:varchar | is_nullable:varchar | data_type:varchar | character_maximum_length:int4 | character_octet_length:int4 | numeric_precision:int4 | numeric_precision_radix:int4 | numeric_scale:int4 | datetime_precision:int4 | interval_type:varchar | udt_name:name
> id | 1 | NULL | NO | bigint | NULL | NULL | 64 | 2 | 0 | NULL | NULL | int8
> item | 3 | 'tea'::character varying | NO | character varying | 20 | 80 | NULL | NULL | NULL | NULL | NULL | varchar
> code | 4 | NULL | YES | character | 3 | 12 | NULL | NULL | NULL | NULL | NULL | bpchar
> price | 5 | NULL | YES | numeric | NULL | NULL | 8 | 10 | 2 | NULL | NULL | numeric
> tags | 6 | NULL | YES | ARRAY | NULL | NULL | NULL | NULL | NULL | NULL | NULL | _text
> at | 7 | now() | YES | timestamp with time zone | NULL | NULL | NULL | NULL | NULL | 3 | NULL | timestamptz
> took | 8 | NULL | YES | interval | NULL | NULL | NULL | NULL | NULL | 2 | DAY TO SECOND(2) | interval
> rate | 9 | NULL | YES | real | NULL | NULL | 24 | 2 | NULL | NULL | NULL | float4
select constraint_type, count(*) from information_schema.table_constraints where table_name = 'sale' group by 1 order by 1;
> CHECK | 3
> PRIMARY KEY | 1
> UNIQUE | 1
select constraint_name, column_name, ordinal_position from information_schema.key_column_usage where table_name = 'sale' order by 1, 3;
> sale_item_code_key | item | 1
> sale_item_code_key | code | 2
> sale_pkey | id | 1
select check_clause from information_schema.check_constraints where constraint_schema = 'public' order by 1;
> ((price > (0)::numeric))
> id IS NOT NULL
> item IS NOT NULL
select data_type, udt_name from information_schema.element_types where object_name = 'sale';
> text | text
select (information_schema._pg_expandarray(indkey)).* from pg_index where indexrelid = 'sale_item_code_key'::regclass;
> 3 | 1
> 4 | 2

-- Other sessions see a change when it commits.
begin;
> BEGIN
alter table sale rename to purchase;
> ALTER TABLE
select tablename from pg_tables where schemaname = 'public';
> purchase
c2: select tablename from pg_tables where schemaname = 'public';
> sale
commit;
> COMMIT
c2: select tablename from pg_tables where schemaname = 'public';
> purchase

-- The catalogs come before the search path, and only DDL changes them.
create table pg_am (mine int);
> CREATE TABLE
select count(*) > 0 from pg_am;
> t

-- Subqueries that run for each row find theirs by a hash table.
select relname, array(select attname from pg_attribute where attrelid = c.oid and attnum > 0 order by attnum) from pg_class c where relname like 'sale_%' order by 1;
> sale_item_code_key | {item,code}
> sale_pkey | {id}
> sale_price_at_idx | {price,at}
select n, (select attname from pg_attribute where attnum = n and attrelid = 'purchase'::regclass limit 1) from (values (1::bigint), (3), (null), (99)) v(n) order by 1;
> 1 | id
> 3 | item
> 99 | NULL
> NULL | NULL
