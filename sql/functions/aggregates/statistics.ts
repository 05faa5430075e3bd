/** Variance, correlation and regression. Integers and numerics use exact sums; doubles use running moments. */
import {
  addDecimals,
  decimalFromInteger,
  divideDecimals,
  multiplyDecimals,
  NOT_A_NUMBER,
  subtractDecimals,
  ZERO,
} from '../../types/decimal.js';
import { floatRangeError } from '../../types/float.js';
import { addIntegers, type Int64, multiplyIntegers } from '../../types/integer.js';
import { BIGINT, DOUBLE, INTEGER, NUMERIC, REAL, SMALLINT, type SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import type { AggregateFunction } from '../definition.js';
import { squareRootToScale } from '../math/transcendental.js';
import { aggregate } from './define-aggregate.js';

/** `sample` is 1 where a degree of freedom is lost. */
const SPREADS = [
  { name: 'var_pop', sample: 0, root: false },
  { name: 'var_samp', sample: 1, root: false },
  { name: 'variance', sample: 1, root: false },
  { name: 'stddev_pop', sample: 0, root: true },
  { name: 'stddev_samp', sample: 1, root: true },
  { name: 'stddev', sample: 1, root: true },
];

interface Arithmetic<T> {
  zero: T;
  add(a: T, b: T): T;
  multiply(a: T, b: T): T;
  toDecimal(value: T): Decimal;
}

const INTEGERS: Arithmetic<Int64> = {
  zero: 0,
  add: addIntegers,
  multiply: multiplyIntegers,
  toDecimal: decimalFromInteger,
};
const DECIMALS: Arithmetic<Decimal> = {
  zero: ZERO,
  add: addDecimals,
  multiply: multiplyDecimals,
  toDecimal: (value) => value,
};

function exactSpreads<T extends Value>(
  type: SqlType,
  { zero, add, multiply, toDecimal }: Arithmetic<T>,
): AggregateFunction[] {
  return SPREADS.map(({ name, sample, root }) =>
    aggregate<{ count: number; sum: T; squares: T }>(name, [type], NUMERIC, {
      start: () => ({ count: 0, sum: zero, squares: zero }),
      step(state, args) {
        state.count++;
        state.sum = add(state.sum, args[0] as T);
        state.squares = add(state.squares, multiply(args[0] as T, args[0] as T));
        return state;
      },
      combine: (a, b) => ({ count: a.count + b.count, sum: add(a.sum, b.sum), squares: add(a.squares, b.squares) }),
      finish({ count, sum, squares }) {
        if (count <= sample) return null;
        const excess = subtractDecimals(
          multiplyDecimals(decimalFromInteger(count), toDecimal(squares)),
          toDecimal(multiply(sum, sum)),
        );
        if (excess.special) return NOT_A_NUMBER;
        if (excess.digits <= 0n) return ZERO;
        const variance = divideDecimals(excess, decimalFromInteger(multiplyIntegers(count, count - sample)));
        return root ? squareRootToScale(variance, variance.scale) : variance;
      },
    }),
  );
}

/** The count, the sums, and the sums of products of deviations from the means (Youngs and Cramer's method). */
interface Moments {
  n: number;
  x: number;
  y: number;
  xx: number;
  yy: number;
  xy: number;
}

function addPoint(moments: Moments, x: number, y: number): Moments {
  const n = ++moments.n;
  const dx = x * n - (moments.x += x);
  const dy = y * n - (moments.y += y);
  const scale = n === 1 ? 0 : 1 / (n * (n - 1));
  moments.xx += dx * dx * scale;
  moments.yy += dy * dy * scale;
  moments.xy += dx * dy * scale;
  if (moments.xx === Infinity || moments.yy === Infinity) throw floatRangeError('overflow');
  return moments;
}

function mergeMoments(a: Moments, b: Moments): Moments {
  if (a.n === 0 || b.n === 0) return a.n === 0 ? { ...b } : a;
  const n = a.n + b.n;
  const dx = a.x / a.n - b.x / b.n;
  const dy = a.y / a.n - b.y / b.n;
  const cross = (first: number, second: number): number => (a.n * b.n * first * second) / n;
  return {
    n,
    x: a.x + b.x,
    y: a.y + b.y,
    xx: a.xx + b.xx + cross(dx, dx),
    yy: a.yy + b.yy + cross(dy, dy),
    xy: a.xy + b.xy + cross(dx, dy),
  };
}

/** As `addPoint` for X alone. It divides where that multiplies, to round as PostgreSQL does. */
function addValue(moments: Moments, x: number): Moments {
  const n = ++moments.n;
  const dx = x * n - (moments.x += x);
  moments.xx += (dx * dx) / (n * (n - 1) || 1);
  if (moments.xx === Infinity) throw floatRangeError('overflow');
  return moments;
}

/** With two parameters, Y comes first. */
function ofMoments(
  name: string,
  parameters: SqlType[],
  finish: (moments: Moments) => number | null,
): AggregateFunction {
  const counts = name === 'regr_count';
  return aggregate<Moments>(name, parameters, counts ? BIGINT : DOUBLE, {
    start: () => ({ n: 0, x: 0, y: 0, xx: 0, yy: 0, xy: 0 }),
    step: (state, args) =>
      parameters.length === 1
        ? addValue(state, args[0] as number)
        : addPoint(state, args[1] as number, args[0] as number),
    combine: mergeMoments,
    finish: (state) => (state.n === 0 && !counts ? null : finish(state)),
  });
}

const REGRESSIONS: Record<string, (moments: Moments) => number | null> = {
  corr: ({ xx, yy, xy }) => (xx === 0 || yy === 0 ? null : xy / Math.sqrt(xx * yy)),
  covar_pop: ({ n, xy }) => xy / n,
  covar_samp: ({ n, xy }) => (n < 2 ? null : xy / (n - 1)),
  regr_count: ({ n }) => n,
  regr_avgx: ({ n, x }) => x / n,
  regr_avgy: ({ n, y }) => y / n,
  regr_sxx: ({ xx }) => xx,
  regr_syy: ({ yy }) => yy,
  regr_sxy: ({ xy }) => xy,
  regr_slope: ({ xx, xy }) => (xx === 0 ? null : xy / xx),
  regr_intercept: ({ n, x, y, xx, xy }) => (xx === 0 ? null : (y - (x * xy) / xx) / n),
  regr_r2: ({ xx, yy, xy }) => (xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy)),
};

export const STATISTICAL_AGGREGATES: readonly AggregateFunction[] = [
  ...[SMALLINT, INTEGER, BIGINT].flatMap((type) => exactSpreads(type, INTEGERS)),
  ...exactSpreads(NUMERIC, DECIMALS),
  ...[REAL, DOUBLE].flatMap((type) =>
    SPREADS.map(({ name, sample, root }) =>
      ofMoments(name, [type], ({ n, xx }) =>
        n <= sample ? null : root ? Math.sqrt(xx / (n - sample)) : xx / (n - sample),
      ),
    ),
  ),
  ...Object.entries(REGRESSIONS).map(([name, finish]) => ofMoments(name, [DOUBLE, DOUBLE], finish)),
];
