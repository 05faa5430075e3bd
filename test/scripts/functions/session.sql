-- Functions that reach the session.
\options types, message
select current_user = session_user, pg_backend_pid() > 0, version() like 'PostgreSQL 15.%', pg_sleep(0.001), now() = current_timestamp, clock_timestamp() >= now();
> ?column?:bool | ?column?:bool | ?column?:bool | pg_sleep:2278 | ?column?:bool | ?column?:bool
> t | t | t | "" | t | t
select set_config('app.tenant', '7', false);
> set_config:text
> 7
select current_setting('app.tenant'), current_setting('app.missing', true);
> current_setting:text | current_setting:text
> 7 | NULL
select current_setting('missing');
> ERROR 42704: unrecognized configuration parameter "missing"
c1: select pg_advisory_lock(1), pg_advisory_lock_shared(2, 3);
> pg_advisory_lock:2278 | pg_advisory_lock_shared:2278
> "" | ""
c2: select pg_try_advisory_lock(1), pg_try_advisory_lock(0, 1), pg_try_advisory_lock_shared(2, 3), pg_try_advisory_xact_lock(2, 3);
> pg_try_advisory_lock:bool | pg_try_advisory_lock:bool | pg_try_advisory_lock_shared:bool | pg_try_advisory_xact_lock:bool
> f | t | t | f
c2: select pg_advisory_xact_lock(1);
> (waiting)
c1: select pg_advisory_unlock(1);
> pg_advisory_unlock:bool
> t
c2> pg_advisory_xact_lock:2278
c2> ""
select current_schema, current_schemas(true), current_schemas(false);
> current_schema:name | current_schemas:1003 | current_schemas:1003
> public | {pg_catalog,public} | {public}
set search_path = missing;
> SET
select current_schema();
> current_schema:name
> NULL
