import assert from 'node:assert/strict';
import { it } from 'node:test';
import { firstDifference } from '#dist/bench/answers.js';

it('accepts only padding and the last digits of inexact results as the same answer', () => {
  const same = (ours, theirs) => firstDifference([[ours]], [[theirs]]) === undefined;
  assert.ok(same('FRANCE   ', 'FRANCE'));
  assert.ok(same('25.5081288505259277', '25.508128850525928'));
  assert.ok(same('12.0000000000000000', '12'));
  assert.ok(!same('9007199254740993', '9007199254740992'));
  assert.ok(!same('56600894236.53', '56600894236.54'));
  assert.ok(!same('55921245614.975014', '55921245614.975015'));
  assert.ok(!same('25.5081288505259277', '25.50812'));
  assert.ok(!same(null, '0'));
});

it('names a missing or misplaced row', () => {
  assert.match(firstDifference([['1']], [['1'], ['2']]), /1 rows, where the peer has 2/);
  assert.match(firstDifference([['2'], ['1']], [['1'], ['2']]), /row 1 is \["2"\]/);
});
