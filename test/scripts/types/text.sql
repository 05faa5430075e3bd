-- Text types count characters and sort by UTF-8 bytes.
\options types, message
select 'abcdef'::varchar(3), 'ab'::char(4), 'é😀x'::char(2), '😀'::char(2), 'ab'::char(4) || '|', length('ab'::char(4)), octet_length('ab'::char(4)), 'abc'::char;
> varchar:varchar | bpchar:bpchar | bpchar:bpchar | bpchar:bpchar | ?column?:text | length:int4 | octet_length:int4 | bpchar:bpchar
> abc | "ab  " | é😀 | "😀 " | "ab|" | 2 | 4 | a
select 'ab'::char(4) = 'ab', 'ab'::char(4) = 'ab '::varchar, 'ab'::char(4) = 'ab '::text, 'a'::name = 'a'::text, U&'\FF5E' < U&'\+01F600', 'Z' < 'a';
> ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool | ?column?:bool
> t | t | f | t | t | t
select repeat('é', 40)::name, 'abc'::"char", 65::"char", 'a'::"char"::int, 'é'::"char", 'r'::"char" = 'r', 'r'::"char" = 'r'::text, 12345::varchar(2);
> repeat:name | char:18 | char:18 | int4:int4 | char:18 | ?column?:bool | ?column?:bool | varchar:varchar
> ééééééééééééééééééééééééééééééé | a | A | 97 | \303 | t | t | 12
select 'a'::varchar(0);
> ERROR 22023: length for type varchar must be at least 1
select 'a'::text(3);
> ERROR 42601: type modifier is not allowed for type "text"
select '\x00fF'::bytea, '\x de ad'::bytea, 'a\\b\001é'::bytea, ''::bytea, '\x01'::bytea < '\x0100'::bytea;
> bytea:bytea | bytea:bytea | bytea:bytea | bytea:bytea | ?column?:bool
> \x00ff | \xdead | \x615c6201c3a9 | \x | t
select '\x0'::bytea;
> ERROR 22023: invalid hexadecimal data: odd number of digits
select '\xzz'::bytea;
> ERROR 22023: invalid hexadecimal digit: "z"
select 'a\9'::bytea;
> ERROR 22P02: invalid input syntax for type bytea
select 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'::uuid, '{a0eebc999c0b4ef8bb6d6bb9bd380a11}'::uuid, 'a0ee-bc99-9c0b-4ef8-bb6d-6bb9-bd38-0a11'::uuid, length(gen_random_uuid()::text);
> uuid:uuid | uuid:uuid | uuid:uuid | length:int4
> a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11 | 36
select 'a0eebc99'::uuid;
> ERROR 22P02: invalid input syntax for type uuid: "a0eebc99"
create table t (v varchar(3), c char(3));
> CREATE TABLE
insert into t values ('abc   ', 'a');
> INSERT 0 1
insert into t values ('abcd', 'a');
> ERROR 22001: value too long for type character varying(3)
insert into t values ('a', 'abcd');
> ERROR 22001: value too long for type character(3)
select v, c, c like 'a', c like 'a%' from t;
> v:varchar | c:bpchar | ?column?:bool | ?column?:bool
> abc | "a  " | f | t
