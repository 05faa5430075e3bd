-- Timeouts and cancel requests end a wait, and leave nothing behind.
create table t (id int primary key, n int);
> CREATE TABLE
insert into t values (1, 10), (2, 20), (3, 30);
> INSERT 0 3

c1: begin; update t set n = 21 where id = 2; insert into t values (4, 40); select pg_advisory_xact_lock(1);
> BEGIN
> UPDATE 1
> INSERT 0 1
> ""
c2: set lock_timeout = 20;
> SET
c2: [message] update t set n = 0;
> ERROR 55P03: canceling statement due to lock timeout
c2: insert into t values (4, 41);
> ERROR 55P03
c2: select pg_advisory_lock(1);
> ERROR 55P03
c2: truncate t;
> ERROR 55P03
c2: reset lock_timeout; set statement_timeout = '50ms';
> RESET
> SET
c2: [message] delete from t;
> ERROR 57014: canceling statement due to statement timeout
c2: select pg_sleep(60);
> ERROR 57014
c2: \disconnect
c2: [message] update t set n = 0;
> (waiting)
c2: \cancel
c2> ERROR 57014: canceling statement due to user request
c3: select id from t where id <> 2 for update nowait;
> 1
> 3
c1: commit;
> COMMIT
select * from t;
> 1 | 10
> 2 | 21
> 3 | 30
> 4 | 40

-- A session that idles in a transaction is ended and rolled back.
c1: set idle_in_transaction_session_timeout = 20;
> SET
\sleep 50
c1: begin; delete from t where id = 1;
> BEGIN
> DELETE 1
c2: update t set n = n + 1 where id = 1 returning n;
> 11
> UPDATE 1
c1: select 1;
> FATAL 25P03
> (connection closed)
