/** The window functions that give another row's value. Each finds the positions, and one gather does the rest. */
import { DatabaseError } from '../../../storage/database-error.js';
import { INTEGER, type SqlType } from '../../types/sql-type.js';
import { HEAP } from '../vectors/allocator.js';
import { ColumnBuilder } from '../vectors/column-builder.js';
import { pool } from '../vectors/pool.js';
import { asNumbers, gather, NULLS, type Vector } from '../vectors/vector.js';
import type { Frame } from './frames.js';
import type { OrderedRows } from './ordered-rows.js';

type ValueFunction = (rows: OrderedRows, args: readonly Vector[], type: SqlType, frame: () => Frame) => Vector;

const ONE: Vector = { kind: 'constant', value: 1 };

/** With n positions, n stands for NULL, and `n + 1 + row` for that row of `defaults`. */
export function valuesAt(positions: Int32Array, values: Vector, type: SqlType, defaults?: Vector): Vector {
  const count = positions.length;
  if (!defaults && !positions.includes(count)) return gather(values, positions, count, HEAP);
  const mark = pool.mark();
  const all = new ColumnBuilder(type, HEAP, defaults ? 2 * count + 1 : count + 1);
  all.append(values, count);
  all.append(NULLS, 1);
  if (defaults) all.append(defaults, count);
  pool.release(mark);
  return gather(all.vector(), positions, count, HEAP);
}

function shifted(direction: 1 | -1): ValueFunction {
  return ({ count, partitions }, [values, offset = ONE, defaults], type) => {
    const { values: offsets, nulls } = asNumbers(offset, INTEGER, count, HEAP)!;
    const positions = new Int32Array(count);
    for (let partition = 1; partition < partitions.length; partition++) {
      const [first, end] = [partitions[partition - 1], partitions[partition]];
      for (let row = first; row < end; row++) {
        const other = row + direction * offsets[row];
        if (nulls !== undefined && nulls[row] === 1) positions[row] = count;
        else if (other >= first && other < end) positions[row] = other;
        else positions[row] = defaults === undefined ? count : count + 1 + row;
      }
    }
    return valuesAt(positions, values, type, defaults);
  };
}

const nthValue: ValueFunction = ({ count }, [values, place = ONE], type, frame) => {
  const { values: places, nulls } = asNumbers(place, INTEGER, count, HEAP)!;
  const spans = frame();
  const positions = new Int32Array(count).fill(count);
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    let skipped = places[row] - 1;
    if (skipped < 0) throw new DatabaseError('22016', 'argument of nth_value must be greater than zero');
    for (let span = 0; span < spans.length && skipped >= 0; span++) {
      const { starts, ends } = spans[span];
      if (starts[row] + skipped < ends[row]) positions[row] = starts[row] + skipped;
      skipped -= ends[row] - starts[row];
    }
  }
  return valuesAt(positions, values, type);
};

const lastValue: ValueFunction = ({ count }, [values], type, frame) => {
  const positions = new Int32Array(count).fill(count);
  for (const { starts, ends } of frame()) {
    for (let row = 0; row < count; row++) if (starts[row] < ends[row]) positions[row] = ends[row] - 1;
  }
  return valuesAt(positions, values, type);
};

export const VALUE_FUNCTIONS: Readonly<Record<string, ValueFunction>> = {
  lag: shifted(-1),
  lead: shifted(1),
  first_value: nthValue,
  nth_value: nthValue,
  last_value: lastValue,
};
