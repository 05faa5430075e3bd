import assert from 'node:assert/strict';
import { test } from 'node:test';
import { definitionOf, typeName, typeNamed } from '#dist/sql/types/registry.js';
import { canonicalDateStyle, INTERVAL_STYLES } from '#dist/sql/types/styles.js';
import { canonicalTimeZone } from '#dist/sql/types/time-zone.js';
import { random } from '../../support/random.js';
import { anyValue, ENVIRONMENT, SAMPLE_TYPES } from '../../support/sample-values.js';

const STYLES = INTERVAL_STYLES.map((intervalStyle) => ({ ...ENVIRONMENT, intervalStyle }));

test('every value survives its text form, its binary form and a trip to another thread', () => {
  const rng = random(1);
  for (const type of SAMPLE_TYPES) {
    const { parse, format, send, receive } = definitionOf(type);
    for (let round = 0; round < 100; round++) {
      const environment = rng.pick(STYLES);
      const value = anyValue(type, rng);
      const text = format(value, environment);
      assert.deepEqual(parse(text, environment), value, `${typeName(type)} ${text}`);
      assert.equal(format(receive(Buffer.from(send(structuredClone(value)))), environment), text);
    }
  }
});

test('binary forms are those of PostgreSQL', () => {
  for (const [name, text, hex] of [
    ['numeric', '0.00', '0000000000000002'],
    ['numeric', '-12345.678901', '0004000140000006000109291a850064'],
    ['numeric', '0.00001', '0001fffe0000000503e8'],
    ['numeric', '1e8', '00010002000000000001'],
    ['numeric', 'NaN', '00000000c0000000'],
    ['int2', '-2', 'fffe'],
    ['float4', '1.5', '3fc00000'],
    ['date', '1999-12-31', 'ffffffff'],
    ['time', '01:02:03.5', '00000000ddf019e0'],
    ['timestamptz', '1900-01-01 00:00+00', 'fff4c9ee7c0b8000'],
    ['interval', '1 mon -2 days 3 s', '00000000002dc6c0fffffffe00000001'],
    ['_int4', '{}', '000000000000000000000017'],
    ['_int4', '[0:1]={1,NULL}', '00000001000000010000001700000002000000000000000400000001ffffffff'],
    ['jsonb', '{"a":1}', '017b2261223a20317d'],
  ]) {
    const { parse, send } = definitionOf(typeNamed(name));
    assert.equal(Buffer.from(send(parse(text, ENVIRONMENT))).toString('hex'), hex, text);
  }
});

test('settings get their canonical spelling', () => {
  const zones = ['utc', 'europe/berlin', 'Asia/Kolkata', '-5', '5.5', 'utc+3', 'EST5EDT', 'PST', 'Nowhere', ''];
  assert.deepEqual(zones.map(canonicalTimeZone), [
    'UTC',
    'Europe/Berlin',
    'Asia/Kolkata',
    '<-05>+05',
    '<+05:30>-05:30',
    'UTC+3',
    'EST5EDT',
    undefined,
    undefined,
    undefined,
  ]);
  const styles = ['iso', 'us', 'german', 'Postgres, euro', 'iso, sql', 'metric'];
  assert.deepEqual(
    styles.map((style) => canonicalDateStyle(style, 'SQL, YMD')),
    ['ISO, YMD', 'SQL, MDY', 'German, DMY', 'Postgres, DMY', undefined, undefined],
  );
});
