-- GRANT and REVOKE, as the catalog shows them.
\options details, notices
create role gr_owner; create role gr_a; create role gr_b; create role "gr c";
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
create schema s authorization gr_owner; grant usage on schema s to public;
> CREATE SCHEMA
> GRANT
set role gr_owner;
> SET
create table s.t (id serial primary key); create view s.v as select 1 as one; create type s.e as enum ('x');
> CREATE TABLE
> CREATE VIEW
> CREATE TYPE
create view s.acl as select relname, relowner::regrole, relacl from pg_class where relnamespace = 's'::regnamespace and relname <> 'acl'; grant select on s.acl to public;
> CREATE VIEW
> GRANT
select * from s.acl;
> t | gr_owner | NULL
> t_id_seq | gr_owner | NULL
> t_pkey | gr_owner | NULL
> v | gr_owner | NULL
grant select, insert on s.t to gr_a with grant option;
> GRANT
grant update on table s.t, s.v to "gr c", gr_a;
> GRANT
grant all on sequence s.t_id_seq to gr_b;
> GRANT
grant select, insert on s.t_id_seq to public;
> WARNING 0LP01: sequence "t_id_seq" only supports USAGE, SELECT, and UPDATE privileges
> GRANT
select * from s.acl;
> t | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_a=a*r*w/gr_owner,"\"gr c\"=w/gr_owner"}
> t_id_seq | gr_owner | {gr_owner=rwU/gr_owner,gr_b=rwU/gr_owner,=r/gr_owner}
> t_pkey | gr_owner | NULL
> v | gr_owner | {gr_owner=arwdDxt/gr_owner,"\"gr c\"=w/gr_owner",gr_a=w/gr_owner}
select grantor::regrole, grantee::regrole, privilege_type, is_grantable from pg_class, aclexplode(relacl) where oid = 's.t'::regclass;
> gr_owner | "\"gr c\"" | UPDATE | f
> gr_owner | gr_a | INSERT | t
> gr_owner | gr_a | SELECT | t
> gr_owner | gr_a | UPDATE | f
> gr_owner | gr_owner | DELETE | f
> gr_owner | gr_owner | INSERT | f
> gr_owner | gr_owner | REFERENCES | f
> gr_owner | gr_owner | SELECT | f
> gr_owner | gr_owner | TRIGGER | f
> gr_owner | gr_owner | TRUNCATE | f
> gr_owner | gr_owner | UPDATE | f
select has_table_privilege('gr_a', 's.t', 'select with grant option'), has_table_privilege('gr_a', 's.t', 'update with grant option'), has_table_privilege('gr_b', 's.t', 'select, delete'), has_column_privilege('gr_a', 's.t', 'id', 'update'), has_sequence_privilege('public', 's.t_id_seq', 'select'), has_schema_privilege('gr_a', 's', 'create'), has_type_privilege('gr_a', 's.e', 'usage'), has_database_privilege('gr_a', current_database(), 'temp');
> t | f | f | t | t | f | t | t
\options
select has_sequence_privilege('s.t', 'usage');
> ERROR 42809
\options details, notices
grant select on s.t to public with grant option;
> ERROR 0LP01: grant options can only be granted to roles
grant usage on s.t to gr_a;
> ERROR 0LP01: invalid privilege type USAGE for table
grant connect on s.t to gr_a;
> ERROR 0LP01: invalid privilege type CONNECT for relation
grant fly on s.t to gr_a;
> ERROR 42601: unrecognized privilege type "fly"
grant select on schema s to gr_a;
> ERROR 0LP01: invalid privilege type SELECT for schema
grant select on sequence s.t to gr_a;
> ERROR 42809: "t" is not a sequence
grant select on s.t_pkey to gr_a;
> ERROR 42809: "t_pkey" is an index
grant select on s.absent to gr_a;
> ERROR 42P01: relation "s.absent" does not exist
grant select on s.t to gr_absent;
> ERROR 42704: role "gr_absent" does not exist
grant select on s.t to gr_a granted by gr_b;
> ERROR 0A000: grantor must be current user
[own] grant select (id) on s.t to gr_a;
> ERROR 0A000: GRANT or REVOKE on columns is not supported
>   hint: Grant on a view of those columns.
[own] grant select (id) on s.t to public;
> WARNING 01007: privileges on columns are not supported, and were left out
> WARNING 01007: no privileges were granted for "t"
> GRANT
[own] select has_column_privilege('public', 's.t', 'id', 'select');
> f
-- Passing privileges on.
set role gr_b;
> SET
grant select on s.t to gr_b;
> ERROR 42501: permission denied for table t
set role gr_a;
> SET
grant select, update on s.t to gr_b with grant option;
> WARNING 01007: not all privileges were granted for "t"
> GRANT
grant delete on s.t to gr_b;
> WARNING 01007: no privileges were granted for "t"
> GRANT
grant all on s.t to "gr c";
> GRANT
[own] revoke update on s.t from "gr c";
> WARNING 01006: no privileges could be revoked for "t"
> REVOKE
select grantor, grantee, table_name, privilege_type, is_grantable from information_schema.table_privileges where table_schema = 's';
> gr_a | gr c | t | INSERT | NO
> gr_a | gr c | t | SELECT | NO
> gr_a | gr_b | t | SELECT | YES
> gr_owner | PUBLIC | acl | SELECT | NO
> gr_owner | gr_a | t | INSERT | YES
> gr_owner | gr_a | t | SELECT | YES
> gr_owner | gr_a | t | UPDATE | NO
> gr_owner | gr_a | v | UPDATE | NO
select count(*) from information_schema.role_table_grants where table_schema = 's';
> 7
set role gr_b;
> SET
grant select on s.t to gr_a with grant option;
> ERROR 0LP01: grant options cannot be granted back to your own grantor
select table_name from information_schema.tables where table_schema = 's';
> acl
> t
select table_name, view_definition from information_schema.views where table_schema = 's';
> acl | NULL
reset role;
> RESET
select * from s.acl;
> t | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_a=a*r*w/gr_owner,"\"gr c\"=w/gr_owner",gr_b=r*/gr_a,"\"gr c\"=ar/gr_a"}
> t_id_seq | gr_owner | {gr_owner=rwU/gr_owner,gr_b=rwU/gr_owner,=r/gr_owner}
> t_pkey | gr_owner | NULL
> v | gr_owner | {gr_owner=arwdDxt/gr_owner,"\"gr c\"=w/gr_owner",gr_a=w/gr_owner}
revoke select on s.t from gr_a;
> ERROR 2BP01: dependent privileges exist
>   hint: Use CASCADE to revoke them too.
revoke grant option for select on s.t from gr_a cascade;
> REVOKE
select * from s.acl;
> t | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_a=a*rw/gr_owner,"\"gr c\"=w/gr_owner","\"gr c\"=a/gr_a"}
> t_id_seq | gr_owner | {gr_owner=rwU/gr_owner,gr_b=rwU/gr_owner,=r/gr_owner}
> t_pkey | gr_owner | NULL
> v | gr_owner | {gr_owner=arwdDxt/gr_owner,"\"gr c\"=w/gr_owner",gr_a=w/gr_owner}
revoke all on all tables in schema s from gr_a, "gr c" cascade;
> REVOKE
grant select on all tables in schema s to gr_b;
> GRANT
revoke all on all sequences in schema s from gr_b, public;
> REVOKE
grant execute on all functions in schema s to gr_b;
> GRANT
select * from s.acl;
> t | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_b=r/gr_owner}
> t_id_seq | gr_owner | {gr_owner=rwU/gr_owner}
> t_pkey | gr_owner | NULL
> v | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_b=r/gr_owner}
begin; revoke select on s.t from gr_b; select has_table_privilege('gr_b', 's.t', 'select');
> BEGIN
> REVOKE
> f
c1: select has_table_privilege('gr_b', 's.t', 'select');
> t
rollback;
> ROLLBACK
select has_table_privilege('gr_b', 's.t', 'select');
> t
-- An owner can do without its privileges, and take them back.
set role gr_owner; revoke all on s.t from gr_owner;
> SET
> REVOKE
select * from s.t;
> ERROR 42501: permission denied for table t
grant select on s.t to gr_owner; select * from s.t;
> GRANT
> SELECT 0
revoke usage on type s.e from public;
> REVOKE
select typowner::regrole, typacl from pg_type where oid = 's.e'::regtype;
> gr_owner | {gr_owner=U/gr_owner}
set role gr_a;
> SET
\options
create temp table own (e s.e);
> ERROR 42501
\options details, notices
reset role;
> RESET
select nspname, nspowner::regrole, nspacl from pg_namespace where nspname in ('s', 'public', 'pg_catalog');
> pg_catalog | postgres | {postgres=UC/postgres,=U/postgres}
> public | pg_database_owner | {pg_database_owner=UC/pg_database_owner,=U/pg_database_owner}
> s | gr_owner | {gr_owner=UC/gr_owner,=U/gr_owner}
-- Default privileges.
alter default privileges for role gr_owner in schema s grant select on tables to gr_a;
> ALTER DEFAULT PRIVILEGES
alter default privileges for role gr_owner grant insert on tables to gr_b with grant option;
> ALTER DEFAULT PRIVILEGES
alter default privileges for role gr_owner in schema s grant usage on sequences to gr_a;
> ALTER DEFAULT PRIVILEGES
alter default privileges for role gr_owner in schema s grant usage on schemas to gr_a;
> ERROR 0LP01: cannot use IN SCHEMA clause when using GRANT/REVOKE ON SCHEMAS
alter default privileges grant usage on tables to gr_a;
> ERROR 0LP01: invalid privilege type USAGE for relation
select defaclrole::regrole, defaclnamespace::regnamespace, defaclobjtype, defaclacl from pg_default_acl;
> gr_owner | - | r | {gr_owner=arwdDxt/gr_owner,gr_b=a*/gr_owner}
> gr_owner | s | S | {gr_a=U/gr_owner}
> gr_owner | s | r | {gr_a=r/gr_owner}
set role gr_owner; create sequence s.later_s; create table s.later (id int); reset role; create table s.other (id int);
> SET
> CREATE SEQUENCE
> CREATE TABLE
> RESET
> CREATE TABLE
select * from s.acl where relname ~ 'later|other';
> later | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_a=r/gr_owner,gr_b=a*/gr_owner}
> later_s | gr_owner | {gr_owner=rwU/gr_owner,gr_a=U/gr_owner}
> other | postgres | NULL
set role gr_a;
> SET
alter default privileges for role gr_owner grant all on tables to gr_a;
> ERROR 42501: must be member of role "gr_owner"
reset role;
> RESET
drop role gr_a;
> ERROR 2BP01: role "gr_a" cannot be dropped because some objects depend on it
>   detail: privileges for default privileges on new relations belonging to role gr_owner in schema s
> privileges for default privileges on new sequences belonging to role gr_owner in schema s
> privileges for sequence s.later_s
> privileges for table s.later
alter default privileges for role gr_owner revoke insert on tables from gr_b;
> ALTER DEFAULT PRIVILEGES
drop owned by gr_a;
> DROP OWNED
select count(*) from pg_default_acl;
> 0
select * from s.acl where relname ~ 'later';
> later | gr_owner | {gr_owner=arwdDxt/gr_owner,gr_b=a*/gr_owner}
> later_s | gr_owner | {gr_owner=rwU/gr_owner}
drop owned by gr_owner, gr_b cascade;
> NOTICE 00000: drop cascades to table s.other
> DROP OWNED
drop role gr_owner, gr_a, gr_b, "gr c";
> DROP ROLE
