/** Stored values as vectors. */
import type { Allocator } from '../../execute/vectors/allocator.js';
import { numberVector, vectorOf, type CodeDictionary, type Vector } from '../../execute/vectors/vector.js';
import { definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import type { LeafType } from './leaf-type.js';
import type { StoredValues } from './stored-values.js';

/** Makes each value when it is first asked for. As in a main's dictionary, the last code is NULL's. */
export class StoredDictionary implements CodeDictionary {
  readonly size: number;
  readonly span: { readonly start: number; readonly size: number };
  private made: Value[] | undefined;

  constructor(
    readonly values: StoredValues,
    private readonly leaf: LeafType,
    /** Makes the error of a bad value say where it is. */
    private readonly explain: (work: () => Value) => Value,
  ) {
    this.size = values.count + 1;
    this.span = { start: 0, size: this.size };
  }

  valueAt(code: number): Value {
    if (code === this.values.count) return null;
    this.made ??= new Array<Value>(this.values.count);
    return (this.made[code] ??= this.explain(() => this.leaf.valueAt(this.values, code)));
  }
}

const BOUNDS = new Float64Array(2);

function scaleAndBound(numbers: Float64Array, count: number, factor: number, shift: number): void {
  let [min, max] = [Infinity, -Infinity];
  for (let row = 0; row < count; row++) {
    const value = (numbers[row] = numbers[row] * factor + shift);
    if (value < min) min = value;
    if (value > max) max = value;
  }
  BOUNDS[0] = min;
  BOUNDS[1] = max;
}

/** Undefined unless doubles hold all of these values exactly. A NULL row has the index of any value. */
export function numbersAt(
  leaf: LeafType,
  values: StoredValues,
  indexes: Int32Array,
  count: number,
  nulls: Uint8Array | undefined,
  allocator: Allocator,
): (Vector & { kind: 'number' }) | undefined {
  if (!leaf.numbers) return undefined;
  const { load, factor, shift, min, max, scale } = leaf.numbers;
  const form = definitionOf(leaf.type).numberForm!;
  const numbers = allocator.float64s(count);
  load(values, indexes, count, numbers);
  if (form === 'float') return numberVector(form, numbers, nulls, -Infinity, Infinity);
  scaleAndBound(numbers, count, factor, shift);
  if (BOUNDS[0] < min || BOUNDS[1] > max) return undefined;
  return numberVector(form, numbers, nulls, BOUNDS[0], BOUNDS[1], scale);
}

export function valuesAt(
  leaf: LeafType,
  values: StoredValues,
  indexes: Int32Array,
  count: number,
  nulls: Uint8Array | undefined,
): Vector {
  const made = new Array<Value>(count);
  for (let row = 0; row < count; row++) made[row] = nulls?.[row] === 1 ? null : leaf.valueAt(values, indexes[row]);
  return vectorOf(leaf.type, made, count);
}
