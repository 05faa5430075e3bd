// Reports on a smaller event log, which need more than filters, joins and sums. Each reduces its rows to a few.
import type { Workload } from '../workload.js';
import { events } from './workload.js';

const SHARE_OF_EVENTS = 0.25;

const QUERIES = [
  `-- Rank within a site
  select count(*), sum(event_id) from
    (select event_id, rank() over (partition by site_id order by load_seconds desc) as place from events) ranked
  where place <= 3`,

  `-- Number all rows
  select sum(number % 7 * status) from
    (select status, row_number() over (order by duration_ms, event_id) as number from events) numbered`,

  `-- Sessions by lag
  select count(*) from
    (select happened, lag(happened) over (partition by user_id order by event_id) as earlier from events) steps
  where earlier is null or earlier < happened - interval '30 minutes'`,

  `-- Running total
  select max(total), sum(total) from
    (select sum(revenue) over (partition by country order by event_id) as total from events) totals`,

  `-- Moving average and maximum
  select avg(mean), sum(peak) from
    (select avg(load_seconds) over recent as mean, max(duration_ms) over recent as peak from events
     window recent as (partition by site_id order by event_id rows 99 preceding)) moving`,

  `-- Events in the last hour
  select max(recent), sum(recent) from
    (select count(*) over (partition by site_id order by happened range interval '1 hour' preceding) as recent
     from events) counted`,

  `-- Share of the whole partition
  select count(*) from
    (select duration_ms, sum(duration_ms) over (partition by country, device) as total from events) shares
  where duration_ms > total / 100000`,

  `-- Latest event of each user
  select count(*), sum(status) from
    (select distinct on (user_id) status from events order by user_id, event_id desc) latest`,

  `-- Union
  select count(*) from (select url from events where kind = 'click' union select referrer from events) pages`,

  `-- Intersect
  select count(*) from
    (select user_id from events where kind = 'view' intersect select user_id from events where kind = 'click') users`,

  `-- Except all
  select count(*) from
    (select site_id, status from events where kind = 'view'
     except all select site_id, status from events where kind = 'click') rest`,

  `-- Regular expression as a filter
  select count(*) from events where url ~ '^.*/(cart|checkout)/[a-z]+-[0-9]{3}$'`,

  `-- Regular expression that replaces
  select regexp_replace(referrer, '^https://([^/]+)/.*$', '\\1') as host, count(*) as events from events
  where referrer is not null group by host order by events desc, host limit 10`,

  `-- Building and reading JSON
  select sum(cast(json_build_object('site', site_id, 'kind', kind) ->> 'site' as int)) from events
  where kind = 'click'`,

  `-- Words by unnest
  select word, count(*) as uses from (select unnest(string_to_array(phrase, ' ')) as word from events) words
  group by word order by uses desc, word limit 10`,

  `-- Arrays per group
  select sum(array_length(visited, 1)), sum(visited[1]) from
    (select array_agg(status order by event_id) as visited from events group by site_id) sites`,

  `-- Formatting times
  select to_char(happened, 'YYYY-MM-DD HH24') as bucket, count(*) as events from events
  group by bucket order by events desc, bucket limit 10`,

  `-- Percentiles
  select device, percentile_cont(0.5) within group (order by load_seconds),
    percentile_disc(0.95) within group (order by duration_ms)
  from events group by device order by device`,

  `-- Joining strings
  select max(length(kinds)), min(kinds) from
    (select string_agg(kind, ',' order by event_id) as kinds from events group by site_id) sites`,

  `-- Statistics
  select country, stddev_samp(load_seconds), var_pop(duration_ms) from events group by country order by country`,
];

export const reports: Workload = {
  name: 'reports',
  version: events.version,
  tables: events.tables,
  title: (scale) => `Reports. ${events.title(scale * SHARE_OF_EVENTS)}`,
  generate: (folder, scale) => events.generate(folder, scale * SHARE_OF_EVENTS),
  queries: () => QUERIES,
  duckDbMacros: `
    create macro to_char(moment, pattern) as strftime(moment, replace(pattern, 'YYYY-MM-DD HH24', '%Y-%m-%d %H'));
    create macro json_build_object(a, b, c, d) as json_object(a::text, b, c::text, d)`,
};
