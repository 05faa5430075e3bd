-- CREATE, ALTER and DROP ROLE, and who may run them.
\options details, notices
create role ro_plain;
> CREATE ROLE
create user ro_user with createdb connection limit 3 valid until '2040-01-02 03:04+00' password 'secret';
> CREATE ROLE
create role ro_manager createrole login noinherit;
> CREATE ROLE
create role ro_super superuser;
> CREATE ROLE
select rolname, rolsuper, rolinherit, rolcreaterole, rolcreatedb, rolcanlogin, rolconnlimit, rolpassword, rolvaliduntil from pg_roles where rolname ~ '^ro_';
> ro_manager | f | f | t | f | t | -1 | ******** | NULL
> ro_plain | f | t | f | f | f | -1 | ******** | NULL
> ro_super | t | t | f | f | f | -1 | ******** | NULL
> ro_user | f | t | f | t | t | 3 | ******** | 2040-01-02 03:04:00+00
select usename, usecreatedb, passwd ~ '^SCRAM-SHA-256\$4096:' from pg_shadow where usename ~ '^ro_';
> ro_manager | f | NULL
> ro_user | t | t
select groname from pg_group where groname ~ '^ro_';
> ro_plain
> ro_super
create role ro_plain;
> ERROR 42710: role "ro_plain" already exists
create role pg_mine;
> ERROR 42939: role name "pg_mine" is reserved
>   detail: Role names starting with "pg_" are reserved.
create role public;
> ERROR 42939: role name "public" is reserved
create role ro_other login nologin;
> ERROR 42601: conflicting or redundant options
create role ro_other connection limit -2;
> ERROR 22023: invalid connection limit: -2
create role ro_other valid until 'never';
> ERROR 22007: invalid input syntax for type timestamp with time zone: "never"
create role ro_other in role ro_absent;
> ERROR 42704: role "ro_absent" does not exist
alter role ro_absent login;
> ERROR 42704: role "ro_absent" does not exist
alter role pg_monitor login;
> ERROR 42939: role name "pg_monitor" is reserved
>   detail: Cannot alter reserved roles.
alter role ro_user password '';
> NOTICE 00000: empty string is not a valid password, clearing password
> ALTER ROLE
select rolpassword from pg_authid where rolname = 'ro_user';
> NULL
alter role ro_user password 'SCRAM-SHA-256$4096:c2FsdHNhbHRzYWx0c2FsdA==$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=';
> ALTER ROLE
select rolpassword from pg_authid where rolname = 'ro_user';
> SCRAM-SHA-256$4096:c2FsdHNhbHRzYWx0c2FsdA==$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=
alter role ro_user password null valid until 'infinity' connection limit -1 nocreatedb;
> ALTER ROLE
select rolpassword, rolvaliduntil, rolconnlimit, rolcreatedb from pg_authid where rolname = 'ro_user';
> NULL | infinity | -1 | f
[own] alter role ro_user password 'md50123456789abcdef0123456789abcdef';
> ERROR 0A000: a password that is hashed with MD5 is not supported
[own] alter role ro_user password 'SCRAM-SHA-256$1000001:c2FsdA==$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=:AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=';
> ERROR 22023: a SCRAM verifier can have at most 1000000 iterations
[own] alter role all set timezone = 'UTC';
> ERROR 0A000: ALTER ROLE ALL is not supported
[own] alter role postgres nosuperuser;
> ERROR 0A000: NOSUPERUSER for postgres is not supported
comment on role ro_user is 'a person';
> COMMENT
select shobj_description('ro_user'::regrole, 'pg_authid');
> a person
-- They are transactional.
begin; create role ro_brief; alter role ro_plain login; drop role ro_super;
> BEGIN
> CREATE ROLE
> ALTER ROLE
> DROP ROLE
c1: select rolname, rolcanlogin from pg_roles where rolname in ('ro_brief', 'ro_plain', 'ro_super');
> ro_plain | f
> ro_super | f
rollback;
> ROLLBACK
select rolname, rolcanlogin from pg_roles where rolname in ('ro_brief', 'ro_plain', 'ro_super');
> ro_plain | f
> ro_super | f
begin read only; create role ro_brief;
> BEGIN
> ERROR 25006: cannot execute CREATE ROLE in a read-only transaction
rollback;
> ROLLBACK
-- A role without CREATEROLE may change its own password and settings.
set session authorization ro_user;
> SET
create role ro_other;
> ERROR 42501: permission denied to create role
alter role ro_user password 'mine';
> ALTER ROLE
alter role ro_user createdb;
> ERROR 42501: permission denied
alter role ro_user superuser;
> ERROR 42501: must be superuser to alter superuser roles or change superuser attribute
alter role ro_plain password 'theirs';
> ERROR 42501: permission denied
alter role postgres password 'theirs';
> ERROR 42501: must be superuser to alter superuser roles or change superuser attribute
alter role ro_plain set statement_timeout = '1s';
> ERROR 42501: permission denied
alter role ro_plain rename to ro_other;
> ERROR 42501: permission denied to rename role
comment on role ro_plain is 'theirs';
> ERROR 42501: must have CREATEROLE privilege
drop role ro_plain;
> ERROR 42501: permission denied to drop role
alter role current_user set statement_timeout = '5s';
> ALTER ROLE
alter role ro_user set log_min_duration_statement = 0;
> ERROR 42501: permission denied to set parameter "log_min_duration_statement"
set log_min_duration_statement = 0;
> ERROR 42501: permission denied to set parameter "log_min_duration_statement"
select * from pg_authid;
> ERROR 42501: permission denied for table pg_authid
select * from pg_shadow;
> ERROR 42501: permission denied for view pg_shadow
select passwd from pg_user where usename = current_user;
> ********
-- One with it may not touch superusers.
set session authorization ro_manager;
> SET
create role ro_other superuser;
> ERROR 42501: must be superuser to create superusers
create role ro_other replication;
> ERROR 42501: must be superuser to create replication users
create role ro_other bypassrls;
> ERROR 42501: must be superuser to create bypassrls users
create role ro_other createdb;
> CREATE ROLE
alter role ro_other rename to ro_plain;
> ERROR 42710: role "ro_plain" already exists
alter role ro_other rename to ro_renamed;
> ALTER ROLE
alter role ro_manager rename to ro_other;
> ERROR 0A000: session user cannot be renamed
alter role ro_manager superuser;
> ERROR 42501: must be superuser to alter superuser roles or change superuser attribute
alter role ro_super password 'theirs';
> ERROR 42501: must be superuser to alter superuser roles or change superuser attribute
alter role ro_super set statement_timeout = '1s';
> ERROR 42501: must be superuser to alter superusers
alter role ro_super rename to ro_other;
> ERROR 42501: must be superuser to rename superusers
grant ro_super to ro_manager;
> ERROR 42501: must be superuser to alter superusers
drop role ro_super;
> ERROR 42501: must be superuser to drop superusers
drop role ro_manager;
> ERROR 55006: current user cannot be dropped
drop role ro_renamed;
> DROP ROLE
reset session authorization;
> RESET
-- Settings.
alter role ro_user set search_path to "My", public;
> ALTER ROLE
alter role ro_user set timezone = 'Europe/Berlin';
> ALTER ROLE
alter role ro_user set statement_timeout = 7000;
> ALTER ROLE
alter role ro_user set app.tenant = 'a';
> ALTER ROLE
alter role ro_user in database postgres set default_transaction_read_only = on;
> ALTER ROLE
select rolconfig from pg_roles where rolname = 'ro_user';
> {statement_timeout=7000,"search_path=\"My\", public",TimeZone=Europe/Berlin,app.tenant=a}
alter role ro_user set no_such = 1;
> ERROR 42704: unrecognized configuration parameter "no_such"
alter role ro_user set extra_float_digits = 9;
> ERROR 22023: 9 is outside the valid range for parameter "extra_float_digits" (-15 .. 3)
alter role ro_user in database ro_absent set timezone = 'UTC';
> ERROR 3D000: database "ro_absent" does not exist
alter role ro_user reset search_path;
> ALTER ROLE
select setdatabase, setconfig from pg_db_role_setting where setrole = 'ro_user'::regrole;
> 0 | {statement_timeout=7000,TimeZone=Europe/Berlin,app.tenant=a}
> 5 | {default_transaction_read_only=on}
alter role ro_user reset all;
> ALTER ROLE
select setdatabase, setconfig from pg_db_role_setting where setrole = 'ro_user'::regrole;
> 5 | {default_transaction_read_only=on}
drop role postgres;
> ERROR 55006: current user cannot be dropped
drop role pg_monitor;
> ERROR 2BP01: cannot drop role pg_monitor because it is required by the database system
drop role current_user;
> ERROR 22023: cannot use special role specifier in DROP ROLE
drop role ro_absent;
> ERROR 42704: role "ro_absent" does not exist
drop role if exists ro_absent, ro_plain, ro_user, ro_manager, ro_super;
> NOTICE 00000: role "ro_absent" does not exist, skipping
> DROP ROLE
