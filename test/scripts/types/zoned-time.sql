set time zone 'Asia/Tokyo';
> SET
create table shift (starts timetz(2) primary key);
> CREATE TABLE
insert into shift values ('12:00+01'), ('11:00 UTC'), ('04:05:06.789'), ('24:00-15:59'), ('040506+0530'), ('2024-07-01 08:00 America/New_York');
> INSERT 0 6
[types] select starts, starts::time, starts + interval '25:30', starts - '5 hours', date '2024-01-01' + starts, starts at time zone 'UTC' from shift order by shift.starts;
> starts:1266 | starts:time | ?column?:1266 | ?column?:1266 | ?column?:timestamptz | timezone:1266
> 04:05:06.79+09 | 04:05:06.79 | 05:35:06.79+09 | 23:05:06.79+09 | 2024-01-01 04:05:06.79+09 | 19:05:06.79+00
> 04:05:06+05:30 | 04:05:06 | 05:35:06+05:30 | 23:05:06+05:30 | 2024-01-01 07:35:06+09 | 22:35:06+00
> 12:00:00+01 | 12:00:00 | 13:30:00+01 | 07:00:00+01 | 2024-01-01 20:00:00+09 | 11:00:00+00
> 11:00:00+00 | 11:00:00 | 12:30:00+00 | 06:00:00+00 | 2024-01-01 20:00:00+09 | 11:00:00+00
> 08:00:00-04 | 08:00:00 | 09:30:00-04 | 03:00:00-04 | 2024-01-01 21:00:00+09 | 12:00:00+00
> 24:00:00-15:59 | 24:00:00 | 01:30:00-15:59 | 19:00:00-15:59 | 2024-01-03 00:59:00+09 | 15:59:00+00
select min(starts), max(starts), count(distinct starts), array_agg(starts order by starts desc) from shift;
> 04:05:06.79+09 | 24:00:00-15:59 | 6 | {24:00:00-15:59,08:00:00-04,11:00:00+00,12:00:00+01,04:05:06+05:30,04:05:06.79+09}
select starts from shift where starts = '12:00+01' or starts < time '05:00';
> 04:05:06.79+09
> 12:00:00+01
select to_jsonb(timetz '01:02+03'), timestamptz '2024-01-01 00:00+00'::timetz;
> "\"01:02:00+03\"" | 09:00:00+09
[types] select current_time = now()::timetz as same, pg_typeof(current_time(0));
> same:bool | pg_typeof:2206
> t | time with time zone
[message] select 'noonish'::timetz;
> ERROR 22007: invalid input syntax for type time with time zone: "noonish"
select data_type, datetime_precision from information_schema.columns where table_name = 'shift';
> time with time zone | 2
select extract(hour from starts), extract(epoch from starts), date_part('timezone_minute', starts) from shift;
> 11 | 39600.000000 | 0
> 12 | 39600.000000 | 0
> 24 | 143940.000000 | -59
> 4 | -17693.210000 | 0
> 4 | -5094.000000 | 30
> 8 | 43200.000000 | 0
