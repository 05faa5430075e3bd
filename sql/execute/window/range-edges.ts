/** The edges of RANGE frames with an offset: where the sort key passes the row's own, plus or minus that offset. */
import { DatabaseError } from '../../../storage/database-error.js';
import { compileScalar } from '../../evaluate/compile-scalar.js';
import { newColumn, reference } from '../../plan/columns.js';
import { callOperator, castTo, constant } from '../../plan/expressions.js';
import { compareDecimals, decimalFromInteger, ZERO } from '../../types/decimal.js';
import { definitionOf, orderOf } from '../../types/registry.js';
import { DATE, INTERVAL, NUMERIC, TIME, TIMESTAMP, TIMESTAMPTZ, type SqlType } from '../../types/sql-type.js';
import type { Decimal, Interval, Value } from '../../types/value.js';
import type { Execution } from '../run/execution.js';
import { magnitude, MAX_EXACT, valueAt, type NumberVector, type Vector } from '../vectors/vector.js';
import type { OrderedRows } from './ordered-rows.js';
import { compareNumbers, nullFlags, type RowOrder } from './vector-order.js';

const DAY = 86_400_000_000;
const CHECK_MASK = (1 << 12) - 1;

export function rangeEdges(
  rows: OrderedRows,
  offset: Value,
  preceding: boolean,
  isEnd: boolean,
  execution: Execution,
): Int32Array {
  const { count, partitions } = rows;
  const [{ index, descending, nullsFirst }] = rows.keys;
  const [keys, type] = [rows.column(index), rows.types[index]];
  const nulls = nullFlags(keys, count);
  if (!isValid(offset, type) && (!nulls || nulls.subarray(0, count).includes(0))) {
    throw new DatabaseError('22013', 'invalid preceding or following size in window function');
  }
  const sign = preceding === descending ? 1 : -1;
  const againstLimit =
    (keys.kind === 'number' && numbersAgainstLimit(keys, type, offset, sign)) ||
    valuesAgainstLimit(keys, type, offset, sign, execution);
  const [direction, nullSide, lastPassed] = [descending ? -1 : 1, nullsFirst ? -1 : 1, isEnd ? 0 : -1];
  const edges = new Int32Array(count);
  for (let partition = 1; partition < partitions.length; partition++) {
    const end = partitions[partition];
    for (let row = partitions[partition - 1], edge = row; row < end; row++) {
      if ((row & CHECK_MASK) === 0) execution.checkpoint();
      for (; edge < end; edge++) {
        const hasNull = nulls !== undefined && (nulls[edge] | nulls[row]) === 1;
        const side = hasNull ? nullSide * (nulls[edge] - nulls[row]) : direction * againstLimit(edge, row);
        if (side > lastPassed) break;
      }
      edges[row] = edge;
    }
  }
  return edges;
}

const isInterval = (offset: Value): offset is Interval => typeof offset === 'object' && 'months' in offset!;

function isValid(offset: Value, type: SqlType): boolean {
  if (typeof offset !== 'object') return Number(offset) >= 0;
  if (!isInterval(offset))
    return (offset as Decimal).special !== 'NaN' && compareDecimals(offset as Decimal, ZERO) >= 0;
  if (type.oid === TIME.oid) return offset.microseconds >= 0;
  return orderOf(INTERVAL)(offset, { months: 0, days: 0, microseconds: 0 }) >= 0;
}

/** Compares the first row's key with the second row's limit. Undefined unless doubles can do that exactly. */
function numbersAgainstLimit(keys: NumberVector, type: SqlType, offset: Value, sign: number): RowOrder | undefined {
  const { values } = keys;
  let factor = 1;
  let distance: number;
  if (isInterval(offset)) {
    distance = Number(offset.microseconds);
    if (type.oid !== TIME.oid) {
      if (offset.months !== 0 || (offset.days !== 0 && type.oid === TIMESTAMPTZ.oid)) return undefined;
      distance += offset.days * DAY;
    }
    if (type.oid === DATE.oid) factor = DAY;
  } else if (typeof offset === 'object') {
    const { digits, scale, special } = offset as Decimal;
    if (special) return undefined;
    factor = 10 ** Math.max(0, scale - keys.scale);
    distance = Number(digits) * 10 ** Math.max(0, keys.scale - scale);
  } else distance = Number(offset);
  const isExact = magnitude(keys) * factor + Math.abs(distance) <= MAX_EXACT;
  // A time of day does not wrap around here, so an offset beyond exact doubles is beyond all times too.
  if (!isExact && keys.form !== 'float' && type.oid !== TIME.oid) return undefined;
  const shift = sign * distance;
  return (other, row) => {
    const limit = values[row] * factor + shift;
    // An infinite distance back from an infinity takes in every number.
    if (limit !== limit && values[row] === values[row]) return +(values[other] !== values[other]);
    return compareNumbers(values[other] * factor, limit);
  };
}

function valuesAgainstLimit(keys: Vector, type: SqlType, offset: Value, sign: number, execution: Execution): RowOrder {
  const isTime = isInterval(offset);
  const sumType = isTime ? (type.oid === DATE.oid ? TIMESTAMP : type) : NUMERIC;
  const distance = isTime
    ? constant(offset, INTERVAL)
    : constant(typeof offset === 'object' ? offset : decimalFromInteger(offset as number | bigint), NUMERIC);
  const column = newColumn('key', type);
  const key = castTo(sumType, reference(column));
  const keyOf = compileScalar(key, [column]);
  const limitOf = compileScalar(callOperator(sign > 0 ? '+' : '-', [key, distance]), [column]);
  const compare = definitionOf(sumType).compare!;
  const isNaN = (value: Value): boolean => !isTime && (value as Decimal).special === 'NaN';
  let [limitRow, limit, isBoundless]: [number, Value, boolean] = [-1, null, false];
  return (other, row) => {
    if (row !== limitRow) {
      const own = [valueAt(keys, (limitRow = row))];
      limit = limitOf(own, execution);
      isBoundless = isNaN(limit) && !isNaN(own[0]);
    }
    const value = keyOf([valueAt(keys, other)], execution);
    return isBoundless ? +isNaN(value) : Math.sign(compare(value, limit));
  };
}
