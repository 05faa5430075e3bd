create table region (country text, code int, name text unique, primary key (country, code));
create table store (
  id int primary key,
  country text,
  code int,
  parent int references store on delete set null deferrable initially deferred,
  foreign key (code, country) references region (code, country) match full on update cascade on delete restrict
);
create table sale (store int references store, day date not null, amount numeric check (amount > 0), primary key (store, day)) partition by range (day);
create table sale_2023 partition of sale for values from (minvalue) to ('2024-01-01');
create table sale_2024 partition of sale for values from ('2024-01-01') to ('2025-01-01');
create index on sale (amount);
create table word (spelling text) partition by list (left(spelling, 1));
create table word_ab partition of word for values in ('a', 'b');
insert into region values ('nl', 1, 'north');
insert into store values (1, 'nl', 1, null), (2, null, null, 1);
insert into sale values (1, '2023-05-05', 2), (2, '2024-05-05', 3.5);
insert into word values ('apple');
