/** Kernels for the buckets and fields of timestamps, which are too many to evaluate once each. */
import { functionById } from '../../functions/registry.js';
import type { Expression } from '../../plan/logical.js';
import { operandsOf } from '../../plan/traverse.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../types/calendar.js';
import { definitionOf } from '../../types/registry.js';
import { DATE, TIMESTAMP, TIMESTAMPTZ } from '../../types/sql-type.js';
import { MICROSECONDS_IN, timeUnitNamed } from '../../types/time-units.js';
import { sessionZone, type TimeZone } from '../../types/time-zone.js';
import { pool } from '../vectors/pool.js';
import {
  gather,
  magnitude,
  MAX_EXACT,
  numberVector,
  tightened,
  type NumberVector,
  type Vector,
} from '../vectors/vector.js';
import type { Kernel } from './kernels.js';

const FIELDS_OF_THE_DAY = ['dow', 'isodow', 'doy', 'isoyear'];
/** A power of two. */
const REMEMBERED_DAYS = 1 << 10;

export function timeKernelFor(node: Expression): Kernel | undefined {
  const operands = operandsOf(node);
  const time = operands[operands.length - 1];
  if (time?.type.oid !== TIMESTAMP.oid && time?.type.oid !== TIMESTAMPTZ.oid) return undefined;
  const name = node.kind === 'call' ? functionById(node.function).name : node.kind;
  const [first] = operands;
  const hasField =
    ['date_trunc', 'extract', 'date_part'].includes(name) && operands.length === 2 && first.kind === 'constant';
  const field =
    name === 'cast' && node.type.oid === DATE.oid ? 'day' : hasField ? String(first.value).toLowerCase() : '';
  const unit = timeUnitNamed(field);
  const length = unit && MICROSECONDS_IN[unit];
  const isOfDay = (unit !== undefined && length === undefined) || FIELDS_OF_THE_DAY.includes(field);
  if (!isOfDay && !(length && (name === 'date_trunc' || length >= MINUTE))) return undefined;
  const form = definitionOf(node.type).numberForm!;
  const offsets = new Offsets();

  return (vectors, count, environment, byRow) => {
    const instants = vectors[vectors.length - 1];
    if (instants.kind !== 'number' || magnitude(instants) > MAX_EXACT / 2) return undefined;
    const { values, nulls } = instants;
    const local =
      time.type.oid === TIMESTAMP.oid ? values : offsets.localTimes(instants, count, sessionZone(environment));
    if (isOfDay)
      return byDay(local, nulls, count, (rows, days) =>
        byRow(
          vectors.map((vector) => gather(vector, rows, days)),
          days,
        ),
      );
    const out = pool.float64s();
    if (name === 'date_trunc') {
      truncate(values, local, length!, count, out);
      return numberVector(form, out, nulls, instants.min - length!, instants.max);
    }
    const period = length === HOUR ? 24 : 60;
    countUnits(local, length!, period, count, out);
    return form === 'float'
      ? numberVector(form, out, nulls, -Infinity, Infinity)
      : numberVector(form, out, nulls, 0, period - 1);
  };
}

function truncate(values: Float64Array, local: Float64Array, length: number, count: number, out: Float64Array): void {
  for (let row = 0; row < count; row++)
    out[row] = values[row] - (local[row] - Math.floor(local[row] / length) * length);
}

function countUnits(local: Float64Array, length: number, period: number, count: number, out: Float64Array): void {
  for (let row = 0; row < count; row++) {
    const units = Math.floor(local[row] / length);
    out[row] = units - Math.floor(units / period) * period;
  }
}

const tags = new Float64Array(REMEMBERED_DAYS);
const places = new Int32Array(REMEMBERED_DAYS);

/** Evaluates only the first row of each local day. */
function byDay(
  local: Float64Array,
  nulls: Uint8Array | undefined,
  count: number,
  evaluate: (rows: Int32Array, count: number) => Vector,
): Vector {
  const [firsts, placeOfRow] = [pool.int32s(), pool.int32s()];
  let days = 0;
  tags.fill(NaN);
  for (let row = 0; row < count; row++) {
    const day = nulls !== undefined && nulls[row] === 1 ? Infinity : Math.floor(local[row] / DAY);
    const slot = day & (REMEMBERED_DAYS - 1);
    if (tags[slot] !== day) {
      tags[slot] = day;
      places[slot] = days;
      firsts[days++] = row;
    }
    placeOfRow[row] = places[slot];
  }
  const results = evaluate(firsts, days);
  return gather(
    results.kind === 'number' && results.form !== 'float' ? tightened(results, days) : results,
    placeOfRow,
    count,
  );
}

/** A zone's offset by day, for the days on which it does not change. */
class Offsets {
  private zone: TimeZone | undefined;
  private days: Float64Array = new Float64Array(0);
  private offsets: Float64Array = new Float64Array(0);

  localTimes({ values, nulls }: NumberVector, count: number, zone: TimeZone): Float64Array {
    if (this.zone !== zone) {
      this.zone = zone;
      this.days = new Float64Array(REMEMBERED_DAYS).fill(NaN);
      this.offsets = new Float64Array(REMEMBERED_DAYS);
    }
    const { days, offsets } = this;
    const out = pool.float64s();
    for (let row = 0; row < count; row++) {
      const value = nulls !== undefined && nulls[row] === 1 ? 0 : values[row];
      const day = Math.floor(value / DAY);
      const slot = day & (REMEMBERED_DAYS - 1);
      if (days[slot] !== day) {
        const offset = zone.offsetAt((day * DAY) / SECOND);
        days[slot] = day;
        offsets[slot] = offset === zone.offsetAt(((day + 1) * DAY) / SECOND) ? offset : NaN;
      }
      const offset = offsets[slot];
      out[row] = value + SECOND * (offset === offset ? offset : zone.offsetAt(Math.floor(value / SECOND)));
    }
    return out;
  }
}
