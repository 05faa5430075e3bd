-- Tables with enough rows for workers, dictionaries for sieves, and both a main and a delta.
create table big (id int primary key, wide bigint, word text, code char(6), phone text, day date, at timestamptz, price numeric(12, 2), loose numeric, ratio float8, few int) with (autovacuum_enabled = false);
> CREATE TABLE
insert into big select n, case when n % 11 > 0 then 4611686018427387904 + n % 5000 end,
  case when n % 13 > 0 then 'wörd ' || md5((n % 20000)::text) end, chr(65 + n % 5) || n % 3, (10 + n % 25) || '-' || n * 7919 % 100003,
  date '2020-01-01' + n % 900, timestamptz '2024-03-25 00:00+00' + n * interval '17 seconds', (n * 37 % 100000) * 0.01,
  case n % 3 when 0 then n % 7 when 1 then (n % 7) * 1.0 else n * 0.125 end, case when n % 1000 = 0 then 'NaN' when n % 7 > 0 then n * 7919 % 10007 / 8.0 end::float8, nullif(n % 9, 0)
  from generate_series(1, 42000) n;
> INSERT 0 42000
update big set word = 'new ' || id % 50, few = few + 20, wide = wide + 7 where id % 20 = 3;
> UPDATE 2100
delete from big where id % 97 = 0;
> DELETE 432
select count(*), sum(price), sum(price * (1 - price / 10000) * 2), sum(price * price * price * id), sum(wide), avg(few), sum(loose), min(word), max(ratio), min(ratio) from big;
> 41568 | 20452050.08 | 38201078.89690080000000000000000000 | 213831115900948627.494512 | 174271002950352653268349 | 5.5001082543978349 | 36456001.000 | new 13 | NaN | 0
select code, count(*), sum(price * (1 + few)), count(few), min(day), sum(case when few > 4 then price else 0 end) from big group by code;
> "A0    " | 2772 | 4997289.30 | 1848 | 2020-01-01 | 454711.10
> "A1    " | 2771 | 6805366.85 | 2771 | 2020-01-11 | 453417.70
> "A2    " | 2771 | 8188275.75 | 2771 | 2020-01-06 | 910125.10
> "B0    " | 2771 | 5009220.14 | 1848 | 2020-01-07 | 455860.50
> "B1    " | 2772 | 6827929.30 | 2772 | 2020-01-02 | 455390.98
> "B2    " | 2771 | 8171144.91 | 2771 | 2020-01-12 | 907888.34
> "C0    " | 2771 | 4994136.93 | 1847 | 2020-01-13 | 453721.87
> "C1    " | 2771 | 6820254.55 | 2771 | 2020-01-08 | 454971.06
> "C2    " | 2771 | 8183497.14 | 2771 | 2020-01-03 | 909012.33
> "D0    " | 2771 | 9656786.66 | 1848 | 2020-01-04 | 571417.39
> "D1    " | 2771 | 13581651.85 | 2771 | 2020-01-14 | 683894.40
> "D2    " | 2772 | 15012078.02 | 2772 | 2020-01-09 | 1021046.79
> "E0    " | 2771 | 4996545.00 | 1847 | 2020-01-10 | 454630.52
> "E1    " | 2771 | 6819565.24 | 2771 | 2020-01-05 | 454697.67
> "E2    " | 2771 | 8179929.42 | 2771 | 2020-01-15 | 908796.04
select count(distinct word), count(distinct wide), count(distinct loose), count(distinct ratio) from big;
> 18978 | 4750 | 13861 | 10008
select word, count(*) from big group by word order by 2 desc, 1 nulls first limit 4;
> NULL | 3038
> new 13 | 416
> new 23 | 416
> new 3 | 416
select wide, count(*) from big group by wide order by 2, 1 limit 3;
> 4611686018427389932 | 6
> 4611686018427389941 | 6
> 4611686018427389958 | 6
select count(*), sum(n), max(n) from (select count(*) n from big group by few, word, day) groups;
> 37351 | 41568 | 47
select count(*) from big where word like '%abc%';
> 211
select count(*) from big where word not like '%a%b_c%';
> 36333
select count(*) from big where word not like 'wörd%0%ff%' and day >= timestamp '2020-06-01 12:00' and price < 500.005;
> 14788
select count(*), sum(id) from big where substring(phone from 1 for 2) in ('13', '31') or left(phone, 4) = '20-1';
> 3509 | 73698767
select count(*) from big where left(word, 3) = 'wör' and length(phone) = 8;
> 32813
select count(*) from big where few <> 4 and 100 / (few - 4) > 30;
> 13162
select count(*) from big where word is not null and id = 26 * (id / 26) + 1 and ('x' || substr(word, 6, 1))::text < 'xa';
> 1070
select split_part(phone, '-', 1), count(*), sum(length(word)) from big group by 1 order by 1 limit 3;
> 10 | 1663 | 56795
> 11 | 1663 | 56758
> 12 | 1663 | 56795
select id, ratio from big order by ratio desc, id limit 3;
> 7 | NULL
> 14 | NULL
> 21 | NULL
select id, ratio from big order by ratio desc nulls last, id desc limit 3 offset 40;
> 2000 | NaN
> 1000 | NaN
> 41068 | 1250.75
select id, few from big order by few nulls first, id desc limit 2;
> 41994 | NULL
> 41985 | NULL
select id, word from big where few = 2 order by word desc nulls last, id limit 2;
> 25175 | wörd ffd2257b586a72d1fa75f4ba2ad914e6
> 19775 | wörd ffba90305889de903ea9b6a6ec4376d9
select case when few < 3 then 'low' when few < 8 then 'mid' when few > 20 then null else 'high' end, count(*), sum(coalesce(few, -1)) from big group by 1;
> NULL | 1848 | 45273
> high | 9006 | 30486
> low | 8776 | 13164
> mid | 21938 | 109688
set timezone = 'Europe/Berlin';
> SET
select date_trunc('day', at), count(*), sum(extract(hour from at)), count(distinct date_trunc('hour', at)), min(at::date) from big where at between '2024-03-30' and '2024-04-02' group by 1;
> 2024-03-30 00:00:00+01 | 5030 | 57841 | 24 | 2024-03-30
> 2024-03-31 00:00:00+01 | 4820 | 57414 | 23 | 2024-03-31
> 2024-04-01 00:00:00+02 | 5031 | 57857 | 24 | 2024-04-01
set timezone = 'Asia/Kathmandu';
> SET
select date_part('minute', at), extract(isodow from at), count(*), min(date_trunc('minute', at::timestamp)) from big group by 1, 2 order by 1, 2 limit 2;
> 0 | 1 | 149 | 2024-03-25 06:00:00
> 0 | 2 | 130 | 2024-03-26 00:00:00
select sum(floor(ratio * 3)::int), sum((ratio / 2)::bigint), sum(id / few), sum(-id % few) from big where ratio < 'NaN';
> 66782326 | 11132975 | 215814342 | -66388
select sum(id * id) from big;
> 24443147245840
select count(*), sum(b.price) from big a join big b on a.id = b.id * 3 and a.code = b.code;
> 924 | 448970.30
select count(*), count(b.id) from big a left join big b on a.word = b.word and b.few = 1 and b.id < a.id where a.few = 2;
> 4388 | 0
select count(*), count(a.id), count(b.id) from (select * from big where few = 3) a full join (select * from big where id % 2 = 0) b on a.wide = b.wide and a.day = b.day;
> 23073 | 4388 | 20784
select count(*) from big a where id < 3000 and not exists (select from big b where b.price = a.loose and b.id <> a.id);
> 2758
select count(*) from big where few not in (select few from big where id < 5);
> 23555
select count(*) from big where few not in (select few from big where id < 10);
> 0
select count(*) from big a where id < 100 and price > (select avg(price) * 0.05 from big b where b.day = a.day);
> 52
select (select count(*) from big b where b.few = a.few), count(*) from big a where id < 40 group by 1 order by 1 limit 3;
> 0 | 4
> 231 | 1
> 232 | 1
select case when count(*) > 0 then 1 else (select id from big) end from big;
> 1
select (select id from big);
> ERROR 21000
