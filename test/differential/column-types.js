/**
 * The columns that a generated table draws from. `value(random)` gives text for COPY, with many duplicates so that
 * joins and groups meet. `kind` says which expressions take the column, and the rest keeps them free of errors and of
 * answers that SQL leaves open:
 *
 *   bound    no value is larger in size; Infinity keeps a float out of arithmetic
 *   limit    the size at which an integer's type overflows
 *   mixed    equal values may print differently, as 1.5 and 1.50 do
 */
export const [INT2, INT4, INT8] = [2 ** 15, 2 ** 31, 2 ** 63];

const signed = (random, size) => random.int(2 * size + 1) - size;
const digits = (random, count) => Array.from({ length: count }, () => random.int(10)).join('');
const sign = (random) => random.pick(['', '', '-']);
const day = (random, days) => new Date(Date.UTC(1999, 11, 1 + random.int(days))).toISOString().slice(0, 10);
const edgeOr = (edges, value) => (random) => (random.int(4) === 0 ? random.pick(edges.split(' ')) : value(random));
const integer = (type, limit, bound, value) => ({ type, kind: 'integer', limit, bound, value });

const WORDS = [
  '',
  ' ',
  'a',
  'A',
  'a ',
  'ab',
  'abc',
  'b',
  'ba',
  'a%',
  'a_b',
  "it's",
  'a\\b',
  'é',
  '日本',
  '\uff5e',
  '😀',
];
const letters = (random, most) => Array.from({ length: random.int(most + 1) }, () => random.pick('abcde')).join('');

export const COLUMN_TYPES = {
  tiny: integer('smallint', INT2, 3, (random) => signed(random, 3)),
  short: integer(
    'smallint',
    INT2,
    INT2,
    edgeOr('-32768 32767 0', (random) => signed(random, 200)),
  ),
  few: integer('int', INT4, 20, (random) => random.int(21)),
  many: integer('int', INT4, 60_000, (random) => random.int(random.pick([60, 2000, 60_000]))),
  edgy: integer(
    'int',
    INT4,
    INT4,
    edgeOr('-2147483648 2147483647 0 -1', (random) => signed(random, random.pick([30, 2e9]))),
  ),
  long: integer('bigint', INT8, 1000, (random) => signed(random, random.pick([10, 1000]))),
  // Neighbours on both sides of 2^53, which a double cannot tell apart.
  wide: integer('bigint', INT8, 2 ** 54, (random) => `${sign(random)}${2n ** 53n + BigInt(signed(random, 20))}`),
  huge: integer(
    'bigint',
    INT8,
    INT8,
    edgeOr(
      '-9223372036854775808 9223372036854775807 9223372036854775806 0 1 4294967296',
      (random) => `${sign(random)}${1 + random.int(8)}${digits(random, random.int(19))}`,
    ),
  ),
  price: {
    type: 'numeric(12, 2)',
    kind: 'numeric',
    value: edgeOr('0 1 1.5 0.05 9999999999.99', (random) => (signed(random, 5000) / 100).toFixed(2)),
  },
  rate: { type: 'numeric(6, 4)', kind: 'numeric', value: (random) => (signed(random, 40) / 16).toFixed(4) },
  vast: {
    type: 'numeric(30, 6)',
    kind: 'numeric',
    value: (random) => `${sign(random)}0${digits(random, random.int(24))}.${digits(random, 6)}`,
  },
  free: {
    type: 'numeric',
    kind: 'numeric',
    mixed: true,
    value: edgeOr('0 0.00 1.5 1.50 1e20 0.000000000000000001', (random) =>
      (signed(random, 40) / 4).toFixed(random.int(5)),
    ),
  },
  // Eighths add up exactly, in any order.
  eighths: { type: 'float8', kind: 'float', bound: 100, value: (random) => signed(random, 800) / 8 },
  wild: {
    type: 'float8',
    kind: 'float',
    bound: Infinity,
    value: edgeOr('NaN Infinity -Infinity 0 -0 1e300 5e-324 0.1', (random) => signed(random, 300) / 7),
  },
  single: {
    type: 'real',
    kind: 'float',
    bound: Infinity,
    value: edgeOr('NaN -Infinity 0 0.1 16777216', (random) => signed(random, 100) / 10),
  },
  word: { type: 'text', kind: 'text', value: (random) => random.pick(WORDS) },
  code: { type: 'varchar(8)', kind: 'text', value: (random) => letters(random, 3) },
  line: {
    type: 'text',
    kind: 'text',
    value: (random) =>
      `${random.pick(['', 'a shared prefix of some length '])}${letters(random, 12)}${random.pick(WORDS)}`,
  },
  padded: { type: 'char(4)', kind: 'char', value: (random) => letters(random, 2) },
  day: { type: 'date', kind: 'date', value: (random) => day(random, random.pick([5, 100, 4000])) },
  era: {
    type: 'date',
    kind: 'date',
    value: edgeOr('1000-01-01 1969-12-31 2000-02-29 9000-12-31', (random) => day(random, 100)),
  },
  moment: {
    type: 'timestamp',
    kind: 'timestamp',
    value: edgeOr(
      '1900-01-01T00:00:00.000001 2400-01-01T00:00:00.000001 2400-01-01 1999-12-02',
      (random) => `${day(random, 60)} 1${random.int(10)}:30:0${random.int(3)}.${digits(random, 6)}`,
    ),
  },
  flag: { type: 'boolean', kind: 'boolean', value: (random) => random.pick(['true', 'false']) },
};

export const quote = (value) => (value === null ? 'null' : `'${String(value).replaceAll("'", "''")}'`);
