-- Exact numbers, with the scales that PostgreSQL gives to results.
\options types, message
select '1.50'::numeric, ' -.5 '::numeric, '5.'::numeric, '1e3'::numeric, '1.50e-3'::numeric, '-0.00'::numeric, 'NaN'::numeric, '-inf'::numeric, '123456789012345678901234567890.123'::numeric;
> numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric
> 1.50 | -0.5 | 5 | 1000 | 0.00150 | 0.00 | NaN | -Infinity | 123456789012345678901234567890.123
select '.'::numeric;
> ERROR 22P02: invalid input syntax for type numeric: "."
select '1.2.3'::numeric;
> ERROR 22P02: invalid input syntax for type numeric: "1.2.3"
select '1e1000000'::numeric;
> ERROR 22003: value overflows numeric format
select 1.005::numeric(5, 2), (-1.005)::numeric(5, 2), 1::numeric(5, 2), 1250::numeric(3, -2), 0.00123::numeric(3, 5), 'nan'::numeric(3);
> numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric
> 1.01 | -1.01 | 1.00 | 1300 | 0.00123 | NaN
select 999.995::numeric(5, 2);
> ERROR 22003: numeric field overflow
select 'inf'::numeric(5, 2);
> ERROR 22003: numeric field overflow
select 1::numeric(1001);
> ERROR 22023: NUMERIC precision 1001 must be between 1 and 1000
select 1.5 + 1.25, 1.50 - 1.5, 1.5 * 1.25, 7.5 % 2, -7.5 % 2, div(7.5, 2), 1.5 = 1.50;
> ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | div:numeric | ?column?:bool
> 2.75 | 0.00 | 1.875 | 1.5 | -1.5 | 3 | t
select 1 / 3.0, 10 / 4.0, 1.0 / 1, 100000 / 3.0, 0.0001 / 3, 0 / 7.0, 2 / 3.00000000000000000000000, 1e20 / 3, 1 / 1e20, 9999 / 10000.0, -2 / 3.0;
> ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric
> 0.33333333333333333333 | 2.5000000000000000 | 1.00000000000000000000 | 33333.333333333333 | 0.000033333333333333333333 | 0.00000000000000000000 | 0.66666666666666666666667 | 33333333333333333333 | 0.0000000000000000000100000000000000000000 | 0.99990000000000000000 | -0.66666666666666666667
select 1.0 / 0;
> ERROR 22012: division by zero
select 'inf'::numeric - 'inf', 'inf'::numeric * 0, 'inf'::numeric * -1, 1 / 'inf'::numeric, 'inf'::numeric / 'inf', 5 % 'inf'::numeric, 'nan'::numeric / 0, 'nan'::numeric > 'inf';
> ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:bool
> NaN | NaN | -Infinity | 0 | NaN | 5 | NaN | t
select round(2.345, 2), round(-2.5), round(1234.5, -2), round(1.5, 3), round(5, 1), trunc(-2.789, 1), trunc(1299, -2), ceil(-1.5), floor(-1.5), ceil(1.0), sign(-0.1), abs(-1.50);
> round:numeric | round:numeric | round:numeric | round:numeric | round:numeric | trunc:numeric | trunc:numeric | ceil:numeric | floor:numeric | ceil:numeric | sign:numeric | abs:numeric
> 2.35 | -3 | 1200 | 1.500 | 5.0 | -2.7 | 1200 | -1 | -2 | 1 | -1 | 1.50
select scale(1.500), min_scale(1.500), trim_scale(1.500), trim_scale(100.00), gcd(1.5, 2.25), lcm(1.5, 2.25), factorial(0), factorial(25), width_bucket(5.35, 0.024, 10.06, 5);
> scale:int4 | min_scale:int4 | trim_scale:numeric | trim_scale:numeric | gcd:numeric | lcm:numeric | factorial:numeric | factorial:numeric | width_bucket:int4
> 3 | 1 | 1.5 | 100 | 0.75 | 4.50 | 1 | 15511210043330985984000000 | 3
select sqrt(2.0), sqrt(0.0), sqrt(1e10), sqrt(0.0001), sqrt(12345678.9), sqrt(1e50);
> sqrt:numeric | sqrt:numeric | sqrt:numeric | sqrt:numeric | sqrt:numeric | sqrt:numeric
> 1.414213562373095 | 0.000000000000000 | 100000.00000000000 | 0.01000000000000000 | 3513.6418286444622 | 10000000000000000000000000
select exp(1.0), exp(0.0), exp(-10.5), exp(50.0), exp('-inf'::numeric);
> exp:numeric | exp:numeric | exp:numeric | exp:numeric | exp:numeric
> 2.7182818284590452 | 1.0000000000000000 | 0.00002753644934974716 | 5184705528587072464087.5 | 0
select ln(2.0), ln(1.0), ln(1.0001), ln(0.5), ln(1e100), ln(0.95), log(100.0), log(2.0), log(2, 64), log(1.001, 5), log(0.001);
> ln:numeric | ln:numeric | ln:numeric | ln:numeric | ln:numeric | ln:numeric | log:numeric | log:numeric | log:numeric | log:numeric | log:numeric
> 0.6931471805599453 | 0.0000000000000000 | 0.00009999500033330834 | -0.6931471805599453 | 230.25850929940457 | -0.051293294387550533 | 2.0000000000000000 | 0.3010299956639812 | 6.0000000000000000 | 1610.2424973375089 | -3.0000000000000000
select 2.0 ^ 10, 1.1 ^ 100, 2 ^ -2.0, 2 ^ 0.5, 10.0 ^ 20, 0.0 ^ 0, 0.0 ^ 2.5, (-2.0) ^ 3, 1234.5 ^ 3.21, 0.5 ^ 200, 0.001 ^ 1.5, 'inf'::numeric ^ -1, 2 ^ 'inf'::numeric, 'nan'::numeric ^ 0;
> ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric | ?column?:numeric
> 1024.0000000000000000 | 13780.6123398222701841 | 0.2500000000000000 | 1.4142135623730950 | 100000000000000000000.0000000000000000 | 1.0000000000000000 | 0.0000000000000000 | -8.0000000000000000 | 8388540634.2094479 | 0.0000000000000000 | 0.00003162277660168379 | 0 | Infinity | 1
select 10.0 ^ 1000000;
> ERROR 22003: value overflows numeric format
select (-2.0) ^ 0.5;
> ERROR 2201F: a negative number raised to a non-integer power yields a complex result
select log(1, 5.0);
> ERROR 22012: division by zero
