\options notices, message
[types] show datestyle;
> DateStyle:text
> ISO, MDY
> SHOW
set datestyle = german; show datestyle;
> SET
> German, DMY
> SHOW
set datestyle = iso, ymd; show datestyle;
> SET
> ISO, YMD
> SHOW
set datestyle = 'sideways';
> ERROR 22023: invalid value for parameter "DateStyle": "sideways"
reset datestyle; show datestyle;
> RESET
> ISO, MDY
> SHOW
set time zone 'europe/berlin'; show time zone;
> SET
> Europe/Berlin
> SHOW
select timestamptz '2024-07-01 12:00Z';
> 2024-07-01 14:00:00+02
set time zone -7; show timezone;
> SET
> <-07>+07
> SHOW
set time zone interval '+05:30' hour to minute; show timezone;
> SET
> <+05:30>-05:30
> SHOW
set time zone 'Atlantis';
> ERROR 22023: invalid value for parameter "TimeZone": "Atlantis"
set time zone default; show timezone;
> SET
> UTC
> SHOW
set intervalstyle = ISO_8601; select interval '1 day 2 hours';
> SET
> P1DT2H
set intervalstyle = 'fancy';
> ERROR 22023: invalid value for parameter "intervalstyle": "fancy"
set extra_float_digits = 0; select 0.1::float8 + 0.2;
> SET
> 0.3
set extra_float_digits = 3; select 0.1::float8 + 0.2;
> SET
> 0.30000000000000004
set extra_float_digits = 4;
> ERROR 22023: 4 is outside the valid range for parameter "extra_float_digits" (-15 .. 3)
set extra_float_digits = 'some';
> ERROR 22023: invalid value for parameter "extra_float_digits": "some"
set statement_timeout = 120000; show statement_timeout;
> SET
> 2min
> SHOW
set statement_timeout = '1.5 min'; show statement_timeout;
> SET
> 90s
> SHOW
set lock_timeout = '1500ms'; show lock_timeout;
> SET
> 1500ms
> SHOW
set lock_timeout = 0; show lock_timeout;
> SET
> 0
> SHOW
set lock_timeout = -1;
> ERROR 22023: -1 ms is outside the valid range for parameter "lock_timeout" (0 .. 2147483647)
set lock_timeout = '3 weeks';
> ERROR 22023: invalid value for parameter "lock_timeout": "3 weeks"
set lock_timeout = 1, 2;
> ERROR 22023: SET lock_timeout takes only one argument
set work_mem = 65536; show work_mem;
> SET
> 64MB
> SHOW
set synchronous_commit = false; show synchronous_commit;
> SET
> off
> SHOW
set default_transaction_read_only = maybe;
> ERROR 22023: parameter "default_transaction_read_only" requires a Boolean value
set search_path = "My Schema", public, '$user'; show search_path;
> SET
> "\"My Schema\", public, \"$user\""
> SHOW
select set_config('search_path', '', false);
> ""
create table t (n int);
> ERROR 3F000: no schema has been selected to create in
select set_config('search_path', 'a b', false);
> ERROR 22023: invalid value for parameter "search_path": "a b"
set application_name = 'tool'; show application_name;
> SET
> tool
> SHOW
set names 'utf-8'; show client_encoding;
> SET
> UTF8
> SHOW
set server_version = 1;
> ERROR 55P02: parameter "server_version" cannot be changed
set nothing = 1;
> ERROR 42704: unrecognized configuration parameter "nothing"
show nothing;
> ERROR 42704: unrecognized configuration parameter "nothing"
reset all; show search_path; show statement_timeout;
> RESET
> "\"$user\", public"
> SHOW
> 0
> SHOW

-- Transactions undo SET, and end SET LOCAL.
begin; set lock_timeout = '1s'; rollback; show lock_timeout;
> BEGIN
> SET
> ROLLBACK
> 0
> SHOW
set lock_timeout = '2s'; select 1 / 0;
> SET
> ERROR 22012: division by zero
show lock_timeout;
> 0
> SHOW
begin; set lock_timeout = '1s'; set local lock_timeout = '2s'; show lock_timeout; commit; show lock_timeout;
> BEGIN
> SET
> SET
> 2s
> SHOW
> COMMIT
> 1s
> SHOW
begin; set local lock_timeout = '3s'; set lock_timeout = '4s'; commit; show lock_timeout;
> BEGIN
> SET
> SET
> COMMIT
> 4s
> SHOW
begin; set local lock_timeout = '5s'; savepoint a; set lock_timeout = '6s'; rollback to a; show lock_timeout; commit;
> BEGIN
> SET
> SAVEPOINT
> SET
> ROLLBACK
> 5s
> SHOW
> COMMIT
show lock_timeout;
> 4s
> SHOW
set local lock_timeout = '7s';
> WARNING 25P01: SET LOCAL can only be used in transaction blocks
> SET
show lock_timeout;
> 4s
> SHOW
begin; set local lock_timeout = '8s'; set lock_timeout from current; commit; show lock_timeout;
> BEGIN
> SET
> SET
> COMMIT
> 8s
> SHOW

-- An application's own settings
show app.tenant;
> ERROR 42704: unrecognized configuration parameter "app.tenant"
select current_setting('app.tenant', true);
> NULL
begin; select set_config('app.tenant', 'acme', true); show app.tenant; commit;
> BEGIN
> acme
> acme
> SHOW
> COMMIT
select current_setting('app.tenant');
> ""
set App.Tenant = 42; select current_setting('app.tenant');
> SET
> 42
select set_config('app.', 'x', false);
> ERROR 42602: invalid configuration parameter name "app."

set client_min_messages = error;
> SET
commit;
> COMMIT
reset client_min_messages;
> RESET
commit;
> WARNING 25P01: there is no transaction in progress
> COMMIT

-- What pg_dump sends
set idle_in_transaction_session_timeout = 0; set client_encoding = 'UTF8'; set standard_conforming_strings = on;
> SET
> SET
> SET
set check_function_bodies = false; set xmloption = content; set row_security = off; set default_tablespace = '';
> SET
> SET
> SET
> SET
set default_table_access_method = heap; set synchronize_seqscans to off; set session authorization default;
> SET
> SET
> SET

-- A value that would not be honoured is refused.
[own] set standard_conforming_strings = off;
> ERROR 0A000: value "off" for parameter "standard_conforming_strings" is not supported
[own] set client_encoding = 'johab';
> ERROR 0A000: encoding "johab" is not supported

set enable_seqscan = off; set random_page_cost = 1.10; set plan_cache_mode = force_custom_plan;
> SET
> SET
> SET
show random_page_cost;
> 1.1
> SHOW
set random_page_cost = 'cheap';
> ERROR 22023: invalid value for parameter "random_page_cost": "cheap"
