create table net (range cidr primary key, gateway inet);
> CREATE TABLE
insert into net values ('10.0.0.0/8', '10.0.0.1/8'), ('10.1.128.0/17', '10.1.200.1'), ('192.0.2.7', null), ('2001:db8::/32', '2001:db8::1/64');
> INSERT 0 4
[types] select range, range::text, range::inet, gateway::cidr, host(gateway), masklen(range), family(range), network(gateway) from net order by net.range;
> range:650 | range:text | range:869 | gateway:650 | host:text | masklen:int4 | family:int4 | network:650
> 10.0.0.0/8 | 10.0.0.0/8 | 10.0.0.0/8 | 10.0.0.0/8 | 10.0.0.1 | 8 | 4 | 10.0.0.0/8
> 10.1.128.0/17 | 10.1.128.0/17 | 10.1.128.0/17 | 10.1.200.1/32 | 10.1.200.1 | 17 | 4 | 10.1.200.1/32
> 192.0.2.7/32 | 192.0.2.7/32 | 192.0.2.7 | NULL | NULL | 32 | 4 | NULL
> 2001:db8::/32 | 2001:db8::/32 | 2001:db8::/32 | 2001:db8::/64 | 2001:db8::1 | 32 | 6 | 2001:db8::/64
select range, range >> '10.1.129.3', range >>= '10.0.0.0/8', gateway << range, gateway <<= range, range && '10.1.0.0/16' from net;
> 10.0.0.0/8 | t | t | f | t | t
> 10.1.128.0/17 | t | f | t | t | t
> 192.0.2.7/32 | f | f | NULL | NULL | f
> 2001:db8::/32 | f | f | t | t | f
select range from net where range = inet '192.0.2.7';
> 192.0.2.7/32
select set_masklen(range, 9), set_masklen(gateway, -1) from net;
> 10.0.0.0/9 | 10.0.0.1
> 10.0.0.0/9 | 10.1.200.1
> 192.0.0.0/9 | NULL
> 2000::/9 | 2001:db8::1
[types] select min(gateway), max(range), array_agg(range order by range) from net;
> min:869 | max:869 | array_agg:651
> 10.0.0.1/8 | 2001:db8::/32 | {10.0.0.0/8,10.1.128.0/17,192.0.2.7/32,2001:db8::/32}
[details] select '10.0.0.1/8'::cidr;
> ERROR 22P02: invalid cidr value: "10.0.0.1/8"
>   detail: Value has bits set to right of mask.
select set_masklen(inet '10.0.0.1', 33);
> ERROR 22023
[own, message] create table absent (words tsvector);
> ERROR 0A000: type tsvector is not supported
