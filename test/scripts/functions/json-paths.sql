\options message
select '$.a[*] ? (@.b > 1 && (@.c like_regex "^x" flag "i" || !exists(@.d))).e'::jsonpath;
> "$.\"a\"[*]?(@.\"b\" > 1 && (@.\"c\" like_regex \"^x\" flag \"i\" || !(exists (@.\"d\")))).\"e\""
select p::jsonpath from (values ('lax $'), ('strict $."a b".*[1, 2 to last - 1]'), ('$.a + 2 * -$.b'), ('(1 + 2) * 3 - - 4'), ('$.**{2 to last}.**.**{1}'), ('$v starts with "\u00e9\n"'), ('($.a == null) is unknown'), ('$.a.type().size'), ('1.50 <> .5e1')) v (p);
> $
> $."a".type()."size"
> $.**{2 to last}.**.**{1}
> ($"v" starts with "é\n")
> ($."a" + 2 * -$."b")
> ($."a" == null) is unknown
> ((1 + 2) * 3 - -4)
> (1.50 != 5)
> strict $."a b".*[1,2 to last - 1]
create table doc (id int, body jsonb, path jsonpath);
> CREATE TABLE
insert into doc values (1, '{"a": [{"b": 1, "c": "x"}, {"b": 2.5, "c": "Xy"}, {"b": "3"}], "n": null, "deep": [[1, 2], [3]]}', '$.a.b');
> INSERT 0 1
select jsonb_path_query(body, path) from doc;
> "\"3\""
> 1
> 2.5
select p, jsonb_path_query_array(body, p::jsonpath, '{"min": 2}') from doc, (values ('$.a[last].b'), ('$.a[0 to 1, 9].c'), ('$.a ? (@.b >= $min).c'), ('$.a ? ((@.b > 1) is unknown)'), ('$.a.c ? (@ like_regex "^x" flag "i")'), ('$.a.c ? (@ starts with "X")'), ('$.*.type()'), ('$.a.size() * 2 % 4'), ('$.n.size()'), ('$.n[0]'), ('$.missing'), ('$.deep[*]'), ('$.deep ? (@ > 2)'), ('strict $.**.b'), ('$.**{2}'), ('$.deep.**{last}'), ('-$.deep[0]'), ('$.a.b.double().ceiling()'), ('$.a[1].b.floor() / 4'), ('$.n == null'), ('$.n != 1'), ('$.a.b == 1'), ('strict $.a[*].b == 1'), ('exists($.a.z) || $.a == 1'), ('$.a ? (!exists(@.c))')) v (p);
> "exists($.a.z) || $.a == 1" | [null]
> $.**{2} | [{"b": 1, "c": "x"}, {"b": 2.5, "c": "Xy"}, {"b": "3"}, [1, 2], [3]]
> $.*.type() | ["array", "null", "array"]
> $.a ? (!exists(@.c)) | [{"b": "3"}]
> $.a ? ((@.b > 1) is unknown) | [{"b": "3"}]
> $.a ? (@.b >= $min).c | ["Xy"]
> $.a.b == 1 | [true]
> $.a.b.double().ceiling() | [1, 3, 3]
> $.a.c ? (@ like_regex "^x" flag "i") | ["x", "Xy"]
> $.a.c ? (@ starts with "X") | ["Xy"]
> $.a.size() * 2 % 4 | [2]
> $.a[0 to 1, 9].c | ["x", "Xy"]
> $.a[1].b.floor() / 4 | [0.50000000000000000000]
> $.a[last].b | ["3"]
> $.deep ? (@ > 2) | [[3]]
> $.deep.**{last} | [1, 2, 3]
> $.deep[*] | [[1, 2], [3]]
> $.missing | []
> $.n != 1 | [true]
> $.n == null | [true]
> $.n.size() | [1]
> $.n[0] | [null]
> -$.deep[0] | [-1, -2]
> strict $.**.b | [1, 2.5, "3"]
> strict $.a[*].b == 1 | [null]
select body @? '$.a ? (@.b == 1)', body @? 'strict $.z', body @@ '$.a.size() > 2', body @@ '$.a', jsonb_path_match(body, 'exists($.n)'), jsonb_path_exists(body, '$.z'), jsonb_path_query_first(body, '$.a.c'), jsonb_path_query_first(body, '$.z') from doc;
> t | NULL | t | NULL | t | f | "\"x\"" | NULL
select jsonb_path_query_array(body, 'strict $.a[*].c', silent => true) from doc;
> ["x", "Xy"]
select jsonb_path_query_array(body, 'strict $.a[*].c') from doc;
> ERROR 2203A: JSON object does not contain key "c"
select jsonb_path_query(body, 'strict $.a.b') from doc;
> ERROR 2203A: jsonpath member accessor can only be applied to an object
select jsonb_path_query(body, 'strict $.a[3]') from doc;
> ERROR 22033: jsonpath array subscript is out of bounds
select jsonb_path_query(body, 'strict $.n[*]') from doc;
> ERROR 22039: jsonpath wildcard array accessor can only be applied to an array
select jsonb_path_query(body, '$.a.b + 1') from doc;
> ERROR 22038: left operand of jsonpath operator + is not a single numeric value
select jsonb_path_query(body, '$.a.c.abs()') from doc;
> ERROR 22036: jsonpath item method .abs() can only be applied to a numeric value
select jsonb_path_query(body, '$.a[0].b / 0') from doc;
> ERROR 22012: division by zero
select jsonb_path_query(body, '$.a[$x]', '{}', true) from doc;
> ERROR 42704: could not find jsonpath variable "x"
select jsonb_path_query(body, '$', '1') from doc;
> ERROR 22023: "vars" argument is not an object
select jsonb_path_match(body, '$.a') from doc;
> ERROR 22038: single boolean result is expected
select ''::jsonpath;
> ERROR 22P02: invalid input syntax for type jsonpath: ""
select '@.a'::jsonpath;
> ERROR 42601: @ is not allowed in root expressions
select 'last'::jsonpath;
> ERROR 42601: LAST is allowed only in array subscripts
\options
select '$.a ? (1)'::jsonpath;
> ERROR 42601
select '$.a['::jsonpath;
> ERROR 42601
[own] select '$.datetime()'::jsonpath;
> ERROR 0A000
