/** Translates what a condition says about a column into ranges of stored cells. */
import { compareCells, type Cell, type CellRange, type PhysicalType } from '../../../storage/cell.js';
import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant, type Frame } from '../../evaluate/compile-scalar.js';
import type { Restriction } from '../../plan/physical.js';
import type { ColumnCodec } from '../../types/column-codec.js';
import type { SqlArray, Value } from '../../types/value.js';

export interface CellSet {
  readonly ranges: readonly CellRange[];
  readonly hasNull: boolean;
  /** False if cells in the set can still fail the condition. */
  readonly exact: boolean;
}

const EMPTY: CellSet = { ranges: [], hasNull: false, exact: true };
const [LEAST_INT, GREATEST_INT] = [-(2n ** 63n), 2n ** 63n - 1n];

export function cellRange(low: Cell, lowInclusive: boolean, high: Cell, highInclusive: boolean): CellRange {
  return { low, lowInclusive, high, highInclusive };
}

/** Drops empty ranges, and opens the bounds that lie beyond all integers. */
function setOf(type: PhysicalType, candidates: readonly CellRange[], exact = true): CellSet {
  const ranges: CellRange[] = [];
  for (let range of candidates) {
    if (typeof range.low === 'bigint' && range.low < LEAST_INT) range = { ...range, low: null };
    if (typeof range.high === 'bigint' && range.high > GREATEST_INT) range = { ...range, high: null };
    const { low, high } = range;
    if ((typeof low === 'bigint' && low > GREATEST_INT) || (typeof high === 'bigint' && high < LEAST_INT)) continue;
    const order = low === null || high === null ? -1 : compareCells(type, low, high);
    if (order < 0 || (order === 0 && range.lowInclusive && range.highInclusive)) ranges.push(range);
  }
  return { ranges, hasNull: false, exact };
}

function cellsEqualTo(codec: ColumnCodec, values: readonly Value[]): CellSet {
  const ranges = values.flatMap((value) => {
    const cells = value === null ? undefined : codec.equalCells(value);
    return cells ? [cellRange(cells.low, true, cells.high, true)] : [];
  });
  return setOf(codec.physical, ranges);
}

/** Undefined if the restriction does not narrow the cells down, or if its value is an error that rows may never meet. */
export function cellSetOf(restriction: Restriction, codec: ColumnCodec, frame: Frame): CellSet | undefined {
  try {
    return translate(restriction, codec, frame);
  } catch (error) {
    if (error instanceof DatabaseError) return undefined;
    throw error;
  }
}

function translate(restriction: Restriction, codec: ColumnCodec, frame: Frame): CellSet | undefined {
  const type = codec.physical;
  switch (restriction.kind) {
    case 'null':
      return restriction.negated ? setOf(type, [cellRange(null, true, null, true)]) : { ...EMPTY, hasNull: true };
    case 'list':
      return cellsEqualTo(
        codec,
        restriction.values.map((value) => evaluateConstant(value, frame)),
      );
    case 'array':
      return cellsEqualTo(codec, (evaluateConstant(restriction.array, frame) as SqlArray | null)?.elements ?? []);
    case 'like': {
      const pattern = evaluateConstant(restriction.pattern, frame) as string | null;
      if (pattern === null) return EMPTY;
      // Trailing spaces may be the padding of char(n), which is not stored.
      const prefix = /^[^%_\\]*/.exec(pattern)![0].replace(/ +$/, '');
      if (restriction.negated || restriction.ignoresCase || !codec.utf8 || prefix === '') return undefined;
      const low = Buffer.from(prefix);
      return setOf(
        type,
        [cellRange(low, true, Buffer.concat([low, Buffer.of(0xff)]), false)],
        pattern === `${prefix}%`,
      );
    }
    case 'compare': {
      const value = evaluateConstant(restriction.value, frame);
      if (value === null) return EMPTY;
      const { low, high } = codec.equalCells(value);
      const [below, above] = [cellRange(null, true, low, false), cellRange(high, false, null, true)];
      switch (restriction.operator) {
        case '=':
          return setOf(type, [cellRange(low, true, high, true)]);
        case '<':
          return setOf(type, [below]);
        case '<=':
          return setOf(type, [cellRange(null, true, high, true)]);
        case '>':
          return setOf(type, [above]);
        case '>=':
          return setOf(type, [cellRange(low, true, null, true)]);
        default:
          return setOf(type, [below, above]);
      }
    }
  }
}

/** A set that holds all cells that are in both: their intersection, or the smaller one where that would be costly. */
export function narrowed(type: PhysicalType, a: CellSet, b: CellSet): CellSet {
  if (a.ranges.length > 1 && b.ranges.length > 1)
    return { ...(a.ranges.length < b.ranges.length ? a : b), exact: false };
  const ranges = a.ranges.flatMap((x) =>
    b.ranges.map((y) => {
      const lows = x.low === null || y.low === null ? (x.low === null ? -1 : 1) : compareCells(type, x.low, y.low);
      const highs =
        x.high === null || y.high === null ? (x.high === null ? 1 : -1) : compareCells(type, x.high, y.high);
      const from = lows > 0 || (lows === 0 && !x.lowInclusive) ? x : y;
      const to = highs < 0 || (highs === 0 && !x.highInclusive) ? x : y;
      return cellRange(from.low, from.lowInclusive, to.high, to.highInclusive);
    }),
  );
  return { ...setOf(type, ranges, a.exact && b.exact), hasNull: a.hasNull && b.hasNull };
}
