-- Membership, inheritance, SET ROLE and SET SESSION AUTHORIZATION.
\options details, notices
create role me_readers; create role me_team in role me_readers; create user me_ann in role me_team; create user me_bob noinherit; create role me_leads admin me_ann role me_bob;
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
> CREATE ROLE
grant me_team to me_bob;
> GRANT ROLE
grant me_team to me_bob;
> NOTICE 00000: role "me_bob" is already a member of role "me_team"
> GRANT ROLE
grant me_ann to me_readers;
> ERROR 0LP01: role "me_ann" is a member of role "me_readers"
grant me_ann to me_ann;
> ERROR 0LP01: role "me_ann" is a member of role "me_ann"
revoke me_readers from me_ann;
> WARNING 01000: role "me_ann" is not a member of role "me_readers"
> REVOKE ROLE
select roleid::regrole, member::regrole, grantor::regrole, admin_option from pg_auth_members where member::regrole::text ~ '^me_';
> me_leads | me_ann | postgres | t
> me_leads | me_bob | postgres | f
> me_readers | me_team | postgres | f
> me_team | me_ann | postgres | f
> me_team | me_bob | postgres | f
select m, r, pg_has_role(m, r, 'member'), pg_has_role(m, r, 'usage'), pg_has_role(m, r, 'member with admin option') from unnest('{me_ann,me_bob}'::name[]) m, unnest('{me_readers,me_leads,postgres}'::name[]) r;
> me_ann | me_leads | t | t | t
> me_ann | me_readers | t | t | f
> me_ann | postgres | f | f | f
> me_bob | me_leads | t | f | f
> me_bob | me_readers | t | f | f
> me_bob | postgres | f | f | f
create table t (a int); insert into t values (1); grant select on t to me_readers;
> CREATE TABLE
> INSERT 0 1
> GRANT
set session authorization me_ann;
> SET
select session_user, current_user, current_setting('is_superuser'), current_setting('role');
> me_ann | me_ann | off | none
select * from t;
> 1
select * from information_schema.enabled_roles;
> me_ann
> me_leads
> me_readers
> me_team
select * from information_schema.applicable_roles;
> me_ann | me_leads | YES
> me_ann | me_team | NO
> me_team | me_readers | NO
grant me_team to me_leads;
> ERROR 42501: must have admin option on role "me_team"
grant me_leads to me_readers granted by me_bob;
> ERROR 42501: must have admin option on role "me_leads"
revoke me_leads from me_bob;
> REVOKE ROLE
set role me_bob;
> ERROR 42501: permission denied to set role "me_bob"
set role postgres;
> ERROR 42501: permission denied to set role "postgres"
select set_config('role', 'postgres', false);
> ERROR 42501: permission denied to set role "postgres"
set role me_absent;
> ERROR 22023: role "me_absent" does not exist
set role me_team;
> SET
select session_user, current_user;
> me_ann | me_team
reset all;
> RESET
select session_user, current_user;
> me_ann | me_team
set session authorization me_bob;
> SET
select session_user, current_user;
> me_bob | me_bob
select * from t;
> ERROR 42501: permission denied for table t
begin; set local role me_team; select * from t;
> BEGIN
> SET
> 1
commit;
> COMMIT
select current_user;
> me_bob
begin; set role me_readers; savepoint s; reset role; rollback to s; select current_user;
> BEGIN
> SET
> SAVEPOINT
> RESET
> ROLLBACK
> me_readers
rollback;
> ROLLBACK
select current_user;
> me_bob
discard all;
> DISCARD ALL
select session_user, current_user, current_setting('is_superuser');
> postgres | postgres | on
-- A change of membership holds from the next statement on.
c1: set role me_ann; prepare p as select * from t; execute p;
> SET
> PREPARE
> 1
alter group me_team drop user me_ann;
> ALTER ROLE
c1: execute p;
> ERROR 42501: permission denied for table t
alter group me_team add user me_ann;
> ALTER ROLE
c1: execute p;
> 1
revoke admin option for me_leads from me_ann;
> REVOKE ROLE
c1: grant me_leads to me_bob;
> ERROR 42501: must have admin option on role "me_leads"
drop role me_team;
> DROP ROLE
c1: execute p;
> ERROR 42501: permission denied for table t
-- A session keeps its role, and not whichever has that name.
alter role me_ann rename to me_anna; create role me_ann superuser;
> ALTER ROLE
> CREATE ROLE
c1: select current_user;
> me_anna
c1: execute p;
> ERROR 42501: permission denied for table t
-- Predefined roles.
create schema closed; create table closed.u (a int); create sequence closed.s;
> CREATE SCHEMA
> CREATE TABLE
> CREATE SEQUENCE
grant pg_read_all_data to me_anna;
> GRANT ROLE
c1: select * from closed.u; select last_value from closed.s;
> SELECT 0
> 1
c1: insert into closed.u values (1);
> ERROR 42501: permission denied for table u
c1: select nextval('closed.s');
> ERROR 42501: permission denied for sequence s
revoke pg_read_all_data from me_anna; grant pg_write_all_data to me_anna;
> REVOKE ROLE
> GRANT ROLE
c1: insert into closed.u values (nextval('closed.s')); update closed.u set a = 2; delete from closed.u;
> INSERT 0 1
> UPDATE 1
> DELETE 1
c1: select * from closed.u;
> ERROR 42501: permission denied for table u
c1: truncate closed.u;
> ERROR 42501: permission denied for table u
c1: checkpoint;
> ERROR 42501: must be superuser or have privileges of pg_checkpoint to do CHECKPOINT
grant pg_checkpoint to me_anna;
> GRANT ROLE
c1: checkpoint;
> CHECKPOINT
c1: reset role;
> RESET
drop table t; drop role me_readers, me_ann, me_anna, me_bob, me_leads;
> DROP TABLE
> DROP ROLE
