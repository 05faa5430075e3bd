\options message
create table t (n int primary key);
> CREATE TABLE
insert into t select generate_series(1, 5000);
> INSERT 0 5000
declare c cursor for select 1;
> ERROR 25P01: DECLARE CURSOR can only be used in transaction blocks
begin; declare c no scroll cursor for select n from t order by n;
> BEGIN
> DECLARE CURSOR
[types] fetch c;
> n:int4
> 1
> FETCH 1
fetch 2 from c;
> 2
> 3
> FETCH 2
move 0 in c;
> MOVE 1
fetch relative 3 from c;
> 6
> FETCH 1
fetch absolute 10 from c;
> 10
> FETCH 1
move forward 4000 in c;
> MOVE 4000
delete from t where n > 4011;
> DELETE 989
fetch forward 2 from c;
> 4011
> 4012
> FETCH 2
move 986 in c;
> MOVE 986
fetch all from c;
> 4999
> 5000
> FETCH 2
fetch c;
> FETCH 0
move all in c;
> MOVE 0
savepoint a;
> SAVEPOINT
fetch prior from c;
> ERROR 55000: cursor can only scan forward
rollback to a;
> ROLLBACK
declare c cursor for select 1;
> ERROR 42P03: cursor "c" already exists
rollback to a;
> ROLLBACK
close c;
> CLOSE CURSOR
fetch c;
> ERROR 34000: cursor "c" does not exist
rollback;
> ROLLBACK

-- A savepoint closes the cursors made after it, and leaves the others where they are.
begin; declare before cursor for select n from t order by n; savepoint a; declare after cursor for select 1;
> BEGIN
> DECLARE CURSOR
> SAVEPOINT
> DECLARE CURSOR
fetch first from before;
> 1
> FETCH 1
rollback to a;
> ROLLBACK
fetch before;
> 2
> FETCH 1
fetch after;
> ERROR 34000: cursor "after" does not exist
rollback to a; commit;
> ROLLBACK
> COMMIT
fetch before;
> ERROR 34000: cursor "before" does not exist

-- WITH HOLD
begin; declare held cursor with hold for select n from t order by n; fetch held; commit;
> BEGIN
> DECLARE CURSOR
> 1
> FETCH 1
> COMMIT
delete from t;
> DELETE 5000
fetch 2 from held;
> 2
> 3
> FETCH 2
begin; fetch held; rollback;
> BEGIN
> 4
> FETCH 1
> ROLLBACK
move all in held;
> MOVE 4996
begin; declare lost cursor with hold for select 1; rollback;
> BEGIN
> DECLARE CURSOR
> ROLLBACK
fetch lost;
> ERROR 34000: cursor "lost" does not exist
close all;
> CLOSE CURSOR ALL
fetch held;
> ERROR 34000: cursor "held" does not exist

-- SCROLL
begin; declare s scroll cursor with hold for select g from generate_series(1, 3000) g;
> BEGIN
> DECLARE CURSOR
fetch prior in s;
> FETCH 0
fetch 0 in s;
> FETCH 0
fetch 3 in s;
> 1
> 2
> 3
> FETCH 3
fetch 0 in s;
> 3
> FETCH 1
fetch backward 2 in s;
> 2
> 1
> FETCH 2
fetch backward 5 in s;
> FETCH 0
fetch next in s;
> 1
> FETCH 1
fetch absolute 2500 in s;
> 2500
> FETCH 1
fetch relative -2 in s;
> 2498
> FETCH 1
fetch relative 0 in s;
> 2498
> FETCH 1
fetch -2 in s;
> 2497
> 2496
> FETCH 2
fetch backward -2 in s;
> 2497
> 2498
> FETCH 2
move backward all in s;
> MOVE 2497
fetch last in s;
> 3000
> FETCH 1
fetch next in s;
> FETCH 0
fetch prior in s;
> 3000
> FETCH 1
fetch absolute -3 in s;
> 2998
> FETCH 1
fetch absolute -4000 in s;
> FETCH 0
fetch next in s;
> 1
> FETCH 1
fetch absolute 4000 in s;
> FETCH 0
fetch relative -1 in s;
> 3000
> FETCH 1
move all in s;
> MOVE 0
fetch absolute 3000 in s;
> 3000
> FETCH 1
move absolute 7 in s;
> MOVE 1
move 0 in s;
> MOVE 1
move relative -3 in s;
> MOVE 1
fetch relative -9 in s;
> FETCH 0
fetch absolute 2 in s;
> 2
> FETCH 1
fetch absolute 2 in s;
> 2
> FETCH 1
commit;
> COMMIT
fetch next in s;
> 3
> FETCH 1
fetch backward all in s;
> 2
> 1
> FETCH 2
move absolute -2 in s;
> MOVE 1
fetch all in s;
> 3000
> FETCH 1
fetch backward 1 in s;
> 3000
> FETCH 1
fetch absolute 0 in s;
> FETCH 0
fetch first in s;
> 1
> FETCH 1
declare nothing scroll cursor with hold for select 1 where false;
> DECLARE CURSOR
fetch last in nothing; fetch prior in nothing; move absolute 0 in nothing;
> FETCH 0
> FETCH 0
> MOVE 0
begin; declare locking scroll cursor for select * from t for update;
> BEGIN
> ERROR 0A000: DECLARE SCROLL CURSOR ... FOR UPDATE is not supported
rollback;
> ROLLBACK
