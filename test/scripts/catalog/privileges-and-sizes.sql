create table item (id int primary key, name text);
> CREATE TABLE
select has_table_privilege('item', 'select, insert'), has_table_privilege('postgres', 'item'::regclass, 'UPDATE WITH GRANT OPTION'), has_table_privilege(999999, 'select'), has_table_privilege('public', 'item', 'select');
> t | t | NULL | f
select has_schema_privilege('public', 'usage'), has_database_privilege(current_database(), 'connect'), has_column_privilege('item', 'name', 'select'), has_any_column_privilege('item', 'update'), pg_has_role('postgres', 'member'), has_function_privilege('now()', 'execute');
> t | t | t | t | t | t
[message] select has_table_privilege('item', 'fly');
> ERROR 22023: unrecognized privilege type: "fly"
[message] select has_table_privilege('nothing', 'select');
> ERROR 42P01: relation "nothing" does not exist
[message] select has_table_privilege('nobody', 'item', 'select');
> ERROR 42704: role "nobody" does not exist
[message] select has_column_privilege('item', 'nothing', 'select');
> ERROR 42703: column "nothing" of relation "item" does not exist
[message] select has_schema_privilege('nowhere', 'usage');
> ERROR 3F000: schema "nowhere" does not exist
select acldefault('r', 10), acldefault('d', 10);
> {postgres=arwdDxt/postgres} | {=Tc/postgres,postgres=CTc/postgres}
select * from aclexplode(acldefault('f', 10));
> 10 | 0 | EXECUTE | f
> 10 | 10 | EXECUTE | f

select pg_size_pretty(n) from unnest('{0, 10239, 10240, 10751, 10752, -10485248, 10485247, 9223372036854775807}'::bigint[]) n;
> -10 MB
> 0 bytes
> 10 kB
> 10 kB
> 10239 bytes
> 10239 kB
> 11 kB
> 8192 PB
select pg_size_pretty(1000.5), pg_size_pretty(1e20), pg_size_bytes('1.5 kB'), pg_size_bytes('-2gb'), pg_size_bytes('7');
> 1000.5 bytes | 88818 PB | 1536 | -2147483648 | 7
select pg_size_bytes('1 furlong');
> ERROR 22023
insert into item select n, md5(n::text) from generate_series(1, 5000) n;
> INSERT 0 5000
select pg_table_size('item') > 100000, pg_indexes_size('item') = pg_relation_size('item_pkey'), pg_total_relation_size('item') = pg_table_size('item') + pg_indexes_size('item'), pg_database_size(current_database()) >= pg_total_relation_size('item'), pg_relation_size(999999);
> t | t | t | t | NULL
analyze item;
> ANALYZE
select reltuples from pg_class where relname = 'item';
> 5000
