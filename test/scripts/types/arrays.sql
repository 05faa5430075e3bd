-- Arrays and records: text forms, construction, subscripts and order.
\options types, message
select '{1, 2 ,NULL}'::int[], '{}'::int[], '{{1,2},{3,4}}'::int8[], '[0:1]={a,b}'::text[], '{"a b","",null,"NULL","q\"\\", x y ,\,}'::text[], '{1.255}'::numeric(4, 2)[], '{"2024-01-01 10:00"}'::timestamp[];
> int4:1007 | int4:1007 | int8:1016 | text:1009 | text:1009 | numeric:1231 | timestamp:1115
> {1,2,NULL} | {} | {{1,2},{3,4}} | [0:1]={a,b} | {"a b","",NULL,"NULL","q\"\\","x y",","} | {1.26} | {"2024-01-01 10:00:00"}
select '{1,2'::int[];
> ERROR 22P02: malformed array literal: "{1,2"
select '{{1},{2,3}}'::int[];
> ERROR 22P02: malformed array literal: "{{1},{2,3}}"
select '{1,{2}}'::int[];
> ERROR 22P02: malformed array literal: "{1,{2}}"
select '{1,,2}'::int[];
> ERROR 22P02: malformed array literal: "{1,,2}"
select '{{}}'::int[];
> ERROR 22P02: malformed array literal: "{{}}"
select '1,2'::int[];
> ERROR 22P02: malformed array literal: "1,2"
select '[1:3]={1,2}'::int[];
> ERROR 22P02: malformed array literal: "[1:3]={1,2}"
select '{x}'::int[];
> ERROR 22P02: invalid input syntax for type integer: "x"
select array[1, 2.5], array['a', null], array[array[1, 2], array[3, 4]], array[1, 2]::text[], array['1']::int[], array[1.5]::int[], array[]::int[], array['\x01'::bytea];
> array:1231 | array:1009 | array:1007 | array:1009 | array:1007 | array:1007 | array:1007 | array:1001
> {1,2.5} | {a,NULL} | {{1,2},{3,4}} | {1,2} | {1} | {2} | {} | {"\\x01"}
select array[array[1], array[2, 3]];
> ERROR 2202E: multidimensional arrays must have array expressions with matching dimensions
select array[1, true];
> ERROR 42804: ARRAY types integer and boolean cannot be matched
select (array[1, 2, 3])[2], (array[1, 2, 3])[4], (array[1, 2, 3])[2:], (array[1, 2, 3])[:1], (array[1, 2, 3])[3:2], ('{{1,2},{3,4}}'::int[])[2][1], ('{{1,2},{3,4}}'::int[])[1], ('{{1,2},{3,4}}'::int[])[1:2][2:2];
> array:int4 | array:int4 | array:1007 | array:1007 | array:1007 | int4:int4 | int4:int4 | int4:1007
> 2 | NULL | {2,3} | {1} | {} | 3 | NULL | {{2},{4}}
select array[1, 2] < array[1, 2, 0], array[1, null] > array[1, 2], array[1.0] = array[1.00], '[0:0]={1}'::int[] = '{1}';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | f
select row(1, 'a b', null, '', 'q"\', array[1, 2], row(true)), array[row(1, 'x')], row(1, 2)::text;
> row:2249 | array:2287 | row:text
> (1,"a b",,"","q""\\","{1,2}","(t)") | {"(1,x)"} | (1,2)
select greatest(1, 2.5, null), least('b', 'a'), greatest(null::int, null), least(date '2024-01-01', timestamp '2024-01-02'), num_nulls(1, null), pg_typeof(1.0)::text, pg_typeof(array[now()])::text;
> greatest:numeric | least:text | greatest:int4 | least:timestamp | num_nulls:int4 | pg_typeof:text | pg_typeof:text
> 2.5 | a | NULL | 2024-01-01 00:00:00 | 1 | numeric | timestamp with time zone[]
select greatest(1, 'a'::text);
> ERROR 42804: GREATEST types integer and text cannot be matched
