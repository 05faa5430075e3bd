-- String functions and LIKE.
\options types, message
select 'a' || 1, 1.50 || 'a', 'a' || null, 'a'::varchar || 'b'::varchar, concat(1, null, 'a', true), concat_ws('-', 1, null, 2), concat_ws(null, 1);
> ?column?:text | ?column?:text | ?column?:text | ?column?:text | concat:text | concat_ws:text | concat_ws:text
> a1 | 1.50a | NULL | ab | 1at | 1-2 | NULL
select 1 || 2;
> ERROR 42883: operator does not exist: integer || integer
select length('é😀'), octet_length('é😀'), bit_length('a'), upper('éa'), lower('ÉA'), initcap('hi THOMAS o''neil 1st'), reverse('a😀b'), ascii('😀'), ascii(''), chr(233), to_hex(-1), to_hex(255::int8);
> length:int4 | octet_length:int4 | bit_length:int4 | upper:text | lower:text | initcap:text | reverse:text | ascii:int4 | ascii:int4 | chr:text | to_hex:text | to_hex:text
> 2 | 6 | 8 | éA | Éa | Hi Thomas O'Neil 1st | b😀a | 128512 | 0 | é | ffffffff | ff
select substring('a😀cde' from 2 for 2), substr('abc', 0, 2), substr('abc', -5), substr('abc', 5), substring('abc' for 2), left('abc', -1), left('abc', 5), right('abc', -1), right('abc', 0), position('c' in 'a😀c'), strpos('a', ''), overlay('abcdef' placing 'XY' from 2 for 3), overlay('abc' placing 'X' from 2);
> substring:text | substr:text | substr:text | substr:text | substring:text | left:text | left:text | right:text | right:text | position:int4 | strpos:int4 | overlay:text | overlay:text
> 😀c | a | abc | "" | ab | ab | abc | bc | "" | 3 | 1 | aXYef | aXc
select substr('abc', 1, -1);
> ERROR 22011: negative substring length not allowed
select trim('  a '), trim(leading 'xy' from 'xyax'), rtrim('a😀😁', '😁'), btrim('xx', 'x'), lpad('a', 4, 'xy'), rpad('a', 3), lpad('abc', 2), lpad('a', -1), rpad('a', 3, ''), repeat('ab', 2), repeat('a', -1);
> btrim:text | ltrim:text | rtrim:text | btrim:text | lpad:text | rpad:text | lpad:text | lpad:text | rpad:text | repeat:text | repeat:text
> a | ax | a😀 | "" | xyxa | "a  " | ab | "" | a | abab | ""
select replace('aXbX', 'X', '$&'), replace('a', '', 'b'), split_part('a,b,c', ',', 2), split_part('a,b,c', ',', -1), split_part('a', ',', 2), translate('12345', '143', 'ax'), starts_with('abc', 'ab');
> replace:text | replace:text | split_part:text | split_part:text | split_part:text | translate:text | starts_with:bool
> a$&b$& | a | b | c | "" | a2x5 | t
select split_part('a', ',', 0);
> ERROR 22023: field position must not be zero
select chr(0);
> ERROR 54000: null character not permitted
select repeat('ab', 2000000000);
> ERROR 54000: requested length too large
select 'abc' like 'a%', 'abc' like '_b_', 'abc' like '%c%c', 'abab' like 'ab%ab', 'aba' like 'ab%ba', '😀' like '_', '😀' like '%__', 'a%' like 'a\%', 'a_' like 'a#_' escape '#', 'a\' like 'a\' escape '', '' like '%', 'ABC' ilike 'a_c', 'abc' not like '%b', 'xaybz' like '%a_b%', 'a'::name like 'a';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | f | t | f | t | f | t | t | t | t | t | t | t | t
select 'ab' like 'a\';
> ERROR 22025: LIKE pattern must not end with escape character
select 'a' like 'a' escape 'xy';
> ERROR 22025: invalid escape string
select quote_ident('a'), quote_ident('A"b'), quote_ident('select'), quote_ident('name'), quote_literal('a''b\'), quote_literal(1.5), quote_literal(true), quote_nullable(null), quote_nullable(null::int);
> quote_ident:text | quote_ident:text | quote_ident:text | quote_ident:text | quote_literal:text | quote_literal:text | quote_literal:text | quote_nullable:text | quote_nullable:text
> a | "\"A\"\"b\"" | "\"select\"" | name | E'a''b\\' | '1.5' | 'true' | "NULL" | "NULL"
select format('%s %I %L %L %%', 1, 'A b', 'it''s', null), format('%2$s %1$s %s', 'a', 'b'), format('|%5s|%-5s|%*s|', 'a', 'b', -3, 'c'), format('plain'), format(null), format('%s', null);
> format:text | format:text | format:text | format:text | format:text | format:text
> 1 "A b" 'it''s' NULL % | b a b | "|    a|b    |c  |" | plain | NULL | ""
select format('%s');
> ERROR 22023: too few arguments for format()
select format('%d', 1);
> ERROR 22023: unrecognized format() type specifier "d"
select md5('é'), sha256('abc'), encode('abc\000\377', 'escape'), encode('abc', 'base64'), encode('abc', 'hex'), decode('YWJj', 'base64'), decode('6162', 'hex'), convert_to('é', 'LATIN1'), convert_from('\xc3a9', 'UTF8');
> md5:text | sha256:bytea | encode:text | encode:text | encode:text | decode:bytea | decode:bytea | convert_to:bytea | convert_from:text
> 66ddcd97cfdeabb2f6fb8a999b4bc76f | \xba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad | abc\000\377 | YWJj | 616263 | \x616263 | \x6162 | \xe9 | é
select encode(repeat('a', 57)::bytea, 'base64'), encode(repeat('a', 56)::bytea, 'base64');
> encode:text | encode:text
> "YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFh\n" | YWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWFhYWE=
select '\x01'::bytea || '\x02', length('\x0102'::bytea), substring('\x010203'::bytea from 2), position('\x02'::bytea in '\x0102'), get_byte('\x0102', 1), set_byte('\x0102', 0, 255), get_bit('\x02'::bytea, 1), set_bit('\x00'::bytea, 3, 1);
> ?column?:bytea | length:int4 | substring:bytea | position:int4 | get_byte:int4 | set_byte:bytea | get_bit:int4 | set_bit:bytea
> \x0102 | 2 | \x0203 | 2 | 2 | \xff02 | 1 | \x08
select convert_from('\xc328', 'UTF8');
> ERROR 22021: invalid byte sequence for encoding "UTF8": 0xc3 0x28
select hashtext(''), hashtext('job'), hashtext('eleven char'), hashtext('twelve chars'), hashtext('a longer key, with é in its third block');
> hashtext:int4 | hashtext:int4 | hashtext:int4 | hashtext:int4 | hashtext:int4
> -1477818771 | -168112706 | 2061687923 | 1788333767 | 1398588393
select decode('Y', 'base64');
> ERROR 22023: invalid base64 end sequence
select get_byte('\x01', 1);
> ERROR 2202E: index 1 out of valid range, 0..0
