create table t (id int primary key, a int default 7, b varchar(3), c numeric(4,1) default 1 + 1);
> CREATE TABLE
\options types, message
insert into t values (1, 2, 'x', 3.14) returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 1 | 2 | x | 3.1
> INSERT 0 1
insert into t values (2), (3) returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 2 | 7 | NULL | 2.0
> 3 | 7 | NULL | 2.0
> INSERT 0 2
insert into t (b, id) values ('y', 4.4), (default, '5') returning id, a, b, 'k' as k;
> id:int4 | a:int4 | b:varchar | k:text
> 4 | 7 | y | k
> 5 | 7 | NULL | k
> INSERT 0 2
insert into t as x values (6, default, 12) returning x.id + 1, x.*;
> ?column?:int4 | id:int4 | a:int4 | b:varchar | c:numeric
> 7 | 6 | 7 | 12 | 2.0
> INSERT 0 1
insert into t select id + 10, '8', null from t where id < 3 returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 11 | 8 | NULL | 2.0
> 12 | 8 | NULL | 2.0
> INSERT 0 2
insert into t (id) values (20), (21) order by 1 desc limit 1 returning id;
> id:int4
> 21
> INSERT 0 1
insert into t (id, a) values ((select max(id) + 1 from t), (select count(*) from t)) returning id, a;
> id:int4 | a:int4
> 22 | 9
> INSERT 0 1
insert into t default values;
> ERROR 23502: null value in column "id" of relation "t" violates not-null constraint
insert into t values (30, 1, 'long');
> ERROR 22001: value too long for type character varying(3)
insert into t values (30, 'x');
> ERROR 22P02: invalid input syntax for type integer: "x"
insert into t values (30, true);
> ERROR 42804: column "a" is of type integer but expression is of type boolean
insert into t select 30, b from t;
> ERROR 42804: column "a" is of type integer but expression is of type character varying
insert into t values (30, 1, 'x', 1, 1);
> ERROR 42601: INSERT has more expressions than target columns
insert into t (id, a) values (30);
> ERROR 42601: INSERT has more target columns than expressions
insert into t values (30), (31, 1);
> ERROR 42601: VALUES lists must all be the same length
insert into t (id, nope) values (30, 1);
> ERROR 42703: column "nope" of relation "t" does not exist
insert into t (id, id) values (30, 1);
> ERROR 42701: column "id" specified more than once
insert into t values (id);
> ERROR 42703: column "id" does not exist
insert into t values (count(*));
> ERROR 42803: aggregate functions are not allowed in VALUES
insert into t values (default + 1);
> ERROR 42601: DEFAULT is not allowed in this context
insert into t values (30) returning count(*);
> ERROR 42803: aggregate functions are not allowed in RETURNING
insert into t values (1), (40) on conflict do nothing returning id;
> id:int4
> 40
> INSERT 0 1
insert into t as x values (1, 100) on conflict (id) do update set a = x.a + excluded.a, c = default returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 1 | 102 | x | 2.0
> INSERT 0 1
insert into t values (1, 0), (2, 50) on conflict on constraint t_pkey do update set (a, b) = (excluded.a, 'new') where t.a < excluded.a returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 2 | 50 | new | 2.0
> INSERT 0 1
insert into t values (3) on conflict (id) where a > 0 do update set (a, b) = (select excluded.id * 2, 'sub') returning *;
> id:int4 | a:int4 | b:varchar | c:numeric
> 3 | 6 | sub | 2.0
> INSERT 0 1
insert into t values (1) on conflict do update set a = 1;
> ERROR 42601: ON CONFLICT DO UPDATE requires inference specification or constraint name
insert into t values (1) on conflict (a) do nothing;
> ERROR 42P10: there is no unique or exclusion constraint matching the ON CONFLICT specification
insert into t values (1) on conflict (nope) do nothing;
> ERROR 42703: column "nope" does not exist
insert into t values (1) on conflict on constraint nope do nothing;
> ERROR 42704: constraint "nope" for table "t" does not exist
insert into t values (1) on conflict (id) do update set a = a + 1;
> ERROR 42702: column reference "a" is ambiguous
insert into t values (1) on conflict (id) do update set a = 1 returning excluded.a;
> ERROR 42P01: invalid reference to FROM-clause entry for table "excluded"
select * from t;
> id:int4 | a:int4 | b:varchar | c:numeric
> 1 | 102 | x | 2.0
> 11 | 8 | NULL | 2.0
> 12 | 8 | NULL | 2.0
> 2 | 50 | new | 2.0
> 21 | 7 | NULL | 2.0
> 22 | 9 | NULL | 2.0
> 3 | 6 | sub | 2.0
> 4 | 7 | y | 2.0
> 40 | 7 | NULL | 2.0
> 5 | 7 | NULL | 2.0
> 6 | 7 | 12 | 2.0
