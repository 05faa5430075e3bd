-- A table as a work queue.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; select id from t order by id limit 1 for update skip locked;
> BEGIN
> 1
c2: begin; select id from t order by id limit 1 for update skip locked;
> BEGIN
> 2
c3: select id from t for update skip locked;
> 3
c3: select id from t for share skip locked;
> 3
c3: [message] select id from t for update nowait;
> ERROR 55P03: could not obtain lock on row in relation "t"
c3: select id from t;
> 1
> 2
> 3
c3: delete from t where id = (select id from t order by id limit 1 for update skip locked) returning id;
> 3
> DELETE 1
c3: select id from t for update skip locked;
> SELECT 0
c1: select id from t for update skip locked;
> 1
c1: rollback;
> ROLLBACK
c3: select id from t for update skip locked;
> 1
c2: commit;
> COMMIT

-- OF limits the locks to one side of a join.
create table u (id int primary key); insert into u values (1), (2);
> CREATE TABLE
> INSERT 0 2
c1: begin; select t.id from t join u on u.id = t.id where t.id = 1 for update of u;
> BEGIN
> 1
c2: select id from t where id = 1 for update nowait;
> 1
c2: select id from u for update skip locked;
> 2
c1: commit;
> COMMIT

select count(*) from t for update;
> ERROR 0A000
select distinct n from t for update;
> ERROR 0A000
