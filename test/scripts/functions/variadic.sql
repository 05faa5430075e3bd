create table doc (body jsonb check (jsonb_extract_path_text(body, variadic array['a'::text, 'b'::text]) <> ''), n int);
> CREATE TABLE
insert into doc values ('{"a": {"b": "x"}}', 1), ('{}', 2);
> INSERT 0 2
insert into doc values ('{"a": {"b": ""}}', 3);
> ERROR 23514
select concat_ws('-', variadic array[n, null, 7]), format('%s/%s', variadic '{p,q}'::text[]) from doc;
> 1-7 | p/q
> 2-7 | p/q
select concat(variadic 1);
> ERROR 42804
select lower(variadic array['A']);
> ERROR 42883
[types] select array(select array[n, n * 2] from doc order by n), array(select array[n] from doc where false);
> array:1007 | array:1007
> {{1,2},{2,4}} | {}
select array(select array[d.n, e.n] from doc e order by e.n) from doc d;
> {{1,1},{1,2}}
> {{2,1},{2,2}}
select array(select array_fill(0, array[n]) from doc);
> ERROR 2202E
