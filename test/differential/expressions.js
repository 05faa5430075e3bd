/**
 * Generates typed expressions that cannot fail, since SQL does not say which rows an expression meets before a filter
 * removes them. An expression is a fragment with the `kind`, `bound`, `limit` and `mixed` of column-types.js.
 *
 * A scope has `random`, the `columns` in reach, and perhaps `subquery(kind)`.
 */
import { COLUMN_TYPES, INT4, INT8, quote } from './column-types.js';
import { either, sql } from './fragment.js';

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];
const PATTERNS = ['a%', '%b', '%a%b%', '_', '__%', '%', '', 'a\\%', '%c_e%', 'a shared%', '%é', 'ab', '%😀%'];
const EXACT_FLOATS = 1e9;

export const traitsOf = ({ kind, bound, limit, mixed }) => ({ kind, bound, limit, mixed });
const typed = (kind, fragment, traits) => ({ ...fragment, ...traits, kind });
const integer = (fragment, bound, limit = INT4) => typed('integer', fragment, { bound, limit });

/** What holds for a value that comes from any one of `choices`. */
export function commonTraits(choices) {
  const most = (trait) => Math.max(...choices.map((choice) => choice[trait] ?? 0));
  return { kind: choices[0].kind, bound: most('bound'), limit: most('limit'), mixed: choices[0].kind === 'numeric' };
}

function spell({ kind, type }, value) {
  if (kind === 'integer' || kind === 'numeric') return String(value).startsWith('-') ? `(${value})` : String(value);
  if (kind === 'text') return quote(value);
  return kind === 'boolean' ? value : `${quote(value)}::${type}`;
}

/** Drawn like the values of a column, of `like` if that is one, so that comparisons match some rows. */
function literal({ random }, kind, like) {
  const source = like?.value ? like : random.pick(Object.values(COLUMN_TYPES).filter((type) => type.kind === kind));
  const draw = () => {
    const text = spell(source, source.value(random));
    return kind === 'numeric' && !like && !/[.e]/.test(text) ? `${text}::numeric` : text;
  };
  const fragment = random.int(30) === 0 ? sql`null::${source.type}` : either(draw(), draw());
  // The type of a whole number depends on its size, so only the narrowest can be counted on.
  return typed(kind, fragment, { ...traitsOf(source), limit: Math.min(source.limit, INT4), mixed: false });
}

function leaf(scope, kind) {
  const columns = scope.columns.filter((column) => column.kind === kind);
  return columns.length > 0 && scope.random.int(8) > 0 ? scope.random.pick(columns) : literal(scope, kind);
}

function integerArithmetic({ random }, next) {
  const [left, right] = [next('integer'), next('integer')];
  const operator = random.pick(['+', '-', '*', '/', '%']);
  const bound =
    { '*': left.bound * right.bound, '/': left.bound, '%': left.bound }[operator] ?? left.bound + right.bound;
  if (bound >= INT8 / 2) return integer(sql`(${left} % ${either('1000', '7')})`, 1000);
  const operand = '/%'.includes(operator) ? sql`nullif(${right}, 0)` : right;
  const limit = Math.max(left.limit, right.limit);
  if (bound < limit) return integer(sql`(${left} ${operator} ${operand})`, bound, limit);
  return integer(sql`(${left}::bigint ${operator} ${operand})`, bound, INT8);
}

function numericArithmetic({ random }, next) {
  const [left, right] = [next('numeric'), next(random.pick(['numeric', 'numeric', 'integer']))];
  const operator = random.pick(['+', '-', '*', '*', '/', '%']);
  const operand = '/%'.includes(operator) ? sql`nullif(${right}, 0)` : right;
  const mixed = left.mixed || right.mixed || operator === '/';
  return typed('numeric', sql`(${left} ${operator} ${operand})`, { mixed });
}

function floatArithmetic({ random }, next) {
  const [left, right] = [next('float'), next('float')];
  if (left.bound + right.bound > EXACT_FLOATS) return typed('float', sql`(- ${left})`, traitsOf(left));
  if (random.int(3) === 0) return typed('float', sql`(${left} * ${right} / 3)`, { bound: Infinity });
  return typed('float', sql`(${left} ${random.pick(['+', '-'])} ${right})`, { bound: left.bound + right.bound });
}

