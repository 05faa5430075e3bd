\options details
create table t (id int primary key, name varchar(6), price numeric(5,2) not null default 9 check (price <> 13), day date);
> CREATE TABLE
copy t from stdin with (freeze off);
1	a\tb	1.5	2024-02-29
2	\N	-0.005	Jan 8 1999
3	\101\x42\\N	 7 	\N
\.
> COPY 3
copy t (name, id) from stdin (delimiter '|', null 'nil', header match);
name|id
nil|4
a\|b|5
|6
\.
> COPY 3
select * from t;
> 1 | "a\tb" | 1.50 | 2024-02-29
> 2 | NULL | -0.01 | 1999-01-08
> 3 | AB\N | 7.00 | NULL
> 4 | NULL | 9.00 | NULL
> 5 | "a|b" | 9.00 | NULL
> 6 | "" | 9.00 | NULL
copy (select * from t order by id) to stdout;
> 1	a\tb	1.50	2024-02-29
> 2	\N	-0.01	1999-01-08
> 3	AB\\N	7.00	\N
> 4	\N	9.00	\N
> 5	a|b	9.00	\N
> 6		9.00	\N
> COPY 6
copy (select name, id from t order by id) to stdout (delimiter '|', null '', header);
> name|id
> a\tb|1
> |2
> AB\\N|3
> |4
> a\|b|5
> |6
> COPY 6
copy t (id) from stdin where id % 2 = 0;
7
8
\.
> COPY 1
copy (delete from t where id = 8 returning id, price) to stdout;
> 8	9.00
> COPY 1
copy (delete from t where id = 8) to stdout;
> ERROR 0A000: COPY query must have a RETURNING clause

-- A bad row fails the whole COPY.
copy t (id, price) from stdin;
10	1
11	x
\.
> ERROR 22P02: invalid input syntax for type numeric: "x"
>   where: COPY t, line 2, column price: "x"
copy t (id, price) from stdin;
10	1000
\.
> ERROR 22003: numeric field overflow
>   detail: A field with precision 5, scale 2 must round to an absolute value less than 10^3.
>   where: COPY t, line 1, column price: "1000"
copy t (id, name) from stdin;
10	too long
\.
> ERROR 22001: value too long for type character varying(6)
>   where: COPY t, line 1, column name: "too long"
copy t (id, day) from stdin;
10	2023-02-29
\.
> ERROR 22008: date/time field value out of range: "2023-02-29"
>   where: COPY t, line 1, column day: "2023-02-29"
copy t (id) from stdin;
2147483648
\.
> ERROR 22003: value "2147483648" is out of range for type integer
>   where: COPY t, line 1, column id: "2147483648"
copy t (id, name) from stdin;
10
\.
> ERROR 22P04: missing data for column "name"
>   where: COPY t, line 1: "10"
copy t (id) from stdin;
10	more
\.
> ERROR 22P04: extra data after last expected column
>   where: COPY t, line 1: "10	more"
copy t (id) from stdin;
10
11
10
\.
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
>   detail: Key (id)=(10) already exists.
>   where: COPY t, line 3
>   table: t
>   constraint: t_pkey
copy t (id, price) from stdin;
10	1
11	\N
\.
> ERROR 23502: null value in column "price" of relation "t" violates not-null constraint
>   detail: Failing row contains (11, null, null, null).
>   where: COPY t, line 2: "11	\N"
>   table: t
>   column: price
copy t (id, price) from stdin;
10	13
\.
> ERROR 23514: new row for relation "t" violates check constraint "t_price_check"
>   detail: Failing row contains (10, null, 13.00, null).
>   where: COPY t, line 1: "10	13"
>   table: t
>   constraint: t_price_check
copy t (id, name) from stdin;
10	\xff
\.
> ERROR 22021: invalid byte sequence for encoding "UTF8": 0xff
>   where: COPY t, line 1: "10	\xff"
copy t (id, name) from stdin;
10	a\.b
\.
> ERROR 22P04: end-of-copy marker corrupt
>   where: COPY t, line 1
copy t (id, name) from stdin (header match);
id	label
\.
> ERROR 22P04: column name mismatch in header line field 2: got "label", expected "name"
>   where: COPY t, line 1: "id	label"
select count(*) from t;
> 6

copy t (nosuch) to stdout;
> ERROR 42703: column "nosuch" of relation "t" does not exist
copy t (id, id) to stdout;
> ERROR 42701: column "id" specified more than once
copy nosuch to stdout;
> ERROR 42P01: relation "nosuch" does not exist
copy t to stdout (format xml);
> ERROR 22023: COPY format "xml" not recognized
copy t to stdout (nosuch);
> ERROR 42601: option "nosuch" not recognized
copy t to stdout (null 'a', null 'b');
> ERROR 42601: conflicting or redundant options
copy t to stdout (delimiter 'ab');
> ERROR 0A000: COPY delimiter must be a single one-byte character
copy t to stdout (delimiter 'a');
> ERROR 22023: COPY delimiter cannot be "a"
copy t to stdout (quote '"');
> ERROR 0A000: COPY quote available only in CSV mode
copy t to stdout (null 'a,b', delimiter ',');
> ERROR 0A000: COPY delimiter must not appear in the NULL specification
copy t to stdout (format binary, null '');
> ERROR 42601: cannot specify NULL in BINARY mode
copy t to stdout (header match);
> ERROR 0A000: cannot use "match" with HEADER in COPY TO
copy t to stdout (header 2);
> ERROR 42601: header requires a Boolean value or "match"
