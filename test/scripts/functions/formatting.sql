-- to_char and its inverses.
\options types, message
select to_char(timestamp '2024-03-05 14:07:09.123456', f) from (values ('YYYY-MM-DD HH24:MI:SS.MS US FF2'), ('HH12:MI am P.M. SSSS'), ('Day, Month DDth; DY mon'), ('FMDay, FMMonth FMDDTH'), ('Y,YYY YYY YY Y CC Q WW W DDD D J'), ('IYYY-IW-ID IDDD RM rm BC'), ('"Year" YYYY"T"\"x yyyy-mm-dd'), ('TZ OF TZH:TZM'), ('')) v(f);
> to_char:text
> " +00 +00:00"
> 02:07 pm P.M. 50829
> 2,024 024 24 4 21 1 10 1 065 3 2460375
> 2024-03-05 14:07:09.123 123456 12
> 2024-10-2 065 III  iii  AD
> NULL
> Tuesday  , March     05th; TUE mar
> Tuesday, March 5TH
> Year 2024T"x 2024-03-05
select to_char(date '2024-03-05', 'YYYY-MM-DD TZ'), to_char(interval '1 year 2 months 3 days 30:04:05', 'YYYY MM DD HH24 HH MI SS'), to_char(time '13:04', 'HH12:MI AM'), to_char(timestamp 'infinity', 'YYYY'), to_char(date '0044-03-15 BC', 'YYYY BC');
> to_char:text | to_char:text | to_char:text | to_char:text | to_char:text
> 2024-03-05 UTC | 0001 02 03 30 06 04 05 | 01:04 PM | NULL | 0044 BC
select to_char(interval '1 day', 'Day');
> ERROR 22007: invalid format specification for an interval value
select f, to_char(1234.5, f), to_char(-0.126, f), to_char(0, f), to_char(-12, f) from (values ('9999'), ('0000'), ('9,999.99'), ('FM9,999.99'), ('FM9990.00'), ('99990.0'), ('99.9'), ('S9999'), ('9999S'), ('9999MI'), ('MI9999'), ('SG9999'), ('PL9999'), ('9999PR'), ('FM9999PR'), ('L9G999D99'), ('FM$999,999.00'), ('9999V99'), ('9.99EEEE'), ('9999th'), ('FM9999"%"'), ('FM0.999'), ('9909')) v(f);
> f:text | to_char:text | to_char:text | to_char:text | to_char:text
> 0000 | " 1235" | " 0000" | " 0000" | -0012
> 9,999.99 | " 1,234.50" | "     -.13" | "      .00" | "   -12.00"
> 9.99EEEE | " 1.23e+03" | -1.26e-01 | " 0.00e+00" | -1.20e+01
> 99.9 | " ##.#" | "  -.1" | "   .0" | -12.0
> 9909 | " 1235" | "   00" | "   00" | "  -12"
> 9999 | " 1235" | "    0" | "    0" | "  -12"
> 99990.0 | "  1234.5" | "    -0.1" | "     0.0" | "   -12.0"
> 9999MI | "1235 " | "   0 " | "   0 " | "  12-"
> 9999PR | " 1235 " | "    0 " | "    0 " | "  <12>"
> 9999S | 1235+ | "   0+" | "   0+" | "  12-"
> 9999V99 | " 123450" | "    -13" | "      0" | "  -1200"
> 9999th | " 1235th" | "    0th" | "    0th" | "  -12"
> FM$999,999.00 | $1,234.50 | $-.13 | $.00 | $-12.00
> FM0.999 | #.### | -0.126 | 0. | -#.###
> FM9,999.99 | 1,234.5 | -.13 | 0. | -12.
> FM9990.00 | 1234.50 | -0.13 | 0.00 | -12.00
> FM9999"%" | 1235% | 0% | 0% | -12%
> FM9999PR | 1235 | 0 | 0 | <12>
> L9G999D99 | "  1,234.50" | "      -.13" | "       .00" | "    -12.00"
> MI9999 | " 1235" | "    0" | "    0" | -  12
> PL9999 | + 1235 | +    0 | +    0 | "   -12"
> S9999 | +1235 | "   +0" | "   +0" | "  -12"
> SG9999 | +1235 | +   0 | +   0 | -  12
select to_char(485, 'RN'), to_char(485, 'FMrn'), to_char(2.5::float8, '9'), to_char(1.005::float8, '9.99'), to_char(1234.5678::real, '9999.9999'), to_char('nan'::numeric, '999.9'), to_char(9223372036854775807, 'FM9,999,999,999,999,999,999');
> to_char:text | to_char:text | to_char:text | to_char:text | to_char:text | to_char:text | to_char:text
> "        CDLXXXV" | cdlxxxv | " 2" | " 1.00" | " 1234.57" | " NaN" | 9,223,372,036,854,775,807
select to_number('12,454.8-', '99G999D9S'), to_number('$1,234.56', 'L9,999.99'), to_number('-12.345', '99.99'), to_number('<12>', '99PR'), to_number(' 42', '999'), to_number('1234', '99');
> to_number:numeric | to_number:numeric | to_number:numeric | to_number:numeric | to_number:numeric | to_number:numeric
> -12454.8 | 1234.56 | -12.34 | -12 | 42 | 12
select pg_size_pretty(10239::int8), pg_size_pretty(10240::int8), pg_size_pretty(10485247::int8), pg_size_pretty(10485248::int8), pg_size_pretty(-123456789012.0), pg_size_pretty(1e25);
> pg_size_pretty:text | pg_size_pretty:text | pg_size_pretty:text | pg_size_pretty:text | pg_size_pretty:text | pg_size_pretty:text
> 10239 bytes | 10 kB | 10239 kB | 10 MB | -115 GB | 8881784197 PB
select to_number('abc', '999');
> ERROR 22P02: invalid input syntax for type numeric: " "
select to_date('05 Dec 2000', 'DD Mon YYYY'), to_date('20240305', 'YYYYMMDD'), to_date('2024/3/5', 'YYYY-MM-DD'), to_date('3-5-24', 'MM-DD-YY'), to_date('2024 65', 'YYYY DDD'), to_date('2006-42-4', 'IYYY-IW-ID'), to_date('March 5th, 2024', 'Month DDth, YYYY'), to_date('2024', 'YYYY-MM'), to_date('44 BC', 'YYYY BC');
> to_date:date | to_date:date | to_date:date | to_date:date | to_date:date | to_date:date | to_date:date | to_date:date | to_date:date
> 2000-12-05 | 2024-03-05 | 2024-03-05 | 2024-03-05 | 2024-03-05 | 2006-10-19 | 2024-03-05 | 2024-01-01 | 0044-01-01 BC
select to_timestamp('2024-03-05 02:07:09.12 PM', 'YYYY-MM-DD HH12:MI:SS.MS AM'), to_timestamp('2024-03-05T14:07 -05:30', 'YYYY-MM-DD"T"HH24:MI TZH:TZM'), to_timestamp('2000    JUN', 'YYYY MON');
> to_timestamp:timestamptz | to_timestamp:timestamptz | to_timestamp:timestamptz
> 2024-03-05 14:07:09.12+00 | 2024-03-05 19:37:00+00 | 2000-06-01 00:00:00+00
select to_date('2023-02-29', 'YYYY-MM-DD');
> ERROR 22008: date/time field value out of range: "2023-02-29"
select to_date('2023-xx-01', 'YYYY-MM-DD');
> ERROR 22007: invalid value "xx" for "MM"
select to_date('2023 Foo', 'YYYY Mon');
> ERROR 22007: invalid value "Foo" for "Mon"
select to_timestamp('13', 'HH');
> ERROR 22007: hour "13" is invalid for the 12-hour clock
