-- Aggregates: result types, scales and empty input.
\options types, message
create table t (i int, b bigint, n numeric, f float8, r real, s varchar, d interval, ok bool);
> CREATE TABLE
select count(*), count(i), sum(i), avg(n), min(s), bool_and(ok), string_agg(s, ','), array_agg(i), stddev(f), regr_count(f, i), mode() within group (order by i) from t;
> count:int8 | count:int8 | sum:int8 | avg:numeric | min:text | bool_and:bool | string_agg:text | array_agg:1007 | stddev:float8 | regr_count:int8 | mode:int4
> 0 | 0 | NULL | NULL | NULL | NULL | NULL | NULL | NULL | 0 | NULL
insert into t values (1, 9223372036854775807, 1.5, 0.5, 0.5, 'b', '1 day', true), (2, 9223372036854775807, 2.25, 1.5, 1.5, 'a', '1 month', false), (2, 1, 10, 4, 4, null, '1 hour', true), (null, null, null, null, null, null, null, null);
> INSERT 0 4
select sum(i), sum(b), sum(n), sum(f), sum(r), sum(d), avg(i), avg(b), avg(n), avg(f), avg(r), avg(d) from t;
> sum:int8 | sum:numeric | sum:numeric | sum:float8 | sum:float4 | sum:interval | avg:numeric | avg:numeric | avg:numeric | avg:float8 | avg:float8 | avg:interval
> 5 | 18446744073709551615 | 13.75 | 6 | 6 | 1 mon 1 day 01:00:00 | 1.6666666666666667 | 6148914691236517205 | 4.5833333333333333 | 2 | 2 | 10 days 08:20:00
select min(i), max(b), max(n), min(s), max(d), max(array[i]), bool_and(ok), bool_or(ok), every(ok), bit_and(i), bit_or(i), bit_xor(b) from t;
> min:int4 | max:int8 | max:numeric | min:text | max:interval | max:1007 | bool_and:bool | bool_or:bool | every:bool | bit_and:int4 | bit_or:int4 | bit_xor:int8
> 1 | 9223372036854775807 | 10 | a | 1 mon | {NULL} | f | t | f | 0 | 3 | 1
select string_agg(s, ', ' order by s), string_agg(s, null order by s), array_agg(i order by i desc), array_agg(array[i, 0] order by i), array_agg(distinct i) from t;
> string_agg:text | string_agg:text | array_agg:1007 | array_agg:1007 | array_agg:1007
> a, b | ab | {NULL,2,2,1} | {{1,0},{2,0},{2,0},{NULL,0}} | {1,2,NULL}
select var_pop(i), var_samp(i), stddev(i), stddev_pop(n), variance(b), var_pop(f), stddev_samp(r) from t;
> var_pop:numeric | var_samp:numeric | stddev:numeric | stddev_pop:numeric | variance:numeric | var_pop:float8 | stddev_samp:float8
> 0.22222222222222222222 | 0.33333333333333333333 | 0.57735026918962576451 | 3.8423806277995012 | 28356863910078205276316721236840983212 | 2.1666666666666665 | 1.8027756377319946
select var_samp(i), var_pop(i), stddev_pop(f) from t where i = 1;
> var_samp:numeric | var_pop:numeric | stddev_pop:float8
> NULL | 0 | 0
select corr(f, i), covar_pop(f, i), covar_samp(f, i), regr_slope(f, i), regr_intercept(f, i), regr_r2(f, i), regr_avgx(f, i), regr_sxy(f, i), regr_count(f, i) from t;
> corr:float8 | covar_pop:float8 | covar_samp:float8 | regr_slope:float8 | regr_intercept:float8 | regr_r2:float8 | regr_avgx:float8 | regr_sxy:float8 | regr_count:int8
> 0.7205766921228921 | 0.5 | 0.75 | 2.25 | -1.75 | 0.5192307692307693 | 1.6666666666666667 | 1.5 | 3
select percentile_cont(0.75) within group (order by n), percentile_cont(array[0, 0.25, null]) within group (order by f desc), percentile_cont(0.25) within group (order by d), percentile_disc(0.5) within group (order by s), mode() within group (order by i) from t;
> percentile_cont:float8 | percentile_cont:1022 | percentile_cont:interval | percentile_disc:varchar | mode:int4
> 6.125 | {4,2.75,NULL} | 12:30:00 | a | 2
select percentile_cont(2) within group (order by f) from t;
> ERROR 22003: percentile value 2 is not between 0 and 1
select sum(s) from t;
> ERROR 42883: function sum(character varying) does not exist
