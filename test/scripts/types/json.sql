-- json keeps its text; jsonb is canonical and ordered.
\options types, message
select ' {"b": 1, "a":[1e2, 1.50], "b": 2} '::json, ' {"bb": 1, "c":[1e2, 1.50, -0], "bb": "\u00e9\n\/", "__proto__": {}} '::jsonb, '123456789012345678901234567890'::jsonb, '"\ud83d\ude00"'::jsonb, '"\u0000"'::json;
> json:json | jsonb:jsonb | jsonb:jsonb | jsonb:jsonb | json:json
> " {\"b\": 1, \"a\":[1e2, 1.50], \"b\": 2} " | {"c": [100, 1.50, 0], "bb": "é\n/", "__proto__": {}} | 123456789012345678901234567890 | "\"😀\"" | "\"\\u0000\""
select '{"a": }'::json;
> ERROR 22P02: invalid input syntax for type json
select ''::jsonb;
> ERROR 22P02: invalid input syntax for type json
select '01'::jsonb;
> ERROR 22P02: invalid input syntax for type json
select '"\u0000"'::jsonb;
> ERROR 22P05: unsupported Unicode escape sequence
select '"\ud83d"'::jsonb;
> ERROR 22P02: invalid input syntax for type json
select '{"a": 1.0}'::jsonb = '{"a": 1.00}', '[]'::jsonb < 'null', '"z"'::jsonb < '0', '9'::jsonb < 'false', 'true'::jsonb < '[0]', '[9]'::jsonb < '[0, 0]', '[0]'::jsonb < '{}', '{"aa": 1, "c": 1}'::jsonb > '{"b": 1, "d": 1}';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | t | t | t | t | t
select '1'::json = '1'::json;
> ERROR 42883: operator does not exist: json = json
select '1.5'::jsonb::int, '1.50'::jsonb::numeric, '2'::jsonb::float8, 'true'::jsonb::bool, '{"b":1,"a":2}'::json::jsonb, '"a"'::jsonb::text;
> int4:int4 | numeric:numeric | float8:float8 | bool:bool | jsonb:jsonb | text:text
> 2 | 1.50 | 2 | t | {"a": 2, "b": 1} | "\"a\""
select '"1"'::jsonb::int;
> ERROR 22023: cannot cast jsonb string to type integer
