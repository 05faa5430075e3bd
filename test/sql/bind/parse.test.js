import assert from 'node:assert/strict';
import { before, test } from 'node:test';
import { expressionText, loadParser, parse } from '#dist/sql/bind/parse.js';

before(loadParser);

test('a text without statements gives none', () => {
  for (const text of ['', ' ', ';', '-- nothing']) assert.deepEqual(parse(text), []);
});

test('a syntax error has its position in characters', () => {
  assert.throws(() => parse("select 'é', x y z"), { code: '42601', fields: { position: 17 } });
  assert.throws(() => parse('selec 1'), { code: '42601', fields: { position: 1 } });
});

test('the parser survives a burst of statements that are too deep', async () => {
  for (let round = 0; round < 30; round++) {
    assert.throws(() => parse(`select 1${'+1'.repeat(30_000)}`), { code: '54001' });
    assert.equal(parse('select 1').length, 1);
  }
  await loadParser();
  assert.throws(() => parse(`select ${'('.repeat(30_000)}1${')'.repeat(30_000)}`), { code: '54001' });
  assert.equal(parse(`select 1${',1'.repeat(5000)}`).length, 1);
});

test('an expression is cut out of its statement', () => {
  const long = `'${'é)\n\t"\\'.repeat(200)}'`;
  const cases = ['-1', '(a + b) * c', '((a)).b', "interval '1' day", 'a::numeric(3, 1)[]', 'f(a) is not null', long];
  for (const expression of [...cases, 'case when a then 1 end', 'array[1, 2]', 'a in (1, /* ) */ 2)', 'now()']) {
    const text = `create table "é" (a int check (${expression}) not null, b text default 'x')`;
    const [constraint] = parse(text)[0].node.CreateStmt.tableElts[0].ColumnDef.constraints;
    assert.equal(expressionText(constraint.Constraint.raw_expr, text), expression);
  }
});
