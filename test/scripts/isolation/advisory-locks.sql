-- Advisory locks belong to a session or to a transaction.

-- A session's lock is counted, and outlives a rollback.
c1: begin; select pg_advisory_lock(1); select pg_advisory_lock(1); rollback;
> BEGIN
> ""
> ""
> ROLLBACK
c2: select pg_try_advisory_lock(1), pg_try_advisory_lock(2), pg_try_advisory_lock(0, 1);
> f | t | t
c2: select pg_advisory_lock(1);
> (waiting)
c1: select pg_advisory_unlock(1);
> t
c1: select pg_advisory_unlock(1);
> t
c2> ""
c1: [notices] select pg_advisory_unlock(1);
> WARNING 01000
> f
c2: select pg_advisory_unlock_all();
> ""
c1: select pg_try_advisory_lock(2);
> t

c1: select pg_advisory_lock_shared(3);
> ""
c2: select pg_try_advisory_lock_shared(3), pg_try_advisory_xact_lock(3);
> t | f
c2: select pg_advisory_unlock_shared(3);
> t
c2: select pg_advisory_lock(3);
> (waiting)
c1: \disconnect
c2> ""

-- A transaction's lock ends with it, and no sooner.
c1: begin; select pg_advisory_xact_lock(9223372036854775807);
> BEGIN
> ""
c1: select pg_advisory_unlock(9223372036854775807);
> f
c2: select pg_try_advisory_xact_lock(9223372036854775806), pg_try_advisory_xact_lock(9223372036854775807);
> t | f
c2: select pg_advisory_xact_lock_shared(9223372036854775807);
> (waiting)
c1: commit;
> COMMIT
c2> ""
c1: select pg_try_advisory_xact_lock(9223372036854775807);
> t
