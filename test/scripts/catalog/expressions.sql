-- Defaults and checks are printed in PostgreSQL's form, whatever form they were written in.
create table defaults (a int default 0, b int default -1, c bigint default 5000000000, d numeric(6, 2) default 1.50, e numeric default 0, f text default 'it''s', g varchar(5) default 'x', h char(2) default 'y', i boolean default true, j timestamp default now(), k timestamptz default current_timestamp, l date default '2020-01-02', m timestamptz default '2020-01-02 03:04+01', n jsonb default '{"a":1}', o int[] default '{}', p text[] default array['a', 'b'], q uuid default gen_random_uuid(), r int default 1 + 2 * 3, s interval default '1 day', t float8 default 0.5, u timestamp(3) default current_timestamp(3), v text default lower('A') || 'b', w date default current_date + 1, x numeric default 1::numeric, y bigint default '7', z smallint default 2);
> CREATE TABLE
select attname, pg_get_expr(adbin, adrelid), pg_get_expr(adbin, adrelid, true) from pg_attrdef join pg_attribute on (attrelid, attnum) = (adrelid, adnum) order by attnum;
> a | 0 | 0
> b | '-1'::integer | '-1'::integer
> c | '5000000000'::bigint | '5000000000'::bigint
> d | 1.50 | 1.50
> e | 0 | 0
> f | 'it''s'::text | 'it''s'::text
> g | 'x'::character varying | 'x'::character varying
> h | 'y'::bpchar | 'y'::bpchar
> i | true | true
> j | now() | now()
> k | CURRENT_TIMESTAMP | CURRENT_TIMESTAMP
> l | '2020-01-02'::date | '2020-01-02'::date
> m | '2020-01-02 02:04:00+00'::timestamp with time zone | '2020-01-02 02:04:00+00'::timestamp with time zone
> n | '{"a": 1}'::jsonb | '{"a": 1}'::jsonb
> o | '{}'::integer[] | '{}'::integer[]
> p | ARRAY['a'::text, 'b'::text] | ARRAY['a'::text, 'b'::text]
> q | gen_random_uuid() | gen_random_uuid()
> r | (1 + (2 * 3)) | 1 + 2 * 3
> s | '1 day'::interval | '1 day'::interval
> t | 0.5 | 0.5
> u | CURRENT_TIMESTAMP(3) | CURRENT_TIMESTAMP(3)
> v | "(lower('A'::text) || 'b'::text)" | "lower('A'::text) || 'b'::text"
> w | (CURRENT_DATE + 1) | CURRENT_DATE + 1
> x | (1)::numeric | 1::numeric
> y | '7'::bigint | '7'::bigint
> z | 2 | 2
create table checks (i int, b bigint, n numeric, t text, v varchar(9), d date, f boolean, a int[], "Odd" int,
  constraint c01 check (i > 0 and b < 10 or not f),
  constraint c02 check (i between 1 and 5),
  constraint c03 check (t in ('a', 'b')),
  constraint c04 check (v in ('a', 'b')),
  constraint c05 check (i not in (1, 2)),
  constraint c06 check (length(v) > 2 and v like 'a%'),
  constraint c07 check ((i + 1) * 2 - (b - 1) > n),
  constraint c08 check (t is not null or "Odd" is null),
  constraint c09 check (f is true and i is distinct from 3),
  constraint c10 check (d > '2020-01-01'),
  constraint c11 check (coalesce(i, 0) < greatest(i, 1) + nullif(i, 2)),
  constraint c12 check (i = any(a) and a[1] > 0 and i <> all(a)),
  constraint c13 check (t ~ '^x' and t::int > -i),
  constraint c14 check (extract(year from d) > 2000),
  constraint c15 check (case when f then i else 0 end > 0));
> CREATE TABLE
select conname, pg_get_constraintdef(oid) from pg_constraint where conrelid = 'checks'::regclass order by 1;
> c01 | CHECK ((((i > 0) AND (b < 10)) OR (NOT f)))
> c02 | CHECK (((i >= 1) AND (i <= 5)))
> c03 | CHECK ((t = ANY (ARRAY['a'::text, 'b'::text])))
> c04 | CHECK (((v)::text = ANY ((ARRAY['a'::character varying, 'b'::character varying])::text[])))
> c05 | CHECK ((i <> ALL (ARRAY[1, 2])))
> c06 | CHECK (((length((v)::text) > 2) AND ((v)::text ~~ 'a%'::text)))
> c07 | CHECK ((((((i + 1) * 2) - (b - 1)))::numeric > n))
> c08 | CHECK (((t IS NOT NULL) OR ("Odd" IS NULL)))
> c09 | CHECK (((f IS TRUE) AND (i IS DISTINCT FROM 3)))
> c10 | CHECK ((d > '2020-01-01'::date))
> c11 | CHECK ((COALESCE(i, 0) < (GREATEST(i, 1) + NULLIF(i, 2))))
> c12 | CHECK (((i = ANY (a)) AND (a[1] > 0) AND (i <> ALL (a))))
> c13 | CHECK (((t ~ '^x'::text) AND ((t)::integer > (- i))))
> c14 | CHECK ((EXTRACT(year FROM d) > (2000)::numeric))
> c15 | "CHECK ((\nCASE\n    WHEN f THEN i\n    ELSE 0\nEND > 0))"
select conname, pg_get_constraintdef(oid, true) from pg_constraint where conrelid = 'checks'::regclass order by 1;
> c01 | CHECK (i > 0 AND b < 10 OR NOT f)
> c02 | CHECK (i >= 1 AND i <= 5)
> c03 | CHECK (t = ANY (ARRAY['a'::text, 'b'::text]))
> c04 | CHECK (v::text = ANY (ARRAY['a'::character varying, 'b'::character varying]::text[]))
> c05 | CHECK (i <> ALL (ARRAY[1, 2]))
> c06 | CHECK (length(v::text) > 2 AND v::text ~~ 'a%'::text)
> c07 | CHECK (((i + 1) * 2 - (b - 1))::numeric > n)
> c08 | CHECK (t IS NOT NULL OR "Odd" IS NULL)
> c09 | CHECK (f IS TRUE AND i IS DISTINCT FROM 3)
> c10 | CHECK (d > '2020-01-01'::date)
> c11 | CHECK (COALESCE(i, 0) < (GREATEST(i, 1) + NULLIF(i, 2)))
> c12 | CHECK ((i = ANY (a)) AND a[1] > 0 AND (i <> ALL (a)))
> c13 | CHECK (t ~ '^x'::text AND t::integer > (- i))
> c14 | CHECK (EXTRACT(year FROM d) > 2000::numeric)
> c15 | "CHECK (\nCASE\n    WHEN f THEN i\n    ELSE 0\nEND > 0)"
alter table checks rename i to "Number";
> ALTER TABLE
select pg_get_constraintdef(oid) from pg_constraint where conname = 'c02';
> CHECK ((("Number" >= 1) AND ("Number" <= 5)))
select pg_get_constraintdef(0), pg_get_indexdef(0), pg_get_viewdef(0), pg_get_expr(null, 0);
> NULL | NULL | NULL | NULL
