-- Array functions and operators.
\options types, message
select array[1] || 2, 0 || array[1], array[1] || array[2.5], array[1] || '{2}', array[1] || null, array_append(null, 1), '{{1,2}}'::int[] || array[3, 4], '[0:0]={1}'::int[] || 2, array['a'] || 'b'::text, array_cat('{}'::int[], null);
> ?column?:1007 | ?column?:1007 | ?column?:1231 | ?column?:1007 | ?column?:1007 | array_append:1007 | ?column?:1007 | ?column?:1007 | ?column?:1009 | array_cat:1007
> {1,2} | {0,1} | {1,2.5} | {1,2} | {1} | {1} | {{1,2},{3,4}} | [0:1]={1,2} | {a,b} | {}
select '{{1,2}}'::int[] || array[3];
> ERROR 2202E: cannot concatenate incompatible arrays
select array[1, 2] @> array[2], array[1] <@ '{1,2}', array[1, null] && array[null, 2], array[1.0] @> array[1.00], array[1] @> '{}';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | f | t | t
select array_length(a, 1), array_length(a, 2), array_lower(a, 1), array_upper(a, 1), array_ndims(a), array_dims(a), cardinality(a) from (values ('{}'::int[]), ('[2:3][1:1]={{1},{2}}')) v(a);
> array_length:int4 | array_length:int4 | array_lower:int4 | array_upper:int4 | array_ndims:int4 | array_dims:text | cardinality:int4
> 2 | 1 | 2 | 3 | 2 | [2:3][1:1] | 2
> NULL | NULL | NULL | NULL | NULL | NULL | 0
select array_position(array['a', 'b', null], null), array_position(array[1, 2, 1], 1, 2), array_positions(array[1, 2, 1], 1), array_remove(array[1, null, 1], 1), array_remove(array[null::int], null), array_replace(array[1, 2], 2, null), array_fill(7, array[2, 1]), trim_array(array[1, 2, 3], 1);
> array_position:int4 | array_position:int4 | array_positions:1007 | array_remove:1007 | array_remove:1007 | array_replace:1007 | array_fill:1007 | trim_array:1007
> 3 | 3 | {1,3} | {NULL} | {} | {1,NULL} | {{7},{7}} | {1,2}
select array_to_string(array[1, null, 3], ','), array_to_string(array[1, null], ',', '*'), string_to_array('a,b,,c', ',', ''), string_to_array('ab', null), string_to_array('', ','), string_to_array('ab', '');
> array_to_string:text | array_to_string:text | string_to_array:1009 | string_to_array:1009 | string_to_array:1009 | string_to_array:1009
> 1,3 | 1,* | {a,b,NULL,c} | {a,b} | {} | {ab}
select unnest('{{1,2},{3,NULL}}'::int[]), generate_subscripts('[0:1]={a,b}'::text[], 1), string_to_table('a,b', ',');
> unnest:int4 | generate_subscripts:int4 | string_to_table:text
> 1 | 0 | a
> 2 | 1 | b
> 3 | NULL | NULL
> NULL | NULL | NULL
select cardinality('{1}');
> ERROR 42804: could not determine polymorphic type because input has type unknown
