/** Estimates what a call will take from the sizes of its arguments, and accounts for that before it is made. */
import { claimMemory } from '../../storage/memory/budget.js';
import type { CallContext, CallSite } from '../functions/definition.js';
import { memoize } from '../functions/memoize.js';
import { definitionOf } from '../types/registry.js';
import { BYTEA, JSON_TEXT, JSONB, NUMERIC, RECORD, type SqlType } from '../types/sql-type.js';
import { sizeOf } from '../types/value-size.js';
import type { Decimal, SqlArray, Value } from '../types/value.js';
import { spend } from './effort.js';
import { runWatched } from './watched-call.js';

type Run<Result> = (args: readonly Value[], context: CallContext, site: CallSite) => Result;

interface Cost {
  /** From the size of all arguments. Absent: as many as that. */
  readonly steps?: (size: number, args: readonly Value[]) => number;
  /** Of temporary memory, for each byte of the arguments. */
  readonly bytes: number;
}

/** From this length on, a result is worth accounting for. */
export const LONG_TEXT = 4096;
/** Watching a call takes a thread of its own, which only work of many milliseconds is worth. */
const WATCHED_STEPS = 1 << 22;
/** RE2 refuses more. */
const MOST_REPETITIONS = 1000;

const LINEAR: Cost = { bytes: 2 };
const pairs = (size: number, args: readonly Value[]): number => size + (measure(args[0]) * measure(args[1])) / 8;
const matching = (size: number, [, pattern]: readonly Value[]): number =>
  typeof pattern === 'string' ? size * programSize(pattern) : size;

/** A counted repetition copies an atom, or a group of unknown length. */
const programSize = memoize((pattern) => {
  let [size, factor] = [pattern.length, 1];
  for (const [, group, least, most] of pattern.matchAll(/(\)?)\{(\d+),?(\d*)/g)) {
    const count = Math.min(Number(most || least) || 1, MOST_REPETITIONS);
    if (group) factor *= count;
    else size += count;
  }
  return size * Math.min(factor, MOST_REPETITIONS);
});

/** By name. Undefined: its work does not depend on the size of its arguments. Any other function is `LINEAR`. */
const COSTS = new Map<string, Cost | undefined>(
  (
    [
      ['array_subscript array_length array_lower array_upper array_ndims cardinality record_field', undefined],
      ['get_byte get_bit ascii pg_typeof num_nulls num_nonnulls generate_subscripts unnest', undefined],
      ['length char_length character_length octet_length bit_length + - abs', { bytes: 0 }],
      ['left right substr starts_with ^@ split_part', { bytes: 0 }],
      ['to_char to_number to_date to_timestamp parse_ident like_escape similar_to_escape', { bytes: 64 }],
      ['btrim ltrim rtrim position strpos replace', { steps: pairs, bytes: 2 }],
      ['~~ !~~ ~~* !~~* @> <@ && ?| ?& jsonb_contains translate', { steps: pairs, bytes: 2 }],
      ['~ ~* !~ !~* substring regexp_like regexp_match regexp_substr regexp_instr', { steps: matching, bytes: 2 }],
      // Each search may read the rest of the text.
      [
        'regexp_replace regexp_count regexp_matches regexp_split_to_array regexp_split_to_table',
        { steps: (size, args) => matching(size, args) + size ** 2 / 16, bytes: 8 },
      ],
      [
        'jsonb_path_query jsonb_path_query_array jsonb_path_query_first jsonb_path_exists jsonb_path_match @? @@',
        { steps: (size, args) => pairs(size, args) + size ** 2 / 16, bytes: 2 },
      ],
      ['sqrt exp ln log log10 power pow ^ gcd lcm', { steps: (size) => 2000 + size ** 2, bytes: 2 }],
      ['factorial', { steps: (_size, [count]) => Math.max(Number(count), 0) * 64, bytes: 0 }],
    ] satisfies [string, Cost | undefined][]
  ).flatMap(([names, cost]) => names.split(' ').map((name) => [name, cost] as const)),
);

const arraySizes = new WeakMap<object, number>();

function measure(value: Value | undefined): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null) return 0;
  const { digits, scale, elements } = value as Decimal & SqlArray;
  if (digits !== undefined) return BigInt.asIntN(64, digits) === digits ? scale : scale + sizeOf(digits);
  if (elements === undefined || elements.length < 64) return sizeOf(elements ?? value);
  return arraySizes.get(value) ?? arraySizes.set(value, sizeOf(elements)).get(value)!;
}

function hasAnySize(type: SqlType): boolean {
  if ([BYTEA, JSON_TEXT, JSONB, NUMERIC, RECORD].some(({ oid }) => oid === type.oid)) return true;
  return 'SA'.includes(definitionOf(type).category);
}

/** `run`, with accounting if the call can be costly at all. A cast has no name. */
export function metered<Result>(name: string, site: CallSite, run: Run<Result>): Run<Result> {
  const cost = COSTS.has(name) ? COSTS.get(name) : LINEAR;
  if (!cost || !(name === 'factorial' || site.argumentTypes.some(hasAnySize))) return run;
  const { steps: stepsOf, bytes } = cost;
  return (args, context) => {
    let size = 0;
    for (let index = 0; index < args.length; index++) size += measure(args[index]);
    const steps = stepsOf ? stepsOf(size, args) : size;
    spend(steps, context.session);
    if (size >= LONG_TEXT) claimMemory(size * bytes);
    const result =
      steps < WATCHED_STEPS ? run(args, context, site) : runWatched(context.session, () => run(args, context, site));
    if (typeof result === 'string' && result.length >= LONG_TEXT && bytes > 0) settle(result, context);
    return result;
  };
}

/** Accounts for so many calls, of which `args` are the largest. False if they are too costly to be made unwatched. */
export function meteredTogether(
  name: string,
  args: readonly Value[],
  count: number,
  { session }: CallContext,
): boolean {
  const size = args.reduce((sum: number, arg) => sum + measure(arg), 0);
  const steps = count * (COSTS.get(name)?.steps?.(size, args) ?? size);
  if (size >= LONG_TEXT || steps >= WATCHED_STEPS) return false;
  spend(steps, session);
  return true;
}

/** V8 joins and repeats strings lazily. Reading a character has it take the memory now, while it is accounted for. */
function settle(text: string, { session }: CallContext): void {
  spend(text.length, session);
  claimMemory(text.length);
  stored[0] = text.charCodeAt(0);
}

/** Keeps the compiler from dropping that read. */
const stored = new Uint16Array(1);
