import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';

export interface Options {
  /** 1 is TPC-H scale factor 1, pgbench scale 10, 3 M events and 1 M rows fetched. */
  readonly scale: number;
  /** Seconds; each suite has its own default. */
  readonly duration: number | undefined;
  readonly repeats: number;
  readonly threads: number;
  readonly clients: number;
  /** Numbers from 1; undefined is all. */
  readonly queries: readonly number[] | undefined;
  readonly keep: string | undefined;
  readonly explain: boolean;
  readonly profile: string | undefined;
}

export const FLAGS = `  --scale N       size of the data, in steps of 0.01 (1: TPC-H scale factor 1, pgbench scale 10, 3 M events)
  --duration S    seconds per timed run (pgbench 2, mixed 10, cache 1, live 4, soak 600)
  --repeats N     timed runs after the warm-up, of which the median counts (5)
  --threads N     Alluvium's workers and DuckDB's threads (all cores)
  --clients N     pgbench clients (8)
  --queries 1,6   only these queries of tpch, events or reports
  --keep DIR      those three suites: load into DIR once, then only time the queries, against cached DuckDB results
  --explain       print EXPLAIN ANALYZE for each query
  --profile DIR   write CPU profiles of the server's threads into DIR`;

function positive(name: string, text: string, step: number): number {
  const steps = Number(text) / step;
  if (steps > 0 && Math.abs(steps - Math.round(steps)) < 1e-9) return Number(text);
  throw new Error(`--${name} takes a positive multiple of ${step}, not "${text}"`);
}

export function parseOptions(args: string[]): { names: string[]; help: boolean; options: Options } {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      scale: { type: 'string', default: '1' },
      duration: { type: 'string' },
      repeats: { type: 'string', default: '5' },
      threads: { type: 'string', default: String(availableParallelism()) },
      clients: { type: 'string', default: '8' },
      queries: { type: 'string' },
      keep: { type: 'string' },
      explain: { type: 'boolean', default: false },
      profile: { type: 'string' },
      help: { type: 'boolean', default: false },
    },
  });
  const options: Options = {
    scale: positive('scale', values.scale, 0.01),
    duration: values.duration === undefined ? undefined : positive('duration', values.duration, 1),
    repeats: positive('repeats', values.repeats, 1),
    threads: positive('threads', values.threads, 1),
    clients: positive('clients', values.clients, 1),
    queries: values.queries?.split(',').map((text) => positive('queries', text, 1)),
    keep: values.keep,
    explain: values.explain,
    profile: values.profile,
  };
  return { names: positionals, help: values.help, options };
}
