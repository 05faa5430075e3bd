-- Texts that differ only in their literals may share a plan. Each must behave as if it had been read by itself.
\options types, message
create table t (id bigint primary key, small smallint, price numeric(6, 2), code char(3), note varchar(4), span interval year);
> CREATE TABLE
insert into t (id, small, price, code, note) values (1, -32768, 1.005, 'a', 'it''s');
> INSERT 0 1
insert into t (id, small, price, code, note) values (2, 7, -2.5, 'b ', '$1 "');
> INSERT 0 1
insert into t (id, small, price, code, note) values (3, 32768, 1.0, 'c', '');
> ERROR 22003: smallint out of range
insert into t (id, small, price, code, note) values (3, 1, 10000.0, 'c', '');
> ERROR 22003: numeric field overflow
insert into t (id, small, price, code, note) values (3, 1, 1.0, 'c', 'longer');
> ERROR 22001: value too long for type character varying(4)
insert into t (id, small, price, code, note) values (1, 1, 1.0, 'c', '');
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
insert into t (id, small) values (-9223372036854775808, '12');
> INSERT 0 1
insert into t (id, small) values (9223372036854775807, '12');
> INSERT 0 1
insert into t (id, small) values (9223372036854775808, '12');
> ERROR 22003: bigint out of range
insert into t (id, small) values (4, 'twelve');
> ERROR 22P02: invalid input syntax for type smallint: "twelve"
insert into t (id, span) values (5, '3');
> INSERT 0 1
select * from t;
> id:int8 | small:int2 | price:numeric | code:bpchar | note:varchar | span:interval
> -9223372036854775808 | 12 | NULL | NULL | NULL | NULL
> 1 | -32768 | 1.01 | "a  " | it's | NULL
> 2 | 7 | -2.50 | "b  " | $1 " | NULL
> 5 | NULL | NULL | NULL | NULL | 3 years
> 9223372036854775807 | 12 | NULL | NULL | NULL | NULL
select code from t where id = 1;
> code:bpchar
> "a  "
select code from t where id = 2;
> code:bpchar
> "b  "
select code from t where id = 1.5;
> code:bpchar
> SELECT 0
select code from t where id = 2.0;
> code:bpchar
> "b  "
select code from t where id = 2e0;
> code:bpchar
> "b  "
select code from t where id = '2';
> code:bpchar
> "b  "
select code from t where id = 'two';
> ERROR 22P02: invalid input syntax for type bigint: "two"
select id from t where id = -9223372036854775808;
> id:int8
> -9223372036854775808
select id from t where id = 1 and code = 'a  ' limit 1;
> id:int8
> 1
select id from t where id = 1 and code = 'a  ' limit 0;
> id:int8
> SELECT 0
select id from t where id = 1 and note = 'far too long';
> id:int8
> SELECT 0
select id from t where id = 2 and small !=-5;
> ERROR 42883: operator does not exist: smallint !=- integer
select id from t where id = 1 and note = 5;
> ERROR 42883: operator does not exist: character varying = integer
select id, 5, 'five' from t where id = 1;
> id:int8 | ?column?:int4 | ?column?:text
> 1 | 5 | five
select id, 6, 'six' from t where id = 1 order by 1, 2;
> id:int8 | ?column?:int4 | ?column?:text
> 1 | 6 | six
select id as "= 5" from t where id = 1;
> = 5:int8
> 1
select id as "= 6" from t where id = 1;
> = 6:int8
> 1
select id from t where id = $1;
> ERROR 42P02: there is no parameter $1
update t set small = small + -5 where id = 2;
> UPDATE 1
update t set small = small + -5 where id = 1;
> ERROR 22003: smallint out of range
update t set small = small -5 where id = 2 returning small;
> small:int2
> -3
> UPDATE 1
update t set small = 1 where id = 2;
> UPDATE 1
update t set small = 1 where id = 99;
> UPDATE 0
-- A constant fails only when a row reaches it, whether or not it is lifted. PostgreSQL fails both.
[own] update t set small = 99999 where id = 99;
> UPDATE 0
[own] update t set small = 99999 where id = 99 /* not lifted */;
> UPDATE 0
update t set small = 99999 where id = 2 returning small;
> ERROR 22003: smallint out of range
delete from t where id = 5;
> DELETE 1
delete from t where id = 5;
> DELETE 0

-- The cache follows DDL, also a transaction's own, and also when it commits during a wait.
create table u (id int primary key, v int);
> CREATE TABLE
insert into u values (1, 10);
> INSERT 0 1
select * from u where id = 1;
> id:int4 | v:int4
> 1 | 10
select * from u;
> id:int4 | v:int4
> 1 | 10
begin; alter table u add column w text;
> BEGIN
> ALTER TABLE
select * from u where id = 1;
> id:int4 | v:int4 | w:text
> 1 | 10 | NULL
rollback;
> ROLLBACK
select * from u where id = 1;
> id:int4 | v:int4
> 1 | 10
begin; alter table u drop column v;
> BEGIN
> ALTER TABLE
c1: select * from u where id = 1;
> (waiting)
c2: select * from u;
> (waiting)
commit;
> COMMIT
c1> id:int4
c1> 1
c2> id:int4
c2> 1
select id from u where id = 1;
> id:int4
> 1
begin; alter table u rename column id to key;
> BEGIN
> ALTER TABLE
c1: select id from u where id = 1;
> (waiting)
commit;
> COMMIT
c1> ERROR 42703: column "id" does not exist
set search_path = '';
> SET
select * from u;
> ERROR 42P01: relation "u" does not exist
