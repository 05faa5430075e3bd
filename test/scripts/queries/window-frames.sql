create table t (id int primary key, p text, k int, n numeric, f float8, big bigint, d date, ts timestamptz, tm time);
> CREATE TABLE
insert into t select g, (array['a', 'b', null])[g % 3 + 1], nullif(g * 7 % 23, 5), nullif(round(g * 37 % 101 / 4.0, g % 3), 10), nullif(g * 13 % 41, 7) / 4.0, 9223372036854775807 - g * g % 50, date '2020-01-31' + g * 11 % 90, timestamptz '2020-03-07 00:00Z' + g * 5 % 77 * interval '1 hour', time '00:00' + g * 7 % 24 * interval '1 hour' from generate_series(1, 300) g;
> INSERT 0 300
\options message

-- Frames wider and narrower than those that are added up row by row.
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w, string_agg(p || k, '-') over w, array_agg(k) over w, first_value(k) over w, last_value(p) over w, nth_value(n, 3) over w from t window w as (partition by p order by id rows between 40 preceding and 3 following)) r;
> ad6e0ac1435e1d00f3ae9f57cb8fbe23
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w, string_agg(p || k, '-') over w, array_agg(k) over w, first_value(k) over w, last_value(p) over w, nth_value(n, 3) over w from t window w as (partition by p order by id rows between 2 following and 50 following)) r;
> 2f041a3c5bcb8a2186738e22a41bad63
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w, string_agg(p || k, '-') over w, array_agg(k) over w, first_value(k) over w, last_value(p) over w, nth_value(n, 3) over w from t window w as (partition by p order by id rows between 5 preceding and 9 preceding)) r;
> 9a48c92fc7d7068ac3db1b4d4ffa71b9
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w, string_agg(p || k, '-') over w, array_agg(k) over w, first_value(k) over w, last_value(p) over w, nth_value(n, 3) over w from t window w as (partition by p order by id rows between current row and unbounded following exclude current row)) r;
> 79ae944a3a619ff59ad069c72e7a4918
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w, string_agg(p || k, '-') over w, array_agg(k) over w, first_value(k) over w, last_value(p) over w, nth_value(n, 3) over w from t window w as (partition by p order by id rows between 45 preceding and 45 following exclude current row)) r;
> e6e5bc134c7f5c035c73a237b87cf15c
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (partition by p order by k )) r;
> 6f2d3c3e7ea75d8c4ad606db42bfb3a3
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (partition by p order by k groups between 9 preceding and 1 preceding)) r;
> 71f856a0b913393e273c7ac25268e961
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (partition by p order by k groups between current row and 12 following exclude ties)) r;
> c06151f2f5c965261eee9737841b5877
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (partition by p order by k range between 10 preceding and 3 following exclude group)) r;
> 7041a121cb00a6a7bb6e1bf73fbda905
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (partition by p order by k range between 2 following and 4 following exclude ties)) r;
> 1c48574cc9db4a69a0a0a35b19489d9a
select md5(string_agg(r::text, ',' order by id)) from (select id, count(k) over w, sum(k) over w, sum(n) over w, avg(n) over w, sum(f) over w, avg(f) over w, sum(big) over w, min(k) over w, max(p) over w, var_pop(k) over w, bit_xor(id) over w, sum(100 / k) filter (where k > 0) over w from t window w as (order by k desc nulls last range between 3 preceding and 1 following)) r;
> 6bd1e9b1263c1cd813da1f33a029cbf9
select md5(string_agg(r::text, ',' order by id)) from (select id, rank() over w, dense_rank() over w, percent_rank() over w, cume_dist() over w from t window w as (partition by k % 2, p order by n desc)) r;
> 723bcfacdf48a029f3a7e5694fda3664
select md5(string_agg(r::text, ',' order by id)) from (select id, ntile(7) over w, ntile(1000) over w, lag(p, k - 3) over w, lead(p, 2, 'none') over w, lag(n, 1, id) over w, lead(big) over w, lag(k, null) over w, nth_value(id, k + 1) over w from t window w as (partition by p order by id)) r;
> a27cbc8b3e70f45c9e3924006239d488

