/** `fallback` is the text of a default value. */
export interface NamedParameter {
  readonly name: string;
  readonly fallback?: string;
}

const SIGNATURES = new Map([
  ['make_interval', 'years=0 months=0 weeks=0 days=0 hours=0 mins=0 secs=0'],
  ['make_date', 'year month day'],
  ['make_time', 'hour min sec'],
  ['make_timestamp', 'year month mday hour min sec'],
  ['make_timestamptz', 'year month mday hour min sec timezone'],
  ['jsonb_set', 'jsonb_in path replacement create_if_missing=true'],
  ['jsonb_insert', 'jsonb_in path replacement insert_after=false'],
  ...['exists', 'match', 'query', 'query_array', 'query_first'].map((name): [string, string] => [
    `jsonb_path_${name}`,
    'target path vars={} silent=false',
  ]),
]);

/** The parameters of a function that takes arguments by name, as in `make_interval(days => 7)`. Else none. */
export function namedParameters(functionName: string): NamedParameter[] {
  return (SIGNATURES.get(functionName)?.split(' ') ?? []).map((parameter) => {
    const [name, fallback] = parameter.split('=');
    return { name, fallback };
  });
}
