-- Intervals: input forms, fields, arithmetic and the four styles.
\options types, message
select interval '1 year 2 months 3 days 04:05:06.5', interval '-1 day +2 hours', interval '1 day ago', interval '@ 1h30m', interval '1.5 months', interval '1.5 weeks', interval '1.55 years', interval '0', interval '100:00', interval '3 4:05', interval '1-2', interval '-1-2 3 -4:05:06', interval '5 ms 3 us', interval '-0.5 days', interval '1 century';
> interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval
> 1 year 2 mons 3 days 04:05:06.5 | -1 days +02:00:00 | -1 days | 01:30:00 | 1 mon 15 days | 10 days 12:00:00 | 1 year 7 mons | 00:00:00 | 100:00:00 | 3 days 04:05:00 | 1 year 2 mons | -1 years -2 mons +3 days -04:05:06 | 00:00:00.005003 | -12:00:00 | 100 years
select interval 'P1Y2M3DT4H5M6.5S', interval 'P2W', interval 'PT-1.5H', interval 'P0001-02-03T04:05:06', interval '9223372036854775807 microseconds';
> interval:interval | interval:interval | interval:interval | interval:interval | interval:interval
> 1 year 2 mons 3 days 04:05:06.5 | 14 days | -01:30:00 | 1 year 2 mons 3 days 04:05:06 | 2562047788:00:54.775807
select interval '90' day, interval '1' year, interval '3' month, interval '1.5' hour, interval '1 day 2:03:04' hour to minute, interval '2:03' minute to second, interval '1.2345' second(2), interval(1) '1.25 s', interval '14 months' year;
> interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval | interval:interval
> 90 days | 1 year | 3 mons | 01:00:00 | 1 day 02:03:00 | 00:02:03 | 00:00:01.23 | 00:00:01.3 | 1 year
select interval '1 fortnight';
> ERROR 22007: invalid input syntax for type interval: "1 fortnight"
select interval '1 day 2 days';
> ERROR 22007: invalid input syntax for type interval: "1 day 2 days"
select interval '';
> ERROR 22007: invalid input syntax for type interval: ""
select interval '3000000000 days';
> ERROR 22015: interval field value out of range: "3000000000 days"
select interval '1:60';
> ERROR 22015: interval field value out of range: "1:60"
select interval '1 month' = interval '30 days', interval '1 day' < interval '25 hours', -interval '1 mon -2 days', interval '1 day' - interval '1 hour';
> ?column?:bool | ?column?:bool | ?column?:interval | ?column?:interval
> t | t | -1 mons +2 days | 1 day -01:00:00
select interval '1 month' * 1.5, 2.5 * interval '1 day 1 hour', interval '1 month' / 7, interval '1 year' / 3.3, interval '-1 day' * 0.3, interval '1 second' / 3;
> ?column?:interval | ?column?:interval | ?column?:interval | ?column?:interval | ?column?:interval | ?column?:interval
> 1 mon 15 days | 2 days 14:30:00 | 4 days 06:51:25.6896 | 3 mons 19 days 02:10:54.5376 | -07:12:00 | 00:00:00.333333
select interval '1 day' / 0;
> ERROR 22012: division by zero
select interval '2147483647 days' + interval '1 day';
> ERROR 22008: interval out of range
select justify_hours('50 hours'), justify_hours('1 day -1 hour'), justify_days('65 days'), justify_days('1 mon -5 days'), justify_interval('1 mon -1 hour');
> justify_hours:interval | justify_hours:interval | justify_days:interval | justify_days:interval | justify_interval:interval
> 2 days 02:00:00 | 23:00:00 | 2 mons 5 days | 25 days | 29 days 23:00:00
set intervalstyle = iso_8601;
> SET
select interval '1 year 2 months -3 days 04:05:06.5', interval '0', interval '-0.5 s';
> interval:interval | interval:interval | interval:interval
> P1Y2M-3DT4H5M6.5S | PT0S | PT-0.5S
set intervalstyle = sql_standard;
> SET
select interval '1 year 2 months', interval '-3 4:05:06', interval '1 year -3 days', interval '0', interval '-5 min';
> interval:interval | interval:interval | interval:interval | interval:interval | interval:interval
> 1-2 | -3 4:05:06 | +1-0 -3 +0:00:00 | 0 | -0:05:00
set intervalstyle = postgres_verbose;
> SET
select interval '1 year 2 months -3 days 04:05:06.5', interval '-1 day -1 s', interval '0';
> interval:interval | interval:interval | interval:interval
> @ 1 year 2 mons -3 days 4 hours 5 mins 6.5 secs | @ 1 day 1 sec ago | @ 0
