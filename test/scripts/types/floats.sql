-- Real and double precision: the shortest text that reads back, and errors in place of infinities.
\options types, message
select 0.1::float8 + 0.2, 1e15::float8, 1e14::float8, 123456789012345678::float8, 1e-4::float8, 1e-5::float8, 1.5e300::float8, '5e-324'::float8, '-0'::float8;
> ?column?:float8 | float8:float8 | float8:float8 | float8:float8 | float8:float8 | float8:float8 | float8:float8 | float8:float8 | float8:float8
> 0.30000000000000004 | 1e+15 | 100000000000000 | 1.2345678901234568e+17 | 0.0001 | 1e-05 | 1.5e+300 | 5e-324 | -0
select 0.1::real, 1e6::real, 999999::real, 1234567::real, 16777217::real, '3.4028235e38'::real, '1e-45'::real, 0.1::real::float8, 1.1::real * 1.1::real, 33554450::real;
> float4:float4 | float4:float4 | float4:float4 | float4:float4 | float4:float4 | float4:float4 | float4:float4 | float8:float8 | ?column?:float4 | float4:float4
> 0.1 | 1e+06 | 999999 | 1.234567e+06 | 1.6777216e+07 | 3.4028235e+38 | 1e-45 | 0.10000000149011612 | 1.21 | 3.3554448e+07
select 'nan'::float8, ' -Inf '::float8, 'infinity'::real, '.5'::float8, '5.'::float8, '1E+2'::float8, 'nan'::float8 / 0, 1 / 'inf'::float8;
> float8:float8 | float8:float8 | float4:float4 | float8:float8 | float8:float8 | float8:float8 | ?column?:float8 | ?column?:float8
> NaN | -Infinity | Infinity | 0.5 | 5 | 100 | NaN | 0
select 1e23::float8, 28038756061422968::float8, '1.7976931348623157e308'::float8, 2769494.25::real, 100000.5::real::numeric, 0::float8::numeric, 100::float8::numeric;
> float8:float8 | float8:float8 | float8:float8 | float4:float4 | numeric:numeric | numeric:numeric | numeric:numeric
> 9.999999999999999e+22 | 2.8038756061422968e+16 | 1.7976931348623157e+308 | 2.7694942e+06 | 100000 | 0 | 100
select '1e400'::float8;
> ERROR 22003: "1e400" is out of range for type double precision
select '1e-400'::float8;
> ERROR 22003: "1e-400" is out of range for type double precision
select '1e39'::real;
> ERROR 22003: "1e39" is out of range for type real
select '1e'::float8;
> ERROR 22P02: invalid input syntax for type double precision: "1e"
select ''::real;
> ERROR 22P02: invalid input syntax for type real: ""
select 1e308::float8 * 10;
> ERROR 22003: value out of range: overflow
select 1e-308::float8 * 1e-308::float8;
> ERROR 22003: value out of range: underflow
select 1e300::float8::real;
> ERROR 22003: value out of range: overflow
select 1::float8 / 0;
> ERROR 22012: division by zero
select 'nan'::float8 > 'inf', 'nan'::float8 = 'nan', '-0'::float8 = 0, 0.1::real = 0.1, 16777217 = 16777216::real;
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | f | f
select 0.1::float8::numeric, (1 / 3::float8)::numeric, 1e20::float8::numeric, 1.1::real::numeric, 1e-7::float8::numeric, 'inf'::float8::numeric;
> numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric | numeric:numeric
> 0.1 | 0.333333333333333 | 100000000000000000000 | 1.1 | 0.0000001 | Infinity
select round(2.5::float8), round(-3.5::float8), round(-0.2::float8), ceil(-0.5::float8), floor(-0.5::float8), trunc(1.9::float8), sign(-2::float8), round(5);
> round:float8 | round:float8 | round:float8 | ceil:float8 | floor:float8 | trunc:float8 | sign:float8 | round:float8
> 2 | -4 | -0 | -0 | -1 | 1 | -1 | 5
select sqrt(2), cbrt(8), |/ 16, exp(1), ln(10), log(1000), 2 ^ 10, power(10, -5), power(-2, 3), power(2, 0.5::float8), power(1::float8, 'nan'), pi(), degrees(pi()), radians(180);
> sqrt:float8 | cbrt:float8 | ?column?:float8 | exp:float8 | ln:float8 | log:float8 | ?column?:float8 | power:float8 | power:float8 | power:float8 | power:float8 | pi:float8 | degrees:float8 | radians:float8
> 1.4142135623730951 | 2 | 4 | 2.718281828459045 | 2.302585092994046 | 3 | 1024 | 1e-05 | -8 | 1.4142135623730951 | 1 | 3.141592653589793 | 180 | 3.141592653589793
select sin(1), cos(1), tan(0.5), cot(1), asin(1), atan2(1, 2), sinh(1), tanh(0.5), sind(30), cosd(60), cosd(90), tand(45), tand(90), sind(-210), asind(0.5), acosd(0.5), atand(1);
> sin:float8 | cos:float8 | tan:float8 | cot:float8 | asin:float8 | atan2:float8 | sinh:float8 | tanh:float8 | sind:float8 | cosd:float8 | cosd:float8 | tand:float8 | tand:float8 | sind:float8 | asind:float8 | acosd:float8 | atand:float8
> 0.8414709848078965 | 0.5403023058681398 | 0.5463024898437905 | 0.6420926159343306 | 1.5707963267948966 | 0.4636476090008061 | 1.1752011936438014 | 0.46211715726000974 | 0.5 | 0.5 | 0 | 1 | Infinity | 0.5 | 30 | 60 | 45
select sqrt(-1);
> ERROR 2201F: cannot take square root of a negative number
select ln(0);
> ERROR 2201E: cannot take logarithm of zero
select log(-1);
> ERROR 2201E: cannot take logarithm of a negative number
select asin(2);
> ERROR 22003: input is out of range
select 0 ^ -1;
> ERROR 2201F: zero raised to a negative power is undefined
select power(-1, 0.5::float8);
> ERROR 2201F: a negative number raised to a non-integer power yields a complex result
select exp(1000);
> ERROR 22003: value out of range: overflow
select width_bucket(5.35::float8, 0.024, 10.06, 5), width_bucket(-1::float8, 0, 10, 5), width_bucket(10::float8, 0, 10, 5), width_bucket(3::float8, 10, 0, 5), random() < 1;
> width_bucket:int4 | width_bucket:int4 | width_bucket:int4 | width_bucket:int4 | ?column?:bool
> 3 | 0 | 6 | 4 | t
set extra_float_digits = 0;
> SET
select 0.1::float8 + 0.2, 1 / 3::float8, 1234567::real, 1e15::float8;
> ?column?:float8 | ?column?:float8 | float4:float4 | float8:float8
> 0.3 | 0.333333333333333 | 1.23457e+06 | 1e+15
