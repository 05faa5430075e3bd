create table item (id int primary key);
> CREATE TABLE
set application_name = 'first';
> SET
c2: set application_name = 'second';
> SET
c2: begin;
> BEGIN
c2: lock table item in share mode;
> LOCK TABLE
c2: select pg_advisory_lock(4294967298), pg_advisory_lock_shared(3, 4);
> "" | ""
select application_name, state, wait_event, query, xact_start is null, usename, host(client_addr) from pg_stat_activity where datname = current_database() and application_name in ('first', 'second') order by 1;
> first | active | NULL | select application_name, state, wait_event, query, xact_start is null, usename, host(client_addr) from pg_stat_activity where datname = current_database() and application_name in ('first', 'second') order by 1; | f | postgres | 127.0.0.1
> second | idle in transaction | ClientRead | select pg_advisory_lock(4294967298), pg_advisory_lock_shared(3, 4); | f | postgres | 127.0.0.1
select locktype, relation::regclass, classid, objid, objsubid, mode, granted from pg_locks join pg_stat_activity using (pid) where application_name = 'second' and datname = current_database() and (locktype = 'advisory' or relation = 'item'::regclass) order by 1, 3;
> advisory | NULL | 1 | 2 | 1 | ExclusiveLock | t
> advisory | NULL | 3 | 4 | 2 | ShareLock | t
> relation | item | NULL | NULL | NULL | ShareLock | t
c3: set application_name = 'third';
> SET
c3: insert into item values (1);
> (waiting)
select state, wait_event_type, wait_event, cardinality(pg_blocking_pids(pid)) from pg_stat_activity where application_name = 'third' and datname = current_database();
> active | Lock | relation | 1
select pg_cancel_backend(pid) from pg_stat_activity where application_name = 'third' and datname = current_database();
> t
c3> ERROR 57014
c2: rollback;
> ROLLBACK
select pg_cancel_backend(pg_backend_pid());
> ERROR 57014
select pg_cancel_backend(-1), pg_terminate_backend(-1);
> f | f

prepare lookup(int, text) as select $1, $2;
> PREPARE
select name, statement, parameter_types, from_sql from pg_prepared_statements;
> lookup | prepare lookup(int, text) as select $1, $2; | {integer,text} | t
set statement_timeout = '2min';
> SET
select name, setting, unit, vartype, source, boot_val from pg_settings where name in ('statement_timeout', 'work_mem', 'integer_datetimes') order by 1;
> integer_datetimes | on | NULL | bool | default | on
> statement_timeout | 120000 | ms | integer | session | 0
> work_mem | 4096 | kB | integer | default | 4096
select * from pg_timezone_names where name in ('UTC', 'Asia/Tokyo') order by 1;
> Asia/Tokyo | JST | 09:00:00 | f
> UTC | UTC | 00:00:00 | f
select rolname, rolsuper, rolcanlogin, rolconnlimit from pg_roles where rolname = current_user;
> postgres | t | t | -1
select pg_is_in_recovery(), pg_encoding_to_char(encoding), datallowconn from pg_database where datname = current_database();
> f | UTF8 | t
