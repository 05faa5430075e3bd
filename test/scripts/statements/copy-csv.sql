\options details
create table t (id int primary key, a text, b char(3));
> CREATE TABLE
copy t from stdin (format csv, header);
id,a,b
1,"x,""y""",
2,"",z
3,"two
lines",a"b"c
4,\.,"\N"
\.
> COPY 4
copy t from stdin with csv delimiter ';' quote '''' escape '\' null 'nil';
5;'it\'s \\ \x';nil
6;nil;'nil'
\.
> COPY 2
copy t from stdin (format csv, force_not_null (a), force_null (b));
7,,""
\.
> COPY 1
select * from t;
> 1 | x,"y" | NULL
> 2 | "" | "z  "
> 3 | "two\nlines" | abc
> 4 | \. | "\\N "
> 5 | it's \ \x | NULL
> 6 | NULL | nil
> 7 | "" | NULL
copy (select * from t order by id) to stdout (format csv, header);
> id,a,b
> 1,"x,""y""",
> 2,"",z  
> 3,"two
> lines",abc
> 4,\.,\N 
> 5,it's \ \x,
> 6,,nil
> 7,"",
> COPY 7
copy (select * from t order by id) to stdout (format csv, force_quote *, escape '\', null 'z');
> "1","x,\"y\"",z
> "2","","z  "
> "3","two
> lines","abc"
> "4","\\.","\\N "
> "5","it's \\ \\x",z
> "6",z,"nil"
> "7","",z
> COPY 7
copy (select a from t where id = 4) to stdout csv;
> "\."
> COPY 1
copy t (id, a) from stdin csv;
10,"a
b"
11,"c
d"
x,e
\.
> ERROR 22P02: invalid input syntax for type integer: "x"
>   where: COPY t, line 4, column id: "x"
copy t (id, a) from stdin csv;
10,"a
b"
11,"c
d"
10,e
\.
> ERROR 23505: duplicate key value violates unique constraint "t_pkey"
>   detail: Key (id)=(10) already exists.
>   where: COPY t, line 4
>   table: t
>   constraint: t_pkey
copy t (id, a) from stdin csv;
10,"open
\.
> ERROR 22P04: unterminated CSV quoted field
>   where: COPY t, line 1: "10,"open
> "
copy t to stdout (format csv, force_null (a));
> ERROR 0A000: COPY force null only available using COPY FROM
copy t (id) to stdout (format csv, force_quote (a));
> ERROR 42P10: FORCE_QUOTE column "a" not referenced by COPY
copy t to stdout (format csv, force_quote (nosuch));
> ERROR 42703: column "nosuch" of relation "t" does not exist
copy t to stdout (format csv, quote ',');
> ERROR 22023: COPY delimiter and quote must be different
copy t to stdout (force_quote *);
> ERROR 0A000: COPY force quote available only in CSV mode
