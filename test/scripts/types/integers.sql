-- Integers: ranges, input, and the types of results.
\options types, message
select ' 12 '::int, '+5'::int2, '-0'::int8, '-9223372036854775808'::int8, '0000000000000000000000012'::int8, '-1'::oid;
> int4:int4 | int2:int2 | int8:int8 | int8:int8 | int8:int8 | oid:oid
> 12 | 5 | 0 | -9223372036854775808 | 12 | 4294967295
select '32768'::int2;
> ERROR 22003: value "32768" is out of range for type smallint
select '2147483648'::int;
> ERROR 22003: value "2147483648" is out of range for type integer
select '9223372036854775808'::int8;
> ERROR 22003: value "9223372036854775808" is out of range for type bigint
select ''::int;
> ERROR 22P02: invalid input syntax for type integer: ""
select '1.0'::int8;
> ERROR 22P02: invalid input syntax for type bigint: "1.0"
select '-'::int;
> ERROR 22P02: invalid input syntax for type integer: "-"
select 1::int2 + 1::int2, 1::int2 * 1, 1 - 1::int8, 1::int2 / 1::int8, 5::int2 % 3, 1 + 1.0, 1::real + 1, 1::real * 1::real, 1::real + 1.0, 1 + '2';
> ?column?:int2 | ?column?:int4 | ?column?:int8 | ?column?:int8 | ?column?:int4 | ?column?:numeric | ?column?:float8 | ?column?:float4 | ?column?:float8 | ?column?:int4
> 2 | 1 | 0 | 1 | 2 | 2.0 | 2 | 1 | 2 | 3
select 7 / 2, -7 / 2, -7 % 2, 7 % -2, 0 * -1, -1 / 2, -4 % 2, (-2147483648) % -1, @ -3, abs(-3::int8);
> ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | abs:int8
> 3 | -3 | -1 | 1 | 0 | 0 | 0 | 0 | 3 | 3
select 9007199254740991 + 2, 9007199254740993 - 2, 3037000499::int8 * 3037000499, 9223372036854775807 / 10, 9223372036854775807 % 10;
> ?column?:int8 | ?column?:int8 | ?column?:int8 | ?column?:int8 | ?column?:int8
> 9007199254740993 | 9007199254740991 | 9223372030926249001 | 922337203685477580 | 7
select 32767::int2 + 1::int2;
> ERROR 22003: smallint out of range
select 2147483647 + 1;
> ERROR 22003: integer out of range
select 65536 * 65536;
> ERROR 22003: integer out of range
select (-2147483647 - 1) / -1;
> ERROR 22003: integer out of range
select 9223372036854775807 + 1;
> ERROR 22003: bigint out of range
select -(-9223372036854775807 - 1);
> ERROR 22003: bigint out of range
select abs(-9223372036854775807 - 1);
> ERROR 22003: bigint out of range
select 1 / 0;
> ERROR 22012: division by zero
select 1::int8 % 0;
> ERROR 22012: division by zero
select 12 & 10, 12 | 10, 12 # 10, ~12, 1 << 31, 1 << 33, -8 >> 1, 1::int8 << 63, 1::int2 << 15, gcd(12, -18), lcm(4, 6), lcm(0, 0);
> ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int4 | ?column?:int8 | ?column?:int2 | gcd:int4 | lcm:int4 | lcm:int4
> 8 | 14 | 6 | -13 | -2147483648 | 2 | -4 | -9223372036854775808 | -32768 | 6 | 12 | 0
select 2.5::int, (-2.5)::int, 2.5::float8::int, 3.5::float8::int, (-0.4)::float8::int, 1e18::float8::int8, true::int, 2::bool, 4294967295::oid::int;
> int4:int4 | int4:int4 | int4:int4 | int4:int4 | int4:int4 | int8:int8 | int4:int4 | bool:bool | int4:int4
> 3 | -3 | 2 | 4 | 0 | 1000000000000000000 | 1 | t | -1
select 9223372036854775807::float8::int8;
> ERROR 22003: bigint out of range
select 'NaN'::float8::int;
> ERROR 22003: integer out of range
select 'NaN'::numeric::int;
> ERROR 0A000: cannot convert NaN to integer
select 40000::int2;
> ERROR 22003: smallint out of range
select 't'::bool, ' YES '::bool, 'of'::bool, 'n'::bool, '1'::bool, true::text, true || 'x';
> bool:bool | bool:bool | bool:bool | bool:bool | bool:bool | text:text | ?column?:text
> t | t | f | f | t | true | truex
select 'o'::bool;
> ERROR 22P02: invalid input syntax for type boolean: "o"
select 1 + true;
> ERROR 42883: operator does not exist: integer + boolean
select '1' + '2';
> ERROR 42725: operator is not unique: unknown + unknown
select - 'a'::text;
> ERROR 42883: operator does not exist: - text
select abs(1, 2);
> ERROR 42883: function abs(integer, integer) does not exist
