-- Regular expressions and SIMILAR TO.
\options types, message
select 'abc' ~ '^a.c$', 'ABC' ~* '^[a-c]+$', 'abc' !~ 'd', E'a\nb' ~ 'a.b', E'a\nb' ~ '^b', E'a\nb' ~ '(?n)^b', 'a b' ~ '\mb\M', 'ab' ~ '\yb', 'a1' ~ '^[[:alpha:]]\d$', 'a]' ~ '^[]a]+$', 'a-' ~ '^[\w-]+$', 'a.' ~ '***=a.', 'a{' ~ 'a{', 'É' ~* 'é', 'ab' ~ '(?x) a b # c', 'ab' ~ '(?<=a)b', '' ~ '';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | t | t | f | t | t | f | t | t | t | t | t | f | t | t | t
select 'a' ~ '(';
> ERROR 2201B: invalid regular expression: parentheses () not balanced
select 'a' ~ 'a)';
> ERROR 2201B: invalid regular expression: parentheses () not balanced
select 'a' ~ '[a';
> ERROR 2201B: invalid regular expression: brackets [] not balanced
select 'a' ~ '^*a';
> ERROR 2201B: invalid regular expression: quantifier operand invalid
select 'a' ~ '*a';
> ERROR 2201B: invalid regular expression: quantifier operand invalid
select 'a' ~ '\q';
> ERROR 2201B: invalid regular expression: invalid escape \ sequence
select 'a' ~ 'a{2,1}';
> ERROR 2201B: invalid regular expression: invalid repetition count(s)
select substring('foobar' from 'o.b'), substring('foobar' from 'o(.)b'), substring('abcd' from 'a|ab|abc'), substring('<a><b>' from '<.*?>'), substring('a' from 'b'), substring('foobar' similar '%#"o_b#"%' escape '#');
> substring:text | substring:text | substring:text | substring:text | substring:text | substring:text
> oob | o | abc | <a> | NULL | oob
select regexp_match('foobarbaz', '(bar)(x)?(baz)'), regexp_match('abc', 'B', 'i'), regexp_match('abc', 'x'), regexp_like('abc', 'B', 'i'), regexp_count('ababab', 'ab', 2), regexp_substr('a1b22', '\d+', 1, 2), regexp_instr('😀a1b22', '\d+', 1, 2, 1);
> regexp_match:1009 | regexp_match:1009 | regexp_match:1009 | regexp_like:bool | regexp_count:int4 | regexp_substr:text | regexp_instr:int4
> {bar,NULL,baz} | {b} | NULL | t | 2 | 22 | 7
select regexp_replace('a1b2', '\d', 'X'), regexp_replace('a1b2', '(\d)', '[\1\&\\$1]', 'g'), regexp_replace('abc', 'x*', '-', 'g'), regexp_replace('abc', 'b*', '-', 'g'), regexp_replace('aaa', '^a', 'b', 'g'), regexp_replace('a a a', 'a', 'X', 2, 2);
> regexp_replace:text | regexp_replace:text | regexp_replace:text | regexp_replace:text | regexp_replace:text | regexp_replace:text
> aXb2 | a[11\$1]b[22\$1] | -a-b-c- | -a--c- | baa | a a X
select regexp_split_to_array('a  b c', '\s+'), regexp_split_to_array('a😀c', ''), regexp_split_to_array(',a,', ','), regexp_split_to_array('a b', '\s*');
> regexp_split_to_array:1009 | regexp_split_to_array:1009 | regexp_split_to_array:1009 | regexp_split_to_array:1009
> {a,b,c} | {a,😀,c} | {"",a,""} | {a,b}
select regexp_match('a', 'a', 'g');
> ERROR 22023: regexp_match() does not support the "global" option
select regexp_replace('a', 'a', 'b', 'z');
> ERROR 22023: invalid regular expression option: "z"
select 'abc' similar to 'a%', 'abc' similar to 'a', 'abc' similar to '(a|b)_c', 'a.c' similar to 'a.c', 'abc' similar to 'a.c', 'a_' similar to '[a_]+', 'a%' similar to 'a\%';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | f | t | t | f | t | t
select regexp_matches('a1b2', '([a-z])(\d)', 'g');
> regexp_matches:1009
> {a,1}
> {b,2}
select regexp_split_to_table('a b', ' ');
> regexp_split_to_table:text
> a
> b
[own] select 'aa' ~ '(a)\1';
> ERROR 0A000: a back reference in a regular expression is not supported
[own] select 'aa' ~ 'a(?=a)';
> ERROR 0A000: lookahead in a regular expression is not supported
