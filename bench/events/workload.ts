// One wide table and ad-hoc questions about it, in the manner of ClickBench.
import type { Workload } from '../workload.js';
import { eventCount, generate } from './generate.js';

const QUERIES = [
  `-- Count with a filter
  select count(*) from events where status <> 200`,

  `-- Aggregates over NULLs and floats
  select count(duration_ms), sum(duration_ms), avg(load_seconds), sum(revenue), min(happened), max(happened) from events`,

  `-- Distinct users
  select count(distinct user_id) from events`,

  `-- Distinct phrases
  select count(distinct phrase) from events`,

  `-- Small groups
  select country, device, count(*), avg(duration_ms), max(load_seconds) from events
  where not is_bot group by country, device order by country, device`,

  `-- Distinct users per site
  select site_id, count(distinct user_id) as users, count(*) from events
  group by site_id order by users desc, site_id limit 10`,

  `-- Top users
  select user_id, count(*) as events from events group by user_id order by events desc, user_id limit 10`,

  `-- Top pages
  select url, count(*) as views from events where kind = 'view' group by url order by views desc, url limit 10`,

  `-- Top phrases
  select phrase, count(distinct user_id) as users from events
  where phrase is not null group by phrase order by users desc, phrase limit 10`,

  `-- Nearly a group per row
  select user_id, site_id, extract(hour from happened) as hour_of_day, count(*) as events, sum(duration_ms) from events
  group by 1, 2, 3 order by events desc, 1, 2, 3 limit 10`,

  `-- One user's history
  select event_id, happened, url from events
  where user_id = (select user_id from events where event_id = 1000) order by event_id limit 20`,

  `-- Substring search
  select count(*) from events where url like '%checkout%'`,

  `-- Two patterns
  select site_id, min(url), count(*) as events from events
  where url like '%campaign=%' and referrer not like '%/search/%'
  group by site_id order by events desc, site_id limit 10`,

  `-- Referring hosts
  select split_part(referrer, '/', 3) as host, count(*) as events, avg(length(referrer)) from events
  where referrer is not null group by host having count(*) > 10 order by events desc, host limit 20`,

  `-- String functions
  select upper(substring(phrase from 1 for 4)) as stem, count(*) as searches, max(length(phrase)) from events
  where phrase ilike '%MOR%' group by stem order by searches desc, stem limit 20`,

  `-- Hours of the month
  select date_trunc('hour', happened) as bucket, count(*), sum(revenue), avg(load_seconds) from events
  group by bucket order by bucket`,

  `-- Minutes of one day
  select date_trunc('minute', happened) as bucket, count(*) from events
  where happened >= timestamp '2025-03-14' and happened < timestamp '2025-03-15' and device = 'phone'
  group by bucket order by bucket`,

  `-- Slowest loads
  select event_id, url, load_seconds from events order by load_seconds desc, event_id limit 10`,

  `-- Histogram of a float
  select cast(floor(load_seconds * 4) as int) as quarters, count(*), avg(coalesce(duration_ms, 0)) from events
  group by quarters order by quarters`,

  `-- Funnel
  select case when referrer is null then 'direct' else 'referred' end as source,
    sum(case when kind = 'view' then 1 else 0 end), sum(case when kind = 'signup' then 1 else 0 end), count(revenue)
  from events group by source order by source`,
];

export const events: Workload = {
  name: 'events',
  version: 1,
  title: (scale) => `Event log, ${eventCount(scale).toLocaleString('en-US')} rows`,
  generate,
  queries: () => QUERIES,
  tables: {
    events: `event_id bigint primary key, happened timestamp not null, user_id bigint not null, site_id int not null,
      kind text not null, url text not null, referrer text, phrase text, country text not null, device text not null,
      is_bot boolean not null, status smallint not null, duration_ms int, load_seconds double precision not null,
      revenue numeric(10, 2)`,
  },
};
