import assert from 'node:assert/strict';
import { test } from 'node:test';
import { codecOf } from '#dist/sql/types/column-codec.js';
import { definitionOf, typeName, typeNamed } from '#dist/sql/types/registry.js';
import { receiveText } from '#dist/sql/types/text.js';
import { DatabaseError } from '#dist/storage/database-error.js';
import { damage, rng, rounds, VALUE_WORDS } from '../support/fuzzing.js';
import { anyValue, ENVIRONMENT, SAMPLE_TYPES } from '../support/sample-values.js';

/** Forms that are read but never written, and the types that have no random samples. */
const WRITTEN_FORMS = {
  date: ['January 8, 1999', '19990108', 'J2451187', '1999.008', 'epoch'],
  timestamptz: ['1999-01-08T04:05:06.7Z', 'Jan 8 04:05:06 PM 1999 America/New_York'],
  timetz: ['04:05:06.789-8', '040506+07:30'],
  interval: ['P1Y2M3DT4H5M6.5S', '1-2 3 4:05:06', '@ 1.5 years 2 weeks ago', 'P0001-02-03T04:05:06'],
  numeric: ['1.5e10', ' -.5E-3 '],
  bytea: ['a\\\\b\\001', '\\x01 ff'],
  inet: ['192.168.0.1/24', '::ffff:1.2.3.4/120', '2001:db8::1'],
  cidr: ['10.1.0.0/16', '2001:db8::/32'],
  json: ['{"a": [1, 2.5e3, "\\u00e9\\n"], "b": null}'],
  jsonb: ['{"a": [1, 2.5e3, "\\ud83d\\ude00"], "a": true}'],
  jsonpath: ['strict $.a[1 to last].* ? (@.b > 1 && @ like_regex "^a" flag "i").size()', '-$."x y".**{1} + $v'],
  _int4: ['[0:1][2:3]={{1,NULL},{"3", 4}}'],
  _text: ['{ a b , "c\\"", \\ d\\  }'],
};

const SUBJECTS = [
  ...SAMPLE_TYPES.filter((type) => type.modifier < 0).map((type) => [
    type,
    () => definitionOf(type).format(anyValue(type, rng), ENVIRONMENT),
  ]),
  ...Object.entries(WRITTEN_FORMS).map(([name, forms]) => [typeNamed(name), () => rng.pick(forms)]),
];

/** What is accepted must be a value like any other: it can be stored, and comes back from both of its forms. */
function assertReadsOrRefuses(type, read, input) {
  const { parse, format, send, receive } = definitionOf(type);
  let value;
  try {
    value = read();
  } catch (error) {
    return assert.ok(error instanceof DatabaseError, `${input}: ${error.stack}`);
  }
  try {
    const text = format(value, ENVIRONMENT);
    assert.doesNotMatch(text, /undefined|\0/);
    assert.equal(format(parse(text, ENVIRONMENT), ENVIRONMENT), text);
    assert.equal(format(receive(Buffer.from(send(value))), ENVIRONMENT), text);
    assert.equal(format(codecOf(type).decode(codecOf(type).encode(value)), ENVIRONMENT), text);
  } catch (error) {
    assert.fail(`${input}: ${error.message}`);
  }
}

test('damaged input gives a sound value or an error with a SQLSTATE', () => {
  for (const round of rounds(60)) {
    for (const [type, sample] of SUBJECTS) {
      const { parse, send, receive } = definitionOf(type);
      const written = sample();
      const [text, bytes] = [damage(written, VALUE_WORDS), damage(send(parse(written, ENVIRONMENT)))];
      const name = `${round}, ${typeName(type)}`;
      assertReadsOrRefuses(type, () => parse(receiveText(text), ENVIRONMENT), `${name} '${text}'`);
      assertReadsOrRefuses(type, () => receive(bytes), `${name} x'${bytes.toString('hex')}'`);
    }
  }
});
