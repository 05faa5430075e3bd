-- Date arithmetic, fields and truncation.
\options types, message
select date '2024-01-31' + interval '1 month', date '2024-03-01' - date '2024-02-01', date '2024-01-01' + 31, 1 + date '2024-01-01', date '2024-01-01' - 1, date '2024-01-01' + time '10:00', date '1998-12-01' - interval '90' day, date 'infinity' + 1;
> ?column?:timestamp | ?column?:int4 | ?column?:date | ?column?:date | ?column?:date | ?column?:timestamp | ?column?:timestamp | ?column?:date
> 2024-02-29 00:00:00 | 29 | 2024-02-01 | 2024-01-02 | 2023-12-31 | 2024-01-01 10:00:00 | 1998-09-02 00:00:00 | infinity
select timestamp '2024-03-31 10:00' - interval '1 month 1 day 1 hour', timestamp '2024-01-01' - timestamp '2024-03-01 01:00', time '23:00' + interval '2 hours', time '01:00' - time '02:00', now() - now(), timestamp '2024-01-02' - '2024-01-01';
> ?column?:timestamp | ?column?:interval | ?column?:time | ?column?:interval | ?column?:interval | ?column?:interval
> 2024-02-28 09:00:00 | -60 days -01:00:00 | 01:00:00 | -01:00:00 | 00:00:00 | 1 day
select date '2024-01-01' + '1';
> ERROR 42725: operator is not unique: date + unknown
select timestamp '294276-12-31' + interval '1 day';
> ERROR 22008: timestamp out of range
select timestamp 'infinity' - timestamp '2024-01-01';
> ERROR 22008: cannot subtract infinite timestamps
select age(timestamp '2001-04-10', timestamp '1957-06-13'), age(timestamp '2024-01-31 10:00', timestamp '2024-03-01'), age(date '2024-03-31', date '2024-02-29');
> age:interval | age:interval | age:interval
> 43 years 9 mons 27 days | -1 mons -14:00:00 | 1 mon 2 days
select extract(year from d), extract(quarter from d), extract(week from d), extract(isoyear from d), extract(dow from d), extract(isodow from d), extract(doy from d), extract(decade from d), extract(century from d), extract(millennium from d), extract(epoch from d), extract(julian from d) from (values (date '2021-01-03'), ('2000-12-31'), ('0001-12-31 BC'), ('infinity')) v(d);
> extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric
> -1 | 4 | 52 | -1 | 0 | 7 | 366 | 0 | -1 | -1 | -62135683200 | 1721425
> 2000 | 4 | 52 | 2000 | 0 | 7 | 366 | 200 | 20 | 2 | 978220800 | 2451910
> 2021 | 1 | 53 | 2020 | 0 | 7 | 3 | 202 | 21 | 3 | 1609632000 | 2459218
> Infinity | NULL | NULL | Infinity | NULL | NULL | NULL | Infinity | Infinity | Infinity | Infinity | Infinity
select extract(hour from t), extract(second from t), extract(milliseconds from t), extract(microseconds from t), extract(epoch from t), extract(julian from t), date_part('epoch', t), date_part('SECOND', t) from (values (timestamp '2024-02-03 04:05:06.789'), ('1960-01-01 12:00')) v(t);
> extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | date_part:float8 | date_part:float8
> 12 | 0.000000 | 0.000 | 0 | -315576000.000000 | 2436935.50000000000000000000 | -315576000 | 0
> 4 | 6.789000 | 6789.000 | 6789000 | 1706933106.789000 | 2460344.17021746527777777778 | 1706933106.789 | 6.789
select extract(year from i), extract(month from i), extract(day from i), extract(hour from i), extract(second from i), extract(epoch from i), extract(quarter from i) from (values (interval '14 months 3 days 100:05:06.5'), ('-14 months -00:00:01')) v(i);
> extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric | extract:numeric
> -1 | -2 | 0 | 0 | -1.000000 | -36741601.000000 | 1
> 1 | 2 | 3 | 100 | 6.500000 | 37361106.500000 | 1
select extract(epoch from time '01:00:00.5'), date_part('hour', date '2024-01-01'), extract(timezone from timestamptz '2024-01-01');
> extract:numeric | date_part:float8 | extract:numeric
> 3600.500000 | 0 | 0
select extract(hour from date '2024-01-01');
> ERROR 0A000: unit "hour" not supported for type date
select extract(fortnight from timestamp '2024-01-01');
> ERROR 22023: unit "fortnight" not recognized for type timestamp without time zone
select date_trunc(u, timestamp '2024-08-15 13:14:15.678912'), date_trunc(u, timestamp '0150-08-15 13:14:15 BC') from (values ('milliseconds'), ('second'), ('minute'), ('hour'), ('day'), ('week'), ('month'), ('quarter'), ('year'), ('decade'), ('century'), ('millennium')) v(u);
> date_trunc:timestamp | date_trunc:timestamp
> 2001-01-01 00:00:00 | 0200-01-01 00:00:00 BC
> 2001-01-01 00:00:00 | 1000-01-01 00:00:00 BC
> 2020-01-01 00:00:00 | 0151-01-01 00:00:00 BC
> 2024-01-01 00:00:00 | 0150-01-01 00:00:00 BC
> 2024-07-01 00:00:00 | 0150-07-01 00:00:00 BC
> 2024-08-01 00:00:00 | 0150-08-01 00:00:00 BC
> 2024-08-12 00:00:00 | 0150-08-11 00:00:00 BC
> 2024-08-15 00:00:00 | 0150-08-15 00:00:00 BC
> 2024-08-15 13:00:00 | 0150-08-15 13:00:00 BC
> 2024-08-15 13:14:00 | 0150-08-15 13:14:00 BC
> 2024-08-15 13:14:15 | 0150-08-15 13:14:15 BC
> 2024-08-15 13:14:15.678 | 0150-08-15 13:14:15 BC
select date_trunc('month', date '2024-08-15'), date_trunc('day', timestamptz '2024-08-15 22:00+00', 'Asia/Tokyo'), date_trunc('hour', interval '1 day 02:03:04'), date_trunc('year', interval '14 months');
> date_trunc:timestamptz | date_trunc:timestamptz | date_trunc:interval | date_trunc:interval
> 2024-08-01 00:00:00+00 | 2024-08-15 15:00:00+00 | 1 day 02:00:00 | 1 year
select date_bin('15 minutes', timestamp '2020-02-11 15:44:17', timestamp '2001-01-01'), date_bin('1 day', timestamptz '1990-02-11 15:44:17', '2001-01-01 06:00');
> date_bin:timestamp | date_bin:timestamptz
> 2020-02-11 15:30:00 | 1990-02-11 06:00:00+00
select date_bin('1 month', now(), now());
> ERROR 0A000: timestamps cannot be binned into intervals containing months or years
select make_date(2024, 2, 29), make_date(-44, 3, 15), make_time(8, 15, 23.5), make_timestamp(2024, 1, 2, 3, 4, 5.5), make_timestamptz(2024, 1, 2, 3, 4, 5, 'Europe/Berlin'), make_timestamptz(2024, 1, 2, 3, 4, 5, '+02'), make_interval(1, 2, 3, 4, 5, 6, 7.5), make_interval(0, 1), to_timestamp(1284352323.5), isfinite(date 'infinity');
> make_date:date | make_date:date | make_time:time | make_timestamp:timestamp | make_timestamptz:timestamptz | make_timestamptz:timestamptz | make_interval:interval | make_interval:interval | to_timestamp:timestamptz | isfinite:bool
> 2024-02-29 | 0044-03-15 BC | 08:15:23.5 | 2024-01-02 03:04:05.5 | 2024-01-02 02:04:05+00 | 2024-01-02 01:04:05+00 | 1 year 2 mons 25 days 05:06:07.5 | 1 mon | 2010-09-13 04:32:03.5+00 | f
select make_date(2023, 2, 29);
> ERROR 22008: date field value out of range: 2023-02-29
select make_time(25, 0, 0);
> ERROR 22008: time field value out of range: 25:00:00
select (date '2001-02-16', date '2001-12-21') overlaps (date '2001-10-30', date '2002-10-30'), (date '2001-02-16', interval '100 days') overlaps (date '2001-10-30', date '2002-10-30'), (time '01:00', time '02:00') overlaps (time '02:00', time '03:00'), (timestamp '2001-01-02', null::timestamp) overlaps (timestamp '2001-01-01', timestamp '2001-01-03');
> overlaps:bool | overlaps:bool | overlaps:bool | overlaps:bool
> t | f | f | t
select generate_series(timestamp '2024-01-31', '2024-04-01', '1 month');
> generate_series:timestamp
> 2024-01-31 00:00:00
> 2024-02-29 00:00:00
> 2024-03-29 00:00:00
select generate_series(5, 1, -2), generate_series(1.5, 3), generate_series(9223372036854775806, 9223372036854775807);
> generate_series:int4 | generate_series:numeric | generate_series:int8
> 1 | NULL | NULL
> 3 | 2.5 | 9223372036854775807
> 5 | 1.5 | 9223372036854775806
select generate_series(1, 2, 0);
> ERROR 22023: step size cannot equal zero
