-- JSON operators, constructors and aggregates.
\options types, message
select j -> 'a', j -> 'a' -> -1, j ->> 's', j ->> 'n', j -> 'n', j -> 'x', j -> 0, j #> '{a,1,b}', j #>> '{a,0}', j #>> '{}', json_extract_path_text(j, 'a', '1'), json_typeof(j -> 'a'), json_array_length(j -> 'a'), json_strip_nulls(j) from (values ('{"a": [1.50, {"b" :"]"}], "s": "x\"y", "n": null}'::json)) v(j);
> ?column?:json | ?column?:json | ?column?:text | ?column?:text | ?column?:json | ?column?:json | ?column?:json | ?column?:json | ?column?:text | ?column?:text | json_extract_path_text:text | json_typeof:text | json_array_length:int4 | json_strip_nulls:json
> [1.50, {"b" :"]"}] | {"b" :"]"} | x"y | NULL | null | NULL | NULL | "\"]\"" | 1.50 | {"a": [1.50, {"b" :"]"}], "s": "x\"y", "n": null} | {"b" :"]"} | array | 2 | {"a":[1.50,{"b":"]"}],"s":"x\"y"}
select j -> 'a', j ->> 's', j #> '{a,1}', j -> 's' -> 0, jsonb_typeof(j -> 'n'), jsonb_strip_nulls(j), jsonb_pretty(j), j ? 'n', j ?| array['x', 's'], j ?& array['x', 's'] from (values ('{"a": [1.50, {"b" :"]"}, [], {}], "s": "x\"y", "n": null}'::jsonb)) v(j);
> ?column?:jsonb | ?column?:text | ?column?:jsonb | ?column?:jsonb | jsonb_typeof:text | jsonb_strip_nulls:jsonb | jsonb_pretty:text | ?column?:bool | ?column?:bool | ?column?:bool
> [1.50, {"b": "]"}, [], {}] | x"y | {"b": "]"} | "\"x\\\"y\"" | null | {"a": [1.50, {"b": "]"}, [], {}], "s": "x\"y"} | "{\n    \"a\": [\n        1.50,\n        {\n            \"b\": \"]\"\n        },\n        [\n        ],\n        {\n        }\n    ],\n    \"n\": null,\n    \"s\": \"x\\\"y\"\n}" | t | t | f
select '{"a": {"b": 1, "c": 2}}'::jsonb @> '{"a": {"b": 1.0}}', '[1, [2]]'::jsonb @> '[2]', '[1, 2]'::jsonb @> '1', '{"a": [1]}'::jsonb @> '{"a": 1}', '{}'::jsonb <@ '{"a": 1}', '["a"]'::jsonb ? 'a';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | f | t | f | t | t
select '{"a": 1}'::jsonb || '{"a": 2, "b": 3}', '[1]'::jsonb || '2', '{}'::jsonb || '[[1]]', '{"a": 1, "b": 2}'::jsonb - 'a', '["a", 1]'::jsonb - 'a', '[1, 2]'::jsonb - -1, '{"a": 1, "b": 2}'::jsonb - array['a', 'b'], '{"a": [1, 2]}'::jsonb #- '{a,0}';
> ?column?:jsonb | ?column?:jsonb | ?column?:jsonb | ?column?:jsonb | ?column?:jsonb | ?column?:jsonb | ?column?:jsonb | ?column?:jsonb
> {"a": 2, "b": 3} | [1, 2] | [{}, [1]] | {"b": 2} | [1] | [1] | {} | {"a": [2]}
select jsonb_set('{"a": [1]}', '{a,0}', '2'), jsonb_set('{"a": [1]}', '{a,9}', '2'), jsonb_set('{}', '{a}', '1', false), jsonb_set('{}', '{a,b}', '1'), jsonb_insert('[1, 2]', '{1}', '"x"'), jsonb_insert('[1, 2]', '{-1}', '"x"', true);
> jsonb_set:jsonb | jsonb_set:jsonb | jsonb_set:jsonb | jsonb_set:jsonb | jsonb_insert:jsonb | jsonb_insert:jsonb
> {"a": [2]} | {"a": [1, 2]} | {} | {} | [1, "x", 2] | [1, 2, "x"]
select '1'::jsonb - 'a';
> ERROR 22023: cannot delete from scalar
select jsonb_set('[1]', '{a}', '1');
> ERROR 22P02: path element at position 1 is not an integer: "a"
select jsonb_array_length('{}');
> ERROR 22023: cannot get array length of a non-array
select to_json('a"'::text), to_json(1.50), to_json('nan'::float8), to_json(1e20::float8), to_jsonb(1e20::float8), to_json(timestamptz '2024-01-02 03:04:05.5'), to_json(timestamp '2024-01-02'), to_json(date '2024-01-02'), to_json('{{1,2},{3,NULL}}'::int[]), to_jsonb(row(1, 'a', true)), row_to_json(row(1, array[2]), true), array_to_json('{{1},{2}}'::int[], true);
> to_json:json | to_json:json | to_json:json | to_json:json | to_jsonb:jsonb | to_json:json | to_json:json | to_json:json | to_json:json | to_jsonb:jsonb | row_to_json:json | array_to_json:json
> "\"a\\\"\"" | 1.50 | "\"NaN\"" | 1e+20 | 100000000000000000000 | "\"2024-01-02T03:04:05.5+00:00\"" | "\"2024-01-02T00:00:00\"" | "\"2024-01-02\"" | [[1,2],[3,null]] | {"f1": 1, "f2": "a", "f3": true} | "{\"f1\":1,\n \"f2\":[2]}" | "[[1],\n [2]]"
select json_build_object('a', 1, 2, null, 'c', '{"x":1}'::json), jsonb_build_object('b', array[1], 'a', 'x'), json_build_array(1, 'a', null), jsonb_build_array(), json_object('{a,1,b,NULL}'), jsonb_object('{a}', '{1}');
> json_build_object:json | jsonb_build_object:jsonb | json_build_array:json | jsonb_build_array:jsonb | json_object:json | jsonb_object:jsonb
> {"a" : 1, "2" : null, "c" : {"x":1}} | {"a": "x", "b": [1]} | [1, "a", null] | [] | {"a" : "1", "b" : null} | {"a": "1"}
select json_build_object('a');
> ERROR 22023: argument list must have even number of elements
select json_build_object(null, 1);
> ERROR 22023: argument 1 cannot be null
select * from json_each('{"b": [1], "a": "x"}');
> key:text | value:json
> a | "\"x\""
> b | [1]
select * from jsonb_each_text('{"b": null, "a": "x"}');
> key:text | value:text
> a | x
> b | NULL
select * from jsonb_array_elements('[1, "a"]');
> value:jsonb
> "\"a\""
> 1
select e ->> 'a', value from jsonb_array_elements('[{"a": 1}]') e;
> ?column?:text | value:jsonb
> 1 | {"a": 1}
select json_array_elements_text('[1, "a", null]'), jsonb_object_keys('{"b": 1, "a": 2}');
> json_array_elements_text:text | jsonb_object_keys:text
> 1 | a
> NULL | NULL
> a | b
select jsonb_array_elements('{}');
> ERROR 22023: cannot extract elements from an object
select json_agg(n order by n), jsonb_agg(s order by n), json_agg(v order by n), json_object_agg(n, s order by n), jsonb_object_agg(n, s) from (values (1, 'a'), (2, null)) v(n, s);
> json_agg:json | jsonb_agg:jsonb | json_agg:json | json_object_agg:json | jsonb_object_agg:jsonb
> [1, 2] | ["a", null] | "[{\"n\":1,\"s\":\"a\"}, \n {\"n\":2,\"s\":null}]" | { "1" : "a", "2" : null } | {"1": "a", "2": null}