-- RANGE offsets for each type of key.
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by n range between 0.125 preceding and 2 following)) r;
> 6c4a1321bb1e425f9ded2e2add8db8bf
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by f range between 0.5 preceding and 'infinity' following)) r;
> 8325ce7f098250898268611dc1e7fd71
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by big range between 3 preceding and 9223372036854775807 following)) r;
> dca411c8b6a2b9cecf6d96facebdf777
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by k range between 9223372036854775807 preceding and 0 following)) r;
> ee1b2075f6f36a09679374846f65aa71
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by n range between 'infinity' preceding and 1 following)) r;
> dabee9a725822516ee9a9ea18fc295be
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by d range between '1 month' preceding and '36 hours' following)) r;
> 9950afaed6a7c8402c25ef1036ec9234
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by d desc range between '2 days' preceding and '0' following)) r;
> 7bb19d62e515f9b690011757388ed3d3
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by ts range between '1 day' preceding and '90 minutes' following)) r;
> bf79c84c7176f98cc02f607fe61bfdc9
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by tm range between '5 hours' preceding and '1 day 3 hours' following)) r;
> f7fdefa43cca860548c619486caeb196
select md5(string_agg(r::text, ',' order by id)) from (select id, count(*) over w, sum(id) over w from t window w as (order by tm - time '12:00' range between '1 hour' preceding and '1 day' following)) r;
> 92ed9265bc42cbbe5694e371b8484183
select x, count(*) over (order by x range between 'infinity' preceding and 1 preceding), count(*) over (order by x desc range between 1 preceding and 'infinity' following), sum(x) over (order by x rows 1 preceding), max(x) over (order by x) from unnest('{-infinity,1,2,infinity,nan,null}'::float8[]) x order by x;
> -Infinity | 1 | 1 | -Infinity | -Infinity
> 1 | 1 | 3 | -Infinity | 1
> 2 | 2 | 3 | 3 | 2
> Infinity | 4 | 4 | Infinity | Infinity
> NaN | 1 | 1 | NaN | NaN
> NULL | 1 | 1 | NaN | NaN
select x, count(*) over (order by x range between 'infinity' preceding and 'infinity' preceding), sum(x) over (order by x rows 1 preceding) from unnest('{-infinity,1,2,infinity,nan,null}'::numeric[]) x order by x;
> -Infinity | 1 | -Infinity
> 1 | 1 | -Infinity
> 2 | 1 | 3
> Infinity | 4 | Infinity
> NaN | 1 | NaN
> NULL | 1 | NaN

-- Errors.
select count(*) over (order by id rows null preceding) from t;
> ERROR 22004: frame starting offset must not be null
select count(*) over (order by id groups between current row and -1 following) from t where false;
> ERROR 22013: frame ending offset must not be negative
select count(*) over (order by id range -1 preceding) from t;
> ERROR 22013: invalid preceding or following size in window function
select count(*) over (order by f range 'nan' preceding) from t;
> ERROR 22013: invalid preceding or following size in window function
select count(*) over (order by d range '-1 day' preceding) from t;
> ERROR 22013: invalid preceding or following size in window function
select ntile(0) over () from t;
> ERROR 22014: argument of ntile must be greater than zero
select nth_value(id, 0) over () from t;
> ERROR 22016: argument of nth_value must be greater than zero
select sum(1e308::float8) over () from t;
> ERROR 22003: value out of range: overflow

-- Offsets from an outer query, and enough rows for several workers.
select g, (select max(s) from (select sum(id) over (order by id rows g preceding) s from t) x) from generate_series(0, 2) g;
> 0 | 300
> 1 | 599
> 2 | 897
create table large as select g id, g::bigint * 7919 % 1009 p, 'k' || g % 97 s, g::bigint * 104729 % 5003 v from generate_series(1, 140000) g;
> SELECT 140000
select sum(a * id), sum(b * id), sum(c * id), count(distinct d) from (select id, rank() over w a, sum(v) over w b, max(v) over (partition by s order by id rows 100 preceding) c, lag(s) over (partition by p order by id) d from large window w as (partition by p order by v)) x;
> 685404791766 | 1147489153790607 | 48776063137284 | 97
select count(*), sum(id) from (select distinct on (p, s) id from large order by p, s, v desc, id) x;
> 97873 | 8896264208
select sum(id) from (select id, row_number() over (partition by p order by s desc, id) n from large) x where n = 1;
> 49424856

-- Ordered aggregates are sorted as windows are.
select md5(string_agg(r::text, '' order by s)) from (select s, array_agg(id order by v desc, id), string_agg(p::text, ',' order by v desc, id) filter (where p < 9), percentile_disc(0.3) within group (order by v) from large group by s) r;
> 0fde88e7eca120a427a5b5f78994ee40
select percentile_cont(0.25) within group (order by v), mode() within group (order by v), count(*) from large;
> 1250 | 1 | 140000
select array_agg(id order by 1 / k, id) filter (where k = 1), array_agg(id order by id) filter (where false) from t;
> {10,33,56,79,102,125,148,171,194,217,240,263,286} | NULL
