create table t (id int primary key, a int, b text, c numeric(6,2));
> CREATE TABLE
insert into t values (1, 10, 'x', 1.50), (2, 20, 'y', null), (3, 10, null, 3.25), (4, null, 'x', 0), (5, 30, 'z', -2);
> INSERT 0 5
\options types, message
select id, case a when 10 then 'ten' when 20 then 'twenty' end, case when a > 10 then c else 0 end from t;
> id:int4 | case:text | case:numeric
> 1 | ten | 0
> 2 | twenty | NULL
> 3 | ten | 0
> 4 | NULL | 0
> 5 | NULL | -2.00
select case when id > 0 then c else c end, coalesce(c, c), coalesce(c, 1), coalesce(null, null) from t where id = 1;
> c:numeric | coalesce:numeric | coalesce:numeric | coalesce:text
> 1.50 | 1.50 | 1.50 | NULL
select case when id = 1 then 1 else b end from t;
> ERROR 42804: CASE types text and integer cannot be matched
select case when a then 1 end from t;
> ERROR 42804: argument of CASE/WHEN must be type boolean, not type integer
select case when true then 1 else 'x' end;
> ERROR 22P02: invalid input syntax for type integer: "x"
select id, case a + id * 2 - abs(a) + a * a - id + 3 * id when 104 then 'first' when 408 then 'second' else 'other' end from t;
> id:int4 | case:text
> 1 | first
> 2 | second
> 3 | other
> 4 | other
> 5 | other
select id, a between 10 and 20, a not between 10 and 20, a between symmetric 20 and 10, a not between symmetric 20 and 10 from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | t | f
> 2 | t | f | t | f
> 3 | t | f | t | f
> 4 | NULL | NULL | NULL | NULL
> 5 | f | t | f | t
select id, a in (10, 30), a not in (10, 30), a in (10, null), a not in (10, null), a in (id * 10, 30, 31) from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | t | f | t | f | t
> 2 | f | t | NULL | NULL | t
> 3 | t | f | t | f | f
> 4 | NULL | NULL | NULL | NULL | NULL
> 5 | t | f | NULL | NULL | t
select id from t where c in (1.5, 0, '3.25') and b not in ('q');
> id:int4
> 1
> 4
select 1 in (1.5, 1), '1' in (1, 2), 'a' in ('a', 'b'), null in (1, 2);
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | NULL
select 1 in (1, 'x');
> ERROR 22P02: invalid input syntax for type integer: "x"
select id in (b, 1) from t;
> ERROR 42883: operator does not exist: integer = text
select id, a is null, a is not null, a > 10 is true, a > 10 is not true, a > 10 is false, a > 10 is not false, a > 10 is unknown from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | f | t | f | t | t | f | f
> 2 | f | t | t | f | f | t | f
> 3 | f | t | f | t | t | f | f
> 4 | t | f | f | t | f | t | t
> 5 | f | t | t | f | f | t | f
select id, a is distinct from 10, a is not distinct from null, null is distinct from b from t;
> id:int4 | ?column?:bool | ?column?:bool | ?column?:bool
> 1 | f | f | t
> 2 | t | f | t
> 3 | f | f | f
> 4 | t | t | t
> 5 | t | f | t
select 1 is true;
> ERROR 42804: argument of IS TRUE must be type boolean, not type integer
select nullif(1, 1), nullif(1, 2::int8), nullif(1, 2.5), nullif('a'::varchar(3), 'b'), nullif(c, 0) from t where id = 4;
> nullif:int4 | nullif:int4 | nullif:numeric | nullif:text | nullif:numeric
> NULL | 1 | 1 | a | NULL
select greatest(1, 2.5, null), least('b', 'a'), greatest(a, id) from t where id = 4;
> greatest:numeric | least:text | greatest:int4
> 2.5 | a | 4
select true and null, false and null, true or null, not null, 't' and 'yes';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> NULL | f | t | NULL | t
select 1 and true;
> ERROR 42804: argument of AND must be type boolean, not type integer
select * from t where a;
> ERROR 42804: argument of WHERE must be type boolean, not type integer
select id from t where b = 1;
> ERROR 42883: operator does not exist: text = integer
select id from t where a = 'ten';
> ERROR 22P02: invalid input syntax for type integer: "ten"
select id from t where a = '10' and '1.5' = c;
> id:int4
> 1
select 'abc' like 'a%', 'abc' not like 'a_', 'ABC' ilike 'a%', 'a%c' like 'a!%c' escape '!', 'abc' similar to '%(b|d)%';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | t | t
select 'abcdef'::varchar(3), 'a'::char(3), 1.005::numeric(4,2), '12'::int::text, interval '90' day, c::numeric from t where id = 1;
> varchar:varchar | bpchar:bpchar | numeric:numeric | text:text | interval:interval | c:numeric
> abc | "a  " | 1.01 | 12 | 90 days | 1.50
select date '2020-01-01'::boolean;
> ERROR 42846: cannot cast type date to boolean
select '2020-13-01'::date;
> ERROR 22008: date/time field value out of range: "2020-13-01"
select timestamptz '2020-01-01 00:00+02', date 'January 8, 1999', 'today'::date = current_date, localtimestamp(0) is not null;
> timestamptz:timestamptz | date:date | ?column?:bool | ?column?:bool
> 2019-12-31 22:00:00+00 | 1999-01-08 | t | t
select current_user, user, session_user, current_timestamp = now();
> current_user:name | user:name | session_user:name | ?column?:bool
> postgres | postgres | postgres | t
select make_interval(days => 7), make_interval(1, secs => 1.5, hours => 2), make_date(day => 3, year => 2020, month => 2);
> make_interval:interval | make_interval:interval | make_date:date
> 7 days | 1 year 02:00:01.5 | 2020-02-03
select make_interval(days => 1, days => 2);
> ERROR 42601: argument name "days" used more than once
select make_interval(days => 1, 2);
> ERROR 42601: positional argument cannot follow named argument
select make_interval(1, years => 2);
> ERROR 42883: function make_interval(integer, years => integer) does not exist
select make_date(day => 3);
> ERROR 42883: function make_date(day => integer) does not exist
select j['a'], j['a'][1], j['a'][-1]['b'], j['z'], j[null] from (select '{"a": [1, {"b": 2}]}'::jsonb as j) s;
> j:jsonb | j:jsonb | j:jsonb | j:jsonb | j:jsonb
> [1, {"b": 2}] | {"b": 2} | 2 | NULL | NULL
select ('{}'::jsonb)[1:2];
> ERROR 42804: jsonb subscript does not support slices
select ('{}'::jsonb)[true];
> ERROR 42804: subscript type boolean is not supported
select case when false then '1.5'::numeric(1,1) end;
> case:numeric
> NULL
select '1.5'::numeric(1,1);
> ERROR 22003: numeric field overflow
