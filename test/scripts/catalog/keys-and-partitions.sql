create table region (country text, code int, primary key (country, code));
> CREATE TABLE
create table store (id int primary key, country text, code int, foreign key (code, country) references region (code, country) on update cascade on delete set null (code) deferrable);
> CREATE TABLE
create table sale (store int references store, day date, check (store > 0)) partition by range (day);
> CREATE TABLE
create table early partition of sale for values from (minvalue) to ('2024-01-01');
> CREATE TABLE
create table rest partition of sale default;
> CREATE TABLE
create index by_day on sale (day);
> CREATE INDEX
select conrelid::regclass, conname, contype, conkey, confrelid::regclass, confkey, confupdtype, confdeltype, confmatchtype, confdelsetcols, conindid::regclass, conislocal, conparentid <> 0, pg_get_constraintdef(oid) from pg_constraint where connamespace = 'public'::regnamespace order by conrelid::regclass::text, 2;
> early | sale_store_check | c | {1} | - | NULL | " " | " " | " " | NULL | - | f | f | CHECK ((store > 0))
> early | sale_store_fkey | f | {1} | store | {1} | a | a | s | NULL | store_pkey | f | t | FOREIGN KEY (store) REFERENCES store(id)
> region | region_pkey | p | {1,2} | - | NULL | " " | " " | " " | NULL | region_pkey | t | f | PRIMARY KEY (country, code)
> rest | sale_store_check | c | {1} | - | NULL | " " | " " | " " | NULL | - | f | f | CHECK ((store > 0))
> rest | sale_store_fkey | f | {1} | store | {1} | a | a | s | NULL | store_pkey | f | t | FOREIGN KEY (store) REFERENCES store(id)
> sale | sale_store_check | c | {1} | - | NULL | " " | " " | " " | NULL | - | t | f | CHECK ((store > 0))
> sale | sale_store_fkey | f | {1} | store | {1} | a | a | s | NULL | store_pkey | t | f | FOREIGN KEY (store) REFERENCES store(id)
> store | store_code_country_fkey | f | {3,2} | region | {2,1} | c | n | s | {3} | region_pkey | t | f | FOREIGN KEY (code, country) REFERENCES region(code, country) ON UPDATE CASCADE ON DELETE SET NULL (code) DEFERRABLE
> store | store_pkey | p | {1} | - | NULL | " " | " " | " " | NULL | store_pkey | t | f | PRIMARY KEY (id)
select constraint_name, unique_constraint_name, update_rule, delete_rule from information_schema.referential_constraints where constraint_name like 'store%';
> store_code_country_fkey | region_pkey | CASCADE | SET NULL
select column_name, ordinal_position, position_in_unique_constraint from information_schema.key_column_usage where constraint_name = 'store_code_country_fkey' order by 2;
> code | 1 | 2
> country | 2 | 1
select table_name, column_name from information_schema.constraint_column_usage where constraint_name = 'store_code_country_fkey' order by 2;
> region | code
> region | country
select relname, relkind, relispartition, relhastriggers, pg_get_expr(relpartbound, oid), pg_get_partkeydef(oid), pg_partition_root(oid) from pg_class where relnamespace = 'public'::regnamespace order by 1;
> by_day | I | f | f | NULL | NULL | by_day
> early | r | t | t | FOR VALUES FROM (MINVALUE) TO ('2024-01-01') | NULL | sale
> early_day_idx | i | t | f | NULL | NULL | by_day
> region | r | f | t | NULL | NULL | NULL
> region_pkey | i | f | f | NULL | NULL | NULL
> rest | r | t | t | DEFAULT | NULL | sale
> rest_day_idx | i | t | f | NULL | NULL | by_day
> sale | p | f | t | NULL | RANGE (day) | sale
> store | r | f | t | NULL | NULL | NULL
> store_pkey | i | f | f | NULL | NULL | NULL
select inhrelid::regclass::text, inhparent::regclass from pg_inherits order by 1;
> early | sale
> early_day_idx | by_day
> rest | sale
> rest_day_idx | by_day
select partstrat, partattrs, partdefid::regclass from pg_partitioned_table;
> r | 2 | rest
select * from pg_partition_tree('sale') order by relid::text;
> early | sale | t | 1
> rest | sale | t | 1
> sale | NULL | f | 0
select * from pg_partition_tree('by_day') order by relid::text;
> by_day | NULL | f | 0
> early_day_idx | by_day | t | 1
> rest_day_idx | by_day | t | 1
select pg_get_partition_constraintdef('early'::regclass);
> ((day IS NOT NULL) AND (day < '2024-01-01'::date))
