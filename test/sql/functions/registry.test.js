import assert from 'node:assert/strict';
import { test } from 'node:test';
import { functionById, resolveCall } from '#dist/sql/functions/registry.js';
import { definitionOf, typeNamed } from '#dist/sql/types/registry.js';
import { DOUBLE, TEXT } from '#dist/sql/types/sql-type.js';
import { random } from '../../support/random.js';
import { anyValue, ENVIRONMENT } from '../../support/sample-values.js';

const context = { environment: ENVIRONMENT };

test('LIKE agrees with a regular expression', () => {
  const rng = random(1);
  const like = functionById(resolveCall('operator', '~~', [TEXT, TEXT]).id);
  const draw = (symbols) => Array.from({ length: rng.int(7) }, () => rng.pick(symbols)).join('');
  for (let round = 0; round < 5000; round++) {
    const [text, pattern] = [draw(['a', 'b', '😀']), draw(['a', 'b', '😀', '%', '%', '_'])];
    const model = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u');
    assert.equal(like.run([text, pattern], context), model.test(text), `${text} like ${pattern}`);
  }
});

test('patterns that make a backtracking matcher run for years are answered', () => {
  const text = 'a'.repeat(5000);
  for (const [symbol, pattern] of [
    ['~~', `${'%a'.repeat(30)}%b`],
    ['~', '^(a+)+[^a]$'],
  ]) {
    assert.equal(resolveCall('operator', symbol, [TEXT, TEXT]).definition.run([text, pattern], context), false);
  }
});

test('an aggregate gives the same result when threads share its rows', () => {
  const rng = random(2);
  const calls =
    'count text|sum int8|sum numeric|avg int4|avg numeric|min text|max numeric|bool_or bool|bit_xor int8|stddev int8|var_pop numeric|array_agg date|string_agg text text|json_agg timestamptz|jsonb_object_agg text jsonb|variance float8|corr float8 float8|regr_slope float8 float8';
  for (const [name, ...typeNames] of calls.split('|').map((call) => call.split(' '))) {
    const site = resolveCall(
      'function',
      name,
      typeNames.map((typeName) => typeNamed(typeName)),
    );
    const { start, step, combine, finish } = site.definition;
    const fold = (rows) => rows.reduce((state, row) => step(state, row, context, site), start(site));
    const rows = Array.from({ length: 6 }, () =>
      site.argumentTypes.map((type) => (type.oid === DOUBLE.oid ? rng.next() : anyValue(type, rng))),
    );
    const show = (state) =>
      definitionOf(site.type).format(finish(state, context, site), { ...ENVIRONMENT, extraFloatDigits: -5 });
    for (let cut = 0; cut <= rows.length; cut++) {
      assert.equal(
        show(combine(fold(rows.slice(0, cut)), structuredClone(fold(rows.slice(cut))), site)),
        show(fold(rows)),
        name,
      );
    }
  }
});
