import assert from 'node:assert/strict';
import { test } from 'node:test';
import { loadParser, parse } from '#dist/sql/bind/parse.js';
import { liftLiterals } from '#dist/sql/session/lift-literals.js';
import { literalPlaces } from '#dist/sql/statements/session/reuse.js';
import { random } from '../../support/random.js';

await loadParser();

test('literals are lifted with the types that they have', () => {
  assert.deepEqual(
    liftLiterals("insert into t2 values (-2147483648, 2147483648, 9223372036854775808, 1.50, 'it''s')"),
    {
      template: 'insert into t2 values ($1, $2, $3, $4, $5)',
      kinds: 'ibnns',
      literals: ['-2147483648', '2147483648', '9223372036854775808', '1.50', "it's"],
    },
  );
  assert.equal(
    liftLiterals('select "= 1" from t where n = 2 limit 3').template,
    'select "= 1" from t where n = $1 limit 3',
  );
});

test('the bounds of BETWEEN are lifted, and nothing after a later AND', () => {
  const { template } = liftLiterals("select 1 from t where a Between -1 AND '5' and 7 > b and c between d and 9");
  assert.equal(template, 'select 1 from t where a Between $1 AND $2 and 7 > b and c between d and $3');
  assert.equal(literalPlaces(parse(template)[0]), 3);
  assert.equal(literalPlaces(parse('select 1 from t where a + 1 between $1 and $2')[0]), 0);
});

/** The tree as text, without locations, and with each constant and parameter as its value. */
function shapeOf(text, lifted) {
  return JSON.stringify(parse(text), (key, node) => {
    if (/location|^text$|list_(start|end)/.test(key)) return undefined;
    if (node?.ParamRef) {
      const literal = lifted.literals[node.ParamRef.number - 1];
      return lifted.kinds[node.ParamRef.number - 1] === 's' ? literal : Number(literal);
    }
    const { ival, fval, sval } = node?.A_Const ?? {};
    return sval ? (sval.sval ?? '') : fval ? Number(fval.fval) : ival ? (ival.ival ?? 0) : node;
  });
}

test('wherever a template may stand for a text, the parser reads both alike', () => {
  const { int, pick } = random(7);
  const literals = [
    '1',
    '-1',
    '- 1',
    '0.5',
    '.5',
    '5.',
    '1e2',
    '0x1f',
    "'a'",
    "''''",
    "E'\\''",
    "'a'\n'b'",
    '$$a$$',
    '$1',
  ];
  const noise = [
    '',
    '',
    '',
    '',
    '',
    ' ',
    ' ',
    ' ',
    '-',
    '!',
    '--',
    "/*'*/",
    '\n',
    '"',
    "'",
    '::int',
    '.',
    'x',
    '(',
    ')',
    '~',
  ];
  const operand = () => pick(noise) + pick(literals) + pick(noise);
  let accepted = 0;
  for (let round = 0; round < 6000; round++) {
    const condition = `a ${pick(['=', '<', '!=', '>='])}${operand()}`;
    const text = int(2)
      ? `select a from t where ${condition}`
      : `update t set a = a ${pick('+-*')}${operand()} where ${condition}`;
    const lifted = liftLiterals(text);
    if (lifted === undefined || !standsFor(lifted)) continue;
    accepted++;
    assert.equal(shapeOf(lifted.template, lifted), shapeOf(text), text);
  }
  assert.ok(accepted > 200, `only ${accepted} texts were lifted`);
});

function standsFor({ template, kinds }) {
  try {
    return literalPlaces(parse(template)[0]) === kinds.length;
  } catch {
    return false;
  }
}
