create type size as enum ('small', 'large');
create table pet (id int primary key, name text, size size default 'small', tags int[] check (tags[2:] <> '{0}'));
insert into pet (id, name, size) values (1, 'cat', 'small'), (2, 'cow', 'large');
create view everything as select * from pet;
create view named (pet, shout) as select public.pet.id, upper(name) from public.pet where size = 'small'::size -- only these
;
create view layered as with pet as (select id from pet where size > 'small') select p.id, e.name from pet p join everything e using (id);
create view columns_of_pet as select attname from pg_attribute where attrelid = 'pet'::regclass and attnum between 1 and 2;
create view literals as select 'small' as word, 'small'::size as label, '{small}'::size[] as labels, 'pet' as plain, 'pet'::regclass as target, date '1/2/2003' as day;
create materialized view counted as select size, count(*) as pets from pet group by size;
create index on counted (pets);
comment on view named is 'Renames its columns';
alter table pet add column age int default 3;
alter table pet rename column name to called;
alter table pet rename to animal;
alter type size rename value 'small' to 'little';
