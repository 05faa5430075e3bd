-- Dates, times and timestamps: input forms, ranges, zones and styles.
\options types, message
select date '1999-01-08', date 'January 8, 1999', date '1/8/1999', date '1999-Jan-08', date '08-Jan-99', date '8 Jan 1999', date '19990108', date '990108', date '1999.008', date 'J2451187', date '1999-1-8', date '1999/01/08';
> date:date | date:date | date:date | date:date | date:date | date:date | date:date | date:date | date:date | date:date | date:date | date:date
> 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08 | 1999-01-08
select date '0099-01-08 BC', date '4714-11-24 BC', date '5874897-12-31', date 'epoch', date 'infinity', date '-infinity', date '2024-02-29 23:00+05', date 'today' = current_date;
> date:date | date:date | date:date | date:date | date:date | date:date | date:date | ?column?:bool
> 0099-01-08 BC | 4714-11-24 BC | 5874897-12-31 | 1970-01-01 | infinity | -infinity | 2024-02-29 | t
select date '2023-02-29';
> ERROR 22008: date/time field value out of range: "2023-02-29"
select date '2023-13-01';
> ERROR 22008: date/time field value out of range: "2023-13-01"
select date '0000-01-01';
> ERROR 22008: date/time field value out of range: "0000-01-01"
select date '5874898-01-01';
> ERROR 22008: date out of range: "5874898-01-01"
select date 'soon';
> ERROR 22007: invalid input syntax for type date: "soon"
select date '';
> ERROR 22007: invalid input syntax for type date: ""
select date '2024-01';
> ERROR 22007: invalid input syntax for type date: "2024-01"
select timestamp '2024-01-02T03:04:05.678Z', timestamp '2024-01-02 3:04', timestamp '2024-01-02 12:30 am', timestamp '2024-01-02 24:00:00', timestamp '2024-01-02 23:59:60', timestamp '20240102T030405';
> timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp
> 2024-01-02 03:04:05.678 | 2024-01-02 03:04:00 | 2024-01-02 00:30:00 | 2024-01-03 00:00:00 | 2024-01-03 00:00:00 | 2024-01-02 03:04:05
select timestamp '2024-01-02 03:04:05.1234567', timestamp '294276-12-31 23:59:59.999999', timestamp '0001-01-01 00:00:00.5 BC', timestamp '1700-01-01 00:00:00.000001', timestamp(2) '1999-12-31 23:59:59.995', timestamp(0) '2024-01-01 00:00:00.5';
> timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp | timestamp:timestamp
> 2024-01-02 03:04:05.123457 | 294276-12-31 23:59:59.999999 | 0001-01-01 00:00:00.5 BC | 1700-01-01 00:00:00.000001 | 1999-12-31 23:59:59.99 | 2024-01-01 00:00:01
select timestamp '294277-01-01';
> ERROR 22008: timestamp out of range: "294277-01-01"
select timestamp '2024-01-01 25:00';
> ERROR 22008: date/time field value out of range: "2024-01-01 25:00"
select timestamptz '2024-01-02 03:04:05+05:30', timestamptz '2024-01-02 03:04:05 -0800', timestamptz '2024-07-02 03:04 America/New_York', timestamptz '2024-01-02 03:04 PST', timestamptz 'Tue Jan 02 03:04:05 2024 UTC', timestamptz '2024-01-02 03:04 UTC+3', timestamptz '2024-01-02 +02', timestamptz 'Tue, 02 Jan 2024 03:04:05 GMT', timestamptz '2024-01-02T03:04:05.000+00:00 BC';
> timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz
> 2024-01-01 21:34:05+00 | 2024-01-02 11:04:05+00 | 2024-07-02 07:04:00+00 | 2024-01-02 11:04:00+00 | 2024-01-02 03:04:05+00 | 2024-01-02 06:04:00+00 | 2024-01-01 22:00:00+00 | 2024-01-02 03:04:05+00 | 2024-01-02 03:04:05+00 BC
select timestamptz '2024-01-02 03:04+16';
> ERROR 22009: time zone displacement out of range: "2024-01-02 03:04+16"
select timestamptz '2024-01-02 03:04 Mars/Base';
> ERROR 22023: time zone "mars/base" not recognized
select time '04:05:06.789', time '4:05 pm', time '040506', time '24:00', time '04:05:06+02', time(1) '04:05:06.75', time 'allballs', time '2024-01-02 03:04';
> time:time | time:time | time:time | time:time | time:time | time:time | time:time | time:time
> 04:05:06.789 | 16:05:00 | 04:05:06 | 24:00:00 | 04:05:06 | 04:05:06.8 | 00:00:00 | 03:04:00
select time '24:00:01';
> ERROR 22008: date/time field value out of range: "24:00:01"
select timestamp '1999-12-31 23:00'::date, timestamp '1999-12-31 23:00'::time, date 'infinity'::timestamp, interval '-1 hour'::time, time '01:00'::interval, date '2024-01-01' < timestamp '2024-01-01 00:01';
> date:date | time:time | timestamp:timestamp | time:time | interval:interval | ?column?:bool
> 1999-12-31 | 23:00:00 | infinity | 23:00:00 | 01:00:00 | t
set timezone = 'America/New_York';
> SET
select timestamptz '2024-03-10 02:30', timestamptz '2024-11-03 01:30', timestamptz '2024-03-10 06:59:59+00', timestamptz '2024-03-10 07:00+00', timestamptz '1800-01-01 00:00+00', timestamptz '100000-07-01 00:00+00', timestamptz '2024-01-01 02:00+00'::date;
> timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | timestamptz:timestamptz | date:date
> 2024-03-10 03:30:00-04 | 2024-11-03 01:30:00-05 | 2024-03-10 01:59:59-05 | 2024-03-10 03:00:00-04 | 1799-12-31 19:03:58-04:56:02 | 100000-06-30 20:00:00-04 | 2023-12-31
select timestamptz '2024-03-09 12:00' + interval '1 day', timestamptz '2024-03-09 12:00' + interval '24 hours', timestamptz '2024-03-11' - timestamptz '2024-03-10', date_trunc('hour', timestamptz '2024-11-03 05:30+00');
> ?column?:timestamptz | ?column?:timestamptz | ?column?:interval | date_trunc:timestamptz
> 2024-03-10 12:00:00-04 | 2024-03-10 13:00:00-04 | 23:00:00 | 2024-11-03 01:00:00-04
select timestamptz '2024-06-01 12:00+00' at time zone 'Asia/Kolkata', timestamp '2024-06-01 12:00' at time zone 'europe/berlin', timestamptz '2024-06-01 12:00+00' at time zone '+03', timestamptz '2024-06-01 12:00+00' at time zone interval '3 hours', timestamptz '2024-06-01 12:00+00' at time zone 'EST';
> timezone:timestamp | timezone:timestamptz | timezone:timestamp | timezone:timestamp | timezone:timestamp
> 2024-06-01 17:30:00 | 2024-06-01 06:00:00-04 | 2024-06-01 09:00:00 | 2024-06-01 15:00:00 | 2024-06-01 07:00:00
select now() at time zone 'Nowhere';
> ERROR 22023: time zone "Nowhere" not recognized
set datestyle = 'SQL, DMY';
> SET
select date '01/02/2024', timestamptz '2024-07-02 03:04:05';
> date:date | timestamptz:timestamptz
> 01/02/2024 | 02/07/2024 03:04:05 EDT
set datestyle = 'Postgres, MDY';
> SET
select date '2024-01-02', timestamptz '2024-01-02 03:04:05.5';
> date:date | timestamptz:timestamptz
> 01-02-2024 | Tue Jan 02 03:04:05.5 2024 EST
set datestyle = 'German';
> SET
select date '2.1.2024', timestamp '2024-01-02 03:04:05';
> date:date | timestamp:timestamp
> 02.01.2024 | 02.01.2024 03:04:05
