create table p (id int primary key, n int);
> CREATE TABLE
create table c (p int references p);
> CREATE TABLE
create table follows (id int, p int references p on delete cascade);
> CREATE TABLE
insert into p select g, 0 from generate_series(1, 20) g;
> INSERT 0 20

-- An uncommitted child holds its parent's key, and nothing else of it.
c1: begin; insert into c values (1);
> BEGIN
> INSERT 0 1
c2: update p set id = 1, n = 1 where id = 1;
> UPDATE 1
c2: delete from p where id = 1;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23503
c1: begin; insert into c values (2);
> BEGIN
> INSERT 0 1
c2: update p set id = 200 where id = 2;
> (waiting)
c1: rollback;
> ROLLBACK
c2> UPDATE 1
c1: begin; insert into c select 3 from generate_series(1, 20000);
> BEGIN
> INSERT 0 20000
c2: delete from p where id = 3;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23503

-- A child waits to see what becomes of its parent.
c1: begin; delete from p where id = 4;
> BEGIN
> DELETE 1
c2: insert into c values (4);
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23503
c1: begin; update p set id = 500 where id = 5;
> BEGIN
> UPDATE 1
c2: insert into c select 5 from generate_series(1, 2000);
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23503
c1: begin; delete from p where id = 6;
> BEGIN
> DELETE 1
c2: insert into c values (6);
> (waiting)
c1: rollback;
> ROLLBACK
c2> INSERT 0 1
c1: begin; insert into p values (30, 0);
> BEGIN
> INSERT 0 1
c2: insert into c values (30);
> ERROR 23503
c1: commit;
> COMMIT

-- A parent waits for a child that is going.
c1: begin; delete from c where p = 6;
> BEGIN
> DELETE 1
c2: delete from p where id = 6;
> (waiting)
c1: commit;
> COMMIT
c2> DELETE 1
insert into follows values (1, 7), (2, 7);
> INSERT 0 2
c1: begin; update follows set p = 8 where id = 1;
> BEGIN
> UPDATE 1
c2: delete from p where id = 7;
> (waiting)
c1: commit;
> COMMIT
c2> DELETE 1
select * from follows;
> 1 | 8

-- Rows that a snapshot does not see still count.
c1: begin isolation level repeatable read; select count(*) from p;
> BEGIN
> 18
insert into c values (9);
> INSERT 0 1
c1: delete from p where id = 9;
> ERROR 23503
c1: rollback;
> ROLLBACK
c1: begin isolation level repeatable read; select count(*) from p;
> BEGIN
> 18
insert into follows values (3, 10);
> INSERT 0 1
c1: delete from p where id = 10;
> ERROR 40001
c1: rollback;
> ROLLBACK
c1: begin isolation level serializable; select count(*) from p;
> BEGIN
> 18
delete from p where id = 11;
> DELETE 1
update p set n = 1 where id = 12;
> UPDATE 1
c1: insert into c values (12);
> INSERT 0 1
c1: insert into c values (11);
> ERROR 40001
c1: rollback;
> ROLLBACK
c1: begin isolation level repeatable read; select count(*) from p;
> BEGIN
> 17
insert into p values (31, 0);
> INSERT 0 1
c1: insert into c values (31);
> ERROR 23503
c1: rollback;
> ROLLBACK

create table later (p int);
> CREATE TABLE
insert into later values (13);
> INSERT 0 1
c1: begin; delete from p where id = 13;
> BEGIN
> DELETE 1
c2: alter table later add foreign key (p) references p;
> (waiting)
c1: commit;
> COMMIT
c2> ERROR 23503