function comparison(scope, next) {
  const { random } = scope;
  const left = random.int(3) > 0 && scope.columns.length > 0 ? random.pick(scope.columns) : next(anyKind(scope));
  const constant = () => literal(scope, left.kind, left);
  const number = ['integer', 'numeric'].includes(left.kind);
  const other = () => next(number ? random.pick([left.kind, left.kind, 'integer', 'numeric', 'float']) : left.kind);
  const not = random.pick(['', '', 'not ']);
  return random.pick([
    () => sql`(${left} ${random.pick(COMPARISONS)} ${constant()})`,
    () => sql`(${left} ${random.pick(COMPARISONS)} ${constant()})`,
    () => sql`(${constant()} ${random.pick(COMPARISONS)} ${left})`,
    () => sql`(${left} ${random.pick(COMPARISONS)} ${other()})`,
    () => sql`(${left} ${not}between ${random.pick(['', 'symmetric '])}${constant()} and ${constant()})`,
    () => sql`(${left} ${not}in (${Array.from({ length: random.pick([1, 2, 3, 12]) }, constant)}))`,
    () => sql`(${left} is ${not}null)`,
    () => sql`(${left} is ${not}distinct from ${other()})`,
  ])();
}

function connective({ random }, next) {
  const [left, right] = [next('boolean'), next('boolean')];
  return sql`(${left} ${random.pick(['and', 'or', 'or'])} ${right})`;
}

function conditional({ random }, next, kind) {
  const [first, second] = [next(kind), next(kind)];
  const fragment = random.pick([
    () => sql`case when ${next('boolean')} then ${first} else ${second} end`,
    () => sql`case when ${next('boolean')} then ${first} when ${next('boolean')} then ${second} end`,
    () => sql`case ${next('integer')} when ${either('1', '2')} then ${first} else ${second} end`,
    () => sql`coalesce(${first}, ${second})`,
    () => sql`${random.pick(['least', 'greatest'])}(${first}, ${second})`,
  ])();
  return { ...fragment, ...commonTraits([first, second]) };
}

const small = ({ random }, most) => either(String(random.int(most)), String(random.int(most)));
const pattern = ({ random }) => either(quote(random.pick(PATTERNS)), quote(random.pick(PATTERNS)));

/** A rule takes the scope, and `next(kind)` for its operands. */
const RULES = {
  integer: [
    integerArithmetic,
    integerArithmetic,
    integerArithmetic,
    (_, next) => integer(sql`length(${next('text')})`, 10_000),
    (_, next) => integer(sql`(${next('date')} - ${next('date')})`, 4e6),
    (_, next) => integer(sql`(${next('numeric')} % 1000)::int`, 1000),
    ({ random }, next) =>
      integer(sql`extract(${random.pick(['year', 'month', 'dow'])} from ${next('date')})::int`, 1e4),
  ],
  numeric: [
    numericArithmetic,
    numericArithmetic,
    numericArithmetic,
    (_, next) => sql`${next('integer')}::numeric`,
    ({ random }, next) => sql`${random.pick(['round', 'trunc'])}(${next('numeric')}, ${random.int(4)})`,
    ({ random }, next) => ({ ...sql`${random.pick(['abs', 'floor', 'ceil', '- '])}(${next('numeric')})`, mixed: true }),
    ({ random }, next) => sql`extract(${random.pick(['year', 'day', 'hour', 'second'])} from ${next('timestamp')})`,
  ],
  float: [
    floatArithmetic,
    (_, next) => ({ ...sql`(${next('integer')} % 1000)::float8`, bound: 1000 }),
    (_, next) => ({ ...sql`${next('numeric')}::float8`, bound: Infinity }),
  ],
  text: [
    (_, next) => sql`(${next('text')} || ${next('text')})`,
    ({ random }, next) => sql`${random.pick(['upper', 'lower', 'btrim'])}(${next('text')})`,
    (scope, next) => sql`substring(${next('text')}::text from ${small(scope, 4)} for ${small(scope, 4)})`,
    ({ random }, next) => sql`${next(random.pick(['integer', 'date', 'char', 'boolean']))}::text`,
    (_, next) => sql`nullif(${next('text')}::text, ${next('text')})`,
  ],
  char: [],
  date: [(scope, next) => sql`(${next('date')} + ${small(scope, 40)})`, (_, next) => sql`${next('timestamp')}::date`],
  timestamp: [
    ({ random }, next) => sql`date_trunc('${random.pick(['year', 'month', 'day', 'hour'])}', ${next('timestamp')})`,
    ({ random }, next) =>
      sql`(${next(random.pick(['date', 'timestamp']))} + interval '1 ${random.pick(['month', 'day', 'second'])}')`,
  ],
  boolean: [
    ...new Array(6).fill(comparison),
    ...new Array(3).fill(connective),
    (_, next) => sql`(not ${next('boolean')})`,
    ({ random }, next) => sql`(${next('boolean')} is ${random.pick(['true', 'not true', 'not false', 'unknown'])})`,
    (scope, next) =>
      sql`(${next('text')} ${scope.random.pick(['like', 'like', 'not like', 'ilike'])} ${pattern(scope)})`,
  ],
};

