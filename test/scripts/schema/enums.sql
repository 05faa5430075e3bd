\options message
create type mood as enum ('sad', 'ok', 'happy');
> CREATE TYPE
create type mood as enum ();
> ERROR 42710: type "mood" already exists
create table mood (a int);
> ERROR 42710: type "mood" already exists
create table t (id int primary key, m mood default 'ok' check (m <> 'sad' or id < 10), history mood[]);
> CREATE TABLE
create index on t (m);
> CREATE INDEX
insert into t values (1, 'happy', '{sad,ok}'), (2, 'sad', array['happy']::mood[]), (3, null, null);
> INSERT 0 3
insert into t (id) values (4);
> INSERT 0 1
insert into t values (5, 'bored');
> ERROR 22P02: invalid input value for enum mood: "bored"
insert into t values (5, 'ok'::text);
> ERROR 42804: column "m" is of type mood but expression is of type text
select * from t order by m, id;
> 2 | sad | {happy}
> 4 | ok | NULL
> 1 | happy | {sad,ok}
> 3 | NULL | NULL
select min(m), max(m), count(distinct m), array_agg(m order by m desc) from t;
> sad | happy | 3 | {NULL,happy,ok,sad}
select id from t where m > 'sad' and m = any ('{ok,happy}') order by id;
> 1
> 4
select m::text || '!', to_json(m), pg_typeof(m)::text, 'sad' = any (history) from t where id = 1;
> happy! | "\"happy\"" | mood | t
select m + 1 from t;
> ERROR 42883: operator does not exist: mood + integer
select m = 'ok'::text from t;
> ERROR 42883: operator does not exist: mood = text
select a.id, b.id from t a join t b on a.m = b.history[1];
> 1 | 2
> 2 | 1
select case when id = 1 then m else 'sad' end, coalesce(m, 'ok') from t order by id;
> happy | happy
> sad | sad
> sad | ok
> sad | ok
create view glad as select id, 'happy'::mood as m from t where m = 'happy';
> CREATE VIEW
prepare by_mood (mood) as select id from t where m = $1;
> PREPARE
execute by_mood ('ok');
> 4
alter type mood add value 'fine' after 'ok';
> ALTER TYPE
alter type mood add value 'awful' before 'sad';
> ALTER TYPE
alter type mood add value 'elated';
> ALTER TYPE
alter type mood add value 'fine';
> ERROR 42710: enum label "fine" already exists
[notices] alter type mood add value if not exists 'fine';
> NOTICE 42710: enum label "fine" already exists, skipping
> ALTER TYPE
alter type mood add value 'x' before 'nothing';
> ERROR 22023: "nothing" is not an existing enum label
insert into t values (5, 'fine'), (6, 'awful'), (7, 'elated');
> INSERT 0 3
execute by_mood ('fine');
> 5
select m from t where m between 'awful' and 'happy' order by m;
> awful
> sad
> ok
> fine
> happy
select enum_range(null::mood), enum_first(null::mood), enum_last(null::mood), enum_range('ok', null::mood);
> {awful,sad,ok,fine,happy,elated} | awful | elated | {ok,fine,happy,elated}
select unnest(enum_range('sad'::mood, 'fine'));
> fine
> ok
> sad
select enum_range(1);
> ERROR 42883: function enum_range(integer) does not exist
alter type mood rename value 'happy' to 'glad';
> ALTER TYPE
alter type mood rename value 'ok' to 'happy';
> ALTER TYPE
alter type mood rename value 'sad' to 'blue';
> ALTER TYPE
alter type mood rename to feeling;
> ALTER TYPE
select * from glad;
> 1 | glad
insert into t (id) values (8) returning m;
> happy
> INSERT 0 1
insert into t values (11, 'blue');
> ERROR 23514: new row for relation "t" violates check constraint "t_check"
select history from t where id = 1;
> {blue,happy}
select 'blue'::mood;
> ERROR 42704: type "mood" does not exist
copy t (id, m) from stdin;
9	elated
\.
> COPY 1
copy (select m from t where id = 9) to stdout;
> elated
> COPY 1
begin; alter type feeling add value 'undone'; rollback;
> BEGIN
> ALTER TYPE
> ROLLBACK
select 'undone'::feeling;
> ERROR 22P02: invalid input value for enum feeling: "undone"
drop type feeling;
> ERROR 2BP01: cannot drop type feeling because other objects depend on it

-- How migrations take a value away.
create table job (id int, state feeling not null default 'fine');
> CREATE TABLE
insert into job values (1, 'blue');
> INSERT 0 1
create type state as enum ('fine', 'blue');
> CREATE TYPE
alter table job alter state type state using state::text::state;
> ERROR 42804: default for column "state" cannot be cast automatically to type state
alter table job alter state drop default, alter state type state using state::text::state, alter state set default 'fine';
> ALTER TABLE
insert into job values (2);
> INSERT 0 1
select * from job order by state;
> 2 | fine
> 1 | blue
create schema app;
> CREATE SCHEMA
alter type state set schema app;
> ALTER TYPE
select 'blue'::app.state, '{fine}'::app.state[];
> blue | {fine}
drop type feeling cascade;
> DROP TYPE
select * from t where id = 1;
> 1
[notices] drop type if exists feeling;
> NOTICE 00000: type "feeling" does not exist, skipping
> DROP TYPE
