create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
create table u (id bigint primary key, a int, d varchar(5));
> CREATE TABLE
insert into u values (1, 10, 'p'), (2, 10, 'q'), (3, 40, null), (6, null, 'x');
> INSERT 0 4
\options types, message
select * from t where id = 1;
> id:int4 | a:int4 | b:text | c:numeric
> 1 | 10 | x | 1.50
select t.*, public.t.id, u.d from t, u where t.id = u.id and t.id = 1;
> id:int4 | a:int4 | b:text | c:numeric | id:int4 | d:varchar
> 1 | 10 | x | 1.50 | 1 | p
select x.k, x.a from t as x (k) where k = 2;
> k:int4 | a:int4
> 2 | 20
select from t where id < 3;
>
>
>
select 1, 'a', null, true, 1.5, 1e3, 2147483648, -2147483648, 9223372036854775808;
> ?column?:int4 | ?column?:text | ?column?:text | ?column?:bool | ?column?:numeric | ?column?:numeric | ?column?:int8 | ?column?:int4 | ?column?:numeric
> 1 | a | NULL | t | 1.5 | 1000 | 2147483648 | -2147483648 | 9223372036854775808
select id + 1, id::text, 1::int8, lower(b), (select a), (select 1), exists (select), coalesce(a, 0), nullif(a, 1) from t where id = 1;
> ?column?:int4 | id:text | int8:int8 | lower:text | a:int4 | ?column?:int4 | exists:bool | coalesce:int4 | nullif:int4
> 2 | 1 | 1 | x | 10 | 1 | t | 10 | 10
select case when true then 1 end, case when true then 1 else id end, case when true then 1 end::text, array[1], row(1), greatest(1, 2) from t where id = 1;
> case:int4 | id:int4 | text:text | array:1007 | row:2249 | greatest:int4
> 1 | 1 | 1 | {1} | (1) | 2
select (select * from (select 7 as inner_name) s), cast(b as varchar(3)), date '2020-01-02', b collate "C" from t where id = 1;
> inner_name:int4 | b:varchar | date:date | b:text
> 7 | x | 2020-01-02 | x
select nope from t;
> ERROR 42703: column "nope" does not exist
select t.nope from t;
> ERROR 42703: column t.nope does not exist
select nope.id from t;
> ERROR 42P01: missing FROM-clause entry for table "nope"
select t.id from t as x;
> ERROR 42P01: invalid reference to FROM-clause entry for table "t"
select id from t, u;
> ERROR 42702: column reference "id" is ambiguous
select * from t, t;
> ERROR 42712: table name "t" specified more than once
select * from nope;
> ERROR 42P01: relation "nope" does not exist
select * from public.nope;
> ERROR 42P01: relation "public.nope" does not exist
select *;
> ERROR 42601: SELECT * with no tables specified is not valid
select * from t as x (p, q, r, s, v);
> ERROR 42P10: table "x" has 4 columns available but 5 columns specified
select s.x from (select 1 x, 2 x) s;
> ERROR 42702: column reference "x" is ambiguous
select * from t, (select t.id) s;
> ERROR 42P01: invalid reference to FROM-clause entry for table "t"
select * from t join u on t.id = v.id, t v;
> ERROR 42P01: missing FROM-clause entry for table "v"
select * from t v, t join u on t.id = v.id;
> ERROR 42P01: invalid reference to FROM-clause entry for table "v"
select nope(1);
> ERROR 42883: function nope(integer) does not exist
select 1::nope;
> ERROR 42704: type "nope" does not exist
select $1;
> ERROR 42P02: there is no parameter $1
select default;
> ERROR 42601: DEFAULT is not allowed in this context
select a collate "C" from t;
> ERROR 42804: collations are not supported by type integer
select b collate "nope" from t;
> ERROR 42704: collation "nope" for encoding "UTF8" does not exist
select text(12), int4('7'), pg_catalog.lower('A'), 1 operator(pg_catalog.+) 2;
> text:text | int4:int4 | lower:text | ?column?:int4
> 12 | 7 | a | 3
