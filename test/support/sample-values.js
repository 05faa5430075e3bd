// Seeded values of every storable type, drawn so that edges and equal-but-distinct values are common.
import { applyModifier, arrayOf, definitionOf, elementOf, typeNamed } from '#dist/sql/types/registry.js';
import { listOf } from '#dist/sql/types/array.js';

export const ENVIRONMENT = {
  timeZone: 'America/New_York',
  dateStyle: 'ISO, MDY',
  intervalStyle: 'postgres',
  extraFloatDigits: 1,
  transactionStart: 0,
  statementStart: 0,
};

const times = (count, make) => Array.from({ length: count }, make);
const digits = (rng, max) => times(1 + rng.int(max), () => rng.pick('0001599')).join('');
const sign = (rng) => rng.pick(['', '', '-']);
const sometimes = (edges, usual) => (rng) => (rng.int(4) === 0 ? rng.pick(edges) : usual(rng));

export const decimalText = (rng) =>
  `${sign(rng)}${digits(rng, rng.pick([1, 2, 12]))}${rng.pick(['', `.${digits(rng, rng.pick([2, 12]))}`])}`;
const text = (rng) =>
  times(rng.int(4), () => rng.pick(['a', 'b', ' ', '\t', '"', '\\', ',', 'é', '\uff5e', '😀'])).join('');
const float = (range) =>
  sometimes(
    ['0', '-0', 'NaN', 'Infinity', '-Infinity'],
    (rng) => `${sign(rng)}${rng.next()}e${rng.int(2 * range) - range}`,
  );
const day = (rng) => `${rng.pick(['0001', 1700, 1999, 2000, 2024, 4000])}-${1 + rng.int(12)}-${1 + rng.int(28)}`;
const clock = (rng) => `${rng.int(24)}:${rng.int(60)}:${rng.int(60)}.${digits(rng, 6)}`;
const era = (rng) => rng.pick(['', '', '', ' BC']);
const timestamp = sometimes(['infinity', '-infinity', '294276-01-01'], (rng) => `${day(rng)} ${clock(rng)}${era(rng)}`);

function json(rng, depth = 0) {
  const kind = rng.int(depth < 2 ? 6 : 3);
  if (kind < 3)
    return [rng.pick(['null', 'true', 'false']), JSON.stringify(text(rng)), rng.pick(['1', '1.0', '-2.50', '0'])][kind];
  const parts = times(
    rng.int(3),
    () => (kind === 3 ? '' : `"${rng.pick(['a', 'b', 'aa', 'é'])}":`) + json(rng, depth + 1),
  );
  return kind === 3 ? `[${parts}]` : `{${parts}}`;
}

const TEXTS = {
  bool: (rng) => rng.pick('tf'),
  int2: (rng) => `${rng.int(65536) - 32768}`,
  int4: sometimes(['-2147483648', '2147483647'], (rng) => sign(rng) + digits(rng, 9)),
  int8: sometimes(
    ['-9223372036854775808', '9223372036854775807', '9007199254740992'],
    (rng) => sign(rng) + digits(rng, 18),
  ),
  oid: (rng) => `${rng.int(2 ** 32)}`,
  float4: float(30),
  float8: float(40),
  numeric: sometimes(['NaN', 'Infinity', '-Infinity', '0.0', '1.50', '1.5', '1e40', '-1e40'], decimalText),
  text,
  varchar: text,
  bpchar: text,
  name: text,
  char: text,
  timetz: (rng) => clock(rng) + rng.pick(['+00', '+05:30', '-15:59', '+01']),
  cidr: (rng) =>
    rng.pick([`10.${rng.int(256)}.0.0/${16 + rng.int(17)}`, `2001:${rng.int(9999)}::/${32 + rng.int(97)}`]),
  bytea: (rng) => `\\x${times(rng.int(4), () => rng.pick(['00', '01', 'ff'])).join('')}`,
  uuid: (rng) => times(32, () => rng.pick('09af')).join(''),
  tid: (rng) => `(${rng.pick([0, 1, 70000, 4294967295])},${rng.pick([0, 1, rng.int(65536), 65535])})`,
  date: sometimes(['infinity', '-infinity'], (rng) => day(rng) + era(rng)),
  time: clock,
  timestamp,
  timestamptz: timestamp,
  interval: sometimes(
    ['2147483647 mons', '-2147483648 days', '9223372036854775807 us'],
    (rng) =>
      `${rng.int(3) - 1} mons ${30 * rng.int(3) - 31} days ${24 * rng.int(3) - 24} hours ${rng.pick([0, 0, -0.5])} s`,
  ),
  jsonb: json,
};

const PLAIN_TYPES = Object.keys(TEXTS).map((name) => typeNamed(name));

export const SAMPLE_TYPES = [
  ...PLAIN_TYPES,
  ...PLAIN_TYPES.map(arrayOf),
  typeNamed('numeric', [18, 4]),
  typeNamed('numeric', [30, 2]),
  typeNamed('bpchar', [3]),
];

/** A value that may not fit the type's modifier. */
export function anyValue(type, rng) {
  const element = elementOf(type);
  if (element)
    return listOf(
      times(rng.int(3), () => (rng.int(5) === 0 ? null : anyValue(element, rng))),
      rng.pick([1, 1, 0]),
    );
  const definition = definitionOf(type);
  return definition.parse(TEXTS[definition.name](rng), ENVIRONMENT);
}

/** A value that a column of the type can hold. */
export function storedValue(type, rng) {
  for (;;) {
    const value = anyValue(type, rng);
    try {
      return applyModifier(type, value, true);
    } catch (error) {
      if (error.code !== '22003') throw error;
    }
  }
}
