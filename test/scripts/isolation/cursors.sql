-- A cursor keeps its snapshot and its place, whatever is written or merged meanwhile.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t select g, g * 10 from generate_series(1, 3000) g;
> INSERT 0 3000

c1: begin; declare every cursor for select * from t order by id;
> BEGIN
> DECLARE CURSOR
c1: fetch 2 from every;
> 1 | 10
> 2 | 20
> FETCH 2
delete from t where id % 2 = 1; update t set n = -n; insert into t values (0, 0);
> DELETE 1500
> UPDATE 1500
> INSERT 0 1
c1: fetch 2 from every;
> 3 | 30
> 4 | 40
> FETCH 2
c1: move 2993 in every;
> MOVE 2993
c1: fetch all from every;
> 2998 | 29980
> 2999 | 29990
> 3000 | 30000
> FETCH 3
c1: fetch every;
> FETCH 0

-- Not even the transaction's own later writes show.
c1: declare low cursor for select * from t where id < 7 order by id;
> DECLARE CURSOR
c1: update t set n = 1 where id < 7;
> UPDATE 4
c1: fetch 2 from low;
> 0 | 0
> 2 | -20
> FETCH 2
c1: delete from t where id < 7;
> DELETE 4
c1: fetch all from low;
> 4 | -40
> 6 | -60
> FETCH 2
c1: close low;
> CLOSE CURSOR

-- A scan that has no sort to hide behind.
c1: declare scan cursor for select 1 from t;
> DECLARE CURSOR
c1: move 10 in scan;
> MOVE 10
delete from t where id > 100;
> DELETE 1450
c1: move all in scan;
> MOVE 1487
c1: commit;
> COMMIT
c1: fetch scan;
> ERROR 34000

c1: begin; declare held cursor with hold for select id from t order by id limit 3; commit;
> BEGIN
> DECLARE CURSOR
> COMMIT
delete from t;
> DELETE 47
c1: fetch all from held;
> 8
> 10
> 12
> FETCH 3