export function anyKind({ random, columns }) {
  return columns.length > 0 ? random.pick(columns).kind : 'integer';
}

export function expression(scope, kind, depth) {
  const { random } = scope;
  if (depth <= 0 || (kind !== 'boolean' && random.int(3) === 0)) return leaf(scope, kind);
  const operands = [];
  const next = (operandKind) => {
    operands.push(expression(scope, operandKind, Math.max(depth - 1, operandKind === 'boolean' && depth > 1 ? 1 : 0)));
    return operands.at(-1);
  };
  const nested = random.int(kind === 'boolean' ? 5 : 12) === 0 ? scope.subquery?.(kind) : undefined;
  const rule = RULES[kind].length === 0 || random.int(8) === 0 ? conditional : random.pick(RULES[kind]);
  const result = nested ?? rule(scope, next, kind);
  // An operand may stand in for the whole only if it asks no more care of what surrounds it.
  const fits = (operand) =>
    operand.kind === kind && (result.mixed || !operand.mixed) && !(operand.bound > result.bound);
  return { ...result, kind, simpler: [...operands.filter(fits), leafOfLastResort(kind)] };
}

function leafOfLastResort(kind) {
  return kind === 'boolean'
    ? 'true'
    : `null::${Object.values(COLUMN_TYPES).findLast((type) => type.kind === kind).type}`;
}

/** With `over`, a window function. */
export function aggregate(scope, kind, over = '') {
  const { random } = scope;
  const filter = random.int(8) === 0 ? sql` filter (where ${expression(scope, 'boolean', 1)})` : '';
  const call = (name, argument) => sql`${name}(${argument})${filter}${over}`;
  const argument = (argumentKind) => expression(scope, argumentKind, random.int(3));
  const distinct = (value) => (random.int(4) === 0 && !value.mixed && !over ? sql`distinct ${value}` : value);
  if (kind === 'integer' && random.int(4) > 0) {
    const counted = random.pick([
      () => '*',
      () => argument(anyKind(scope)),
      () => sql`${over ? '' : 'distinct '}${argument(anyKind(scope))}`,
    ]);
    return integer(call('count', counted()), 1e7, INT8);
  }
  if (kind === 'boolean') return typed(kind, call(random.pick(['bool_and', 'bool_or']), argument(kind)));
  const value = argument(kind === 'numeric' ? random.pick(['numeric', 'integer']) : kind);
  if (value.kind !== kind) {
    return typed(kind, sql`${call(random.pick(['sum', 'avg']), distinct(value))}::numeric`, { mixed: true });
  }
  if (random.int(3) > 0 && (kind === 'numeric' || (kind === 'float' && value.bound <= EXACT_FLOATS))) {
    return typed(kind, call(random.pick(['sum', 'avg']), distinct(value)), {
      bound: Infinity,
      mixed: kind === 'numeric',
    });
  }
  return typed(kind, call(random.pick(['min', 'max']), value), { ...traitsOf(value), ambiguous: value.mixed });
}
