// Generates window functions. The order among peers is open, so what depends on it is ordered by a unique key too.
import { INT4, INT8 } from './column-types.js';
import { aggregate, commonTraits, expression, traitsOf } from './expressions.js';
import { optional, sql } from './fragment.js';

/** Beyond so many rows, the reference would take too long over frames that it adds up anew for each row. */
const FEW_ROWS = 4000;
const RANGE_OFFSETS = {
  integer: ['0', '1', '7', '9223372036854775807'],
  numeric: ['0', '0.25', '3', '1e20'],
  float: ['0', '0.125', '10', "'infinity'"],
  date: ["'0'", "'36 hours'", "'1 month'"],
  timestamp: ["'1 microsecond'", "'2 days'", "'1 month'"],
};

function frameOf(random, unit, offsets, isSmall) {
  const offset = () => random.pick(offsets);
  const bounds = ['unbounded preceding', 'preceding', 'current row', 'following', 'unbounded following'];
  const first = isSmall ? random.int(4) : 1 + random.int(3);
  const last = Math.max(1, first + random.int((isSmall ? 5 : 4) - first));
  const [start, end] = [first, last].map((at) => (at % 2 === 1 ? `${offset()} ${bounds[at]}` : bounds[at]));
  const exclusion = random.pick(['', '', '', ' exclude current row', ' exclude group', ' exclude ties']);
  return optional(sql` ${unit} between ${start} and ${end}${exclusion}`);
}

/** `key` is a unique column of the rows, if they have one. */
export function windowFunction(scope, kind, { rows, key }) {
  const { random, columns } = scope;
  const isSmall = rows < FEW_ROWS;
  const partitionKeys = Array.from({ length: 1 + random.int(2) }, () =>
    expression(scope, random.pick(columns).kind, 0),
  );
  const partition = random.int(4) > 0 ? optional(sql`partition by ${partitionKeys}`) : '';
  const column = random.pick(columns);
  const order = sql` order by ${column}${random.pick(['', '', ' desc', ' nulls first', ' desc nulls last'])}`;
  const over = (...parts) => ({ parts: [' over (', partition, ...parts, ')'], simpler: [] });
  const steps = ['0', '1', '2', '5', isSmall ? '40' : '9'];
  const choices = [
    () => aggregate(scope, kind, over(random.int(3) > 0 ? order : '')),
    isSmall && (() => aggregate(scope, kind, over(order, frameOf(random, 'groups', steps, true)))),
    isSmall &&
      RANGE_OFFSETS[column.kind] &&
      (() => aggregate(scope, kind, over(order, frameOf(random, 'range', RANGE_OFFSETS[column.kind], true)))),
  ];
  const counted = (call, window, limit) => ({ ...sql`${call}${window}`, kind, bound: 1e7, limit });
  if (kind === 'integer') choices.push(() => counted(random.pick(['rank()', 'dense_rank()']), over(order), INT8));
  if (kind === 'float') {
    choices.push(() => ({
      ...sql`${random.pick(['percent_rank', 'cume_dist'])}()${over(order)}`,
      kind,
      bound: Infinity,
    }));
  }
  if (key) {
    const total = sql`${order}, ${key}`;
    const framed = () => over(total, frameOf(random, 'rows', steps, isSmall));
    const [value, fallback] = [0, 1].map(() => expression(scope, kind, random.int(2)));
    const shift = random.pick(['lag', 'lead']);
    const picked = (fragment) => ({ ...fragment, ...traitsOf(value) });
    choices.push(
      () => aggregate(scope, kind, framed()),
      () => picked(sql`${random.pick(['first_value', 'last_value'])}(${value})${framed()}`),
      () => picked(sql`nth_value(${value}, ${1 + random.int(4)})${framed()}`),
      () => picked(sql`${shift}(${value}, ${random.pick(['1', '3', '-1', sql`(${key} % 4)::int`])})${over(total)}`),
      () => ({ ...sql`${shift}(${value}, 2, ${fallback})${over(total)}`, ...commonTraits([value, fallback]) }),
      kind === 'integer' && (() => counted('row_number()', over(total), INT8)),
      kind === 'integer' && (() => counted(`ntile(${1 + random.int(12)})`, over(total), INT4)),
    );
  }
  return random.pick(choices.filter(Boolean))();
}
