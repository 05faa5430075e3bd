-- A column that is compared with a constant of a wider type.
create table t (n int primary key, day date);
> CREATE TABLE
insert into t values (-2, '1999-12-30'), (-1, '1999-12-31'), (0, '2000-01-01'), (1, '2000-01-02'), (2, 'infinity'), (3, null);
> INSERT 0 6
select n, n < -1.5, n <= -1.5, n > 0.5, n >= 0.5, n = 1.0, n = 1.5, n <> 1.5, 1.00 <= n, n < 1e30, n < 'NaN'::numeric from t;
> -1 | f | f | f | f | f | f | t | f | t | t
> -2 | t | t | f | f | f | f | t | f | t | t
> 0 | f | f | f | f | f | f | t | f | t | t
> 1 | f | f | t | t | t | f | t | t | t | t
> 2 | f | f | t | t | f | f | t | t | t | t
> 3 | f | f | t | t | f | f | t | t | t | t
select n from t where n = 2.00;
> 2
select n from t where -1.5 < n and n < 0.1;
> -1
> 0
select n, day < timestamp '1999-12-31 12:00', day >= timestamp '1999-12-31 12:00', day = timestamp '2000-01-02', day <> timestamp '2000-01-02 01:00', day < timestamp 'infinity' from t;
> -1 | t | f | f | t | t
> -2 | t | f | f | t | t
> 0 | f | t | f | t | t
> 1 | f | t | t | t | t
> 2 | f | t | f | t | f
> 3 | NULL | NULL | NULL | NULL | NULL
select n from t where day < date '1999-12-01' + interval '1 month';
> -1
> -2
-- 0 and -0 are equal, but two keys in an index.
create table z (id int, x float8);
> CREATE TABLE
create index on z (x);
> CREATE INDEX
insert into z select n, case n when 1 then 0 when 2 then '-0' else n end::float8 from generate_series(1, 4000) n;
> INSERT 0 4000
select id from z where x = 0;
> 1
> 2
select id from z where x in ('-0', 7);
> 1
> 2
> 7
select z.id from t join z on x = n::float8 where n = 0;
> 1
> 2
