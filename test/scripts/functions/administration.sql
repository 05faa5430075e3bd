select pg_size_bytes('1.5 kB'), pg_size_bytes(' -2PB '), pg_size_bytes('1e3');
> 1536 | -2251799813685248 | 1000
[message] select pg_size_bytes('3 furlongs');
> ERROR 22023: invalid size: "3 furlongs"
select parse_ident('Shop . "A""b".é1'), parse_ident('f(int)', false);
> {shop,"A\"b",é1} | {f}
[message] select parse_ident('a.');
> ERROR 22023: string is not a valid identifier: "a."
select parse_ident('a b');
> ERROR 22023
select length(normalize(U&'e\0301')), normalize('ﬁ', nfkc), U&'e\0301' is normalized, 'é' is nfd normalized;
> 1 | fi | f | f
select hashtextextended('a lock''s name', 0), hashtextextended('', -7);
> 7272297168579332617 | 7897695672827216937
select current_query(), 1;
> select current_query(), 1; | 1
create table t (id int, name varchar(3), tags text[]); create index by_name on t (id, name desc); create view v as select count(*) from t;
> CREATE TABLE
> CREATE INDEX
> CREATE VIEW
select n, pg_index_column_has_property('by_name', n, 'desc'), pg_index_column_has_property('by_name', n, 'nulls_last'), pg_index_column_has_property('by_name', n, 'odd') from generate_series(1, 3) n;
> 1 | f | t | NULL
> 2 | t | f | NULL
> 3 | NULL | NULL | NULL
select pg_relation_is_updatable(r, false), pg_column_is_updatable(r, 1::int2, false) from unnest('{t,v,by_name}'::regclass[]) r;
> 0 | f
> 0 | f
> 28 | t
insert into t select * from json_populate_recordset(null::t, '[{"id": 1, "tags": ["a"], "more": 0}, {"name": "two"}]') returning *;
> 1 | NULL | {a}
> NULL | two | NULL
> INSERT 0 2
[types] select r.* from t, jsonb_populate_record(null::public.t, to_jsonb(t) || '{"id": 7}') r;
> id:int4 | name:varchar | tags:1009
> 7 | NULL | {a}
> 7 | two | NULL
select * from json_populate_record(null::t, '{"name": "long"}');
> ERROR 22001
select * from json_populate_record(null::nothing, '{}');
> ERROR 42704
create extension if not exists plpgsql;
> CREATE EXTENSION
select catcode, catdesc, count(*), min(word) from pg_get_keywords() group by 1, 2;
> C | unreserved (cannot be function or type name) | 51 | between
> R | reserved | 77 | all
> T | reserved (can be function or type name) | 23 | authorization
> U | unreserved | 309 | abort
select ssl, encrypted from pg_stat_ssl join pg_stat_gssapi using (pid) where pid = pg_backend_pid();
> f | f
