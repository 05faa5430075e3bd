create table stock (id int primary key, name text default 'new', amount int not null check (amount >= 0));
> CREATE TABLE
create table moves (id int, change int);
> CREATE TABLE
insert into stock values (1, 'bolt', 10), (2, 'nut', 5), (3, 'washer', 7), (4, 'pin', 1);
> INSERT 0 4
insert into moves values (1, 5), (2, -5), (3, 0), (5, 9), (6, -1);
> INSERT 0 5
merge into stock s using moves m on s.id = m.id
  when matched and m.change = 0 then do nothing
  when matched and s.amount + m.change = 0 then delete
  when matched then update set amount = amount + 100 * change / abs(change)
  when not matched and change > 0 then insert (id, amount) values (m.id, change)
  when not matched then do nothing;
> MERGE 3
select * from stock;
> 1 | bolt | 110
> 3 | washer | 7
> 4 | pin | 1
> 5 | new | 9
merge into stock using (values (1, 'a'), (7, 'b')) v (id, name) on stock.id = v.id
  when matched then update set (name, amount) = (select v.name, count(*) from moves)
  when not matched then insert values (id, default, (select max(change) from moves));
> MERGE 2
select * from stock;
> 1 | a | 5
> 3 | washer | 7
> 4 | pin | 1
> 5 | new | 9
> 7 | new | 9
with m as (select id, sum(change) as total from moves group by id)
merge into stock s using m on s.id = m.id and m.total >= (select avg(total) from m)
  when matched and exists (select from m where m.id = s.id + 1) then update set name = default;
> MERGE 2
select * from stock;
> 1 | new | 5
> 3 | washer | 7
> 4 | pin | 1
> 5 | new | 9
> 7 | new | 9
merge into stock t using stock s join moves using (id) on t.id = s.id + 2 when matched then update set name = s.name || change;
> MERGE 3
select * from stock;
> 1 | new | 5
> 3 | new5 | 7
> 4 | pin | 1
> 5 | washer0 | 9
> 7 | new9 | 9
merge into stock using moves on false when matched then delete;
> MERGE 0
prepare bump (int, int) as merge into stock using (select $1 as id) s on stock.id = s.id
  when matched then update set amount = amount + $2 when not matched then insert values (s.id, 'p', $2);
> PREPARE
execute bump (20, 3);
> MERGE 1
execute bump (20, 4);
> MERGE 1
select * from stock where id = 20;
> 20 | p | 7

\options details
merge into stock using (values (1), (1)) v (id) on stock.id = v.id when matched then update set amount = 1;
> ERROR 21000: MERGE command cannot affect row a second time
>   hint: Ensure that not more than one source row matches any one target row.
merge into stock using (values (1), (1)) v (id) on stock.id = v.id when matched then delete;
> ERROR 21000: MERGE command cannot affect row a second time
>   hint: Ensure that not more than one source row matches any one target row.
merge into stock using (values (1), (1)) v (id) on stock.id = v.id when matched then do nothing;
> MERGE 0
merge into stock using (values (30), (30)) v (id) on stock.id = v.id when not matched then insert values (v.id, '', 1);
> ERROR 23505: duplicate key value violates unique constraint "stock_pkey"
>   detail: Key (id)=(30) already exists.
>   table: stock
>   constraint: stock_pkey
merge into stock using (values (1)) v (id) on stock.id = v.id when matched then update set amount = -1;
> ERROR 23514: new row for relation "stock" violates check constraint "stock_amount_check"
>   detail: Failing row contains (1, new, -1).
>   table: stock
>   constraint: stock_amount_check
merge into stock using (values (99)) v (id) on stock.id = v.id when not matched then insert default values;
> ERROR 23502: null value in column "id" of relation "stock" violates not-null constraint
>   detail: Failing row contains (null, new, null).
>   table: stock
>   column: id
\options message
merge into stock using moves on true when matched then delete when matched then do nothing;
> ERROR 42601: unreachable WHEN clause specified after unconditional WHEN clause
merge into stock using stock on true when matched then delete;
> ERROR 42712: name "stock" specified more than once
merge into stock s using moves m on s.id = m.id when not matched then insert values (s.id, '', 1);
> ERROR 42P01: invalid reference to FROM-clause entry for table "s"
merge into stock s using moves m on s.id = m.id when matched and count(*) > 0 then delete;
> ERROR 42803: aggregate functions are not allowed in MERGE WHEN conditions
merge into stock s using moves m on s.id = m.id when matched and 1 then delete;
> ERROR 42804: argument of WHEN must be type boolean, not type integer
merge into stock s using moves m on s.id = m.id when matched then update set missing = 1;
> ERROR 42703: column "missing" of relation "stock" does not exist
begin read only;
> BEGIN
merge into stock s using moves m on s.id = m.id when matched then delete;
> ERROR 25006: cannot execute MERGE in a read-only transaction
rollback;
> ROLLBACK
\options

create table big (id int primary key, n int);
> CREATE TABLE
insert into big select g, 0 from generate_series(1, 20000, 2) g;
> INSERT 0 10000
merge into big using generate_series(1, 20000) g on id = g
  when matched and g % 3 = 0 then delete when matched then update set n = g when not matched then insert values (g, -1);
> MERGE 20000
select count(*), sum(n) from big;
> 16667 | 66663333
