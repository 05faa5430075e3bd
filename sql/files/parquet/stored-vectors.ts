/** Stored values as vectors. */
import { isAscii } from 'node:buffer';
import type { Allocator } from '../../execute/vectors/allocator.js';
import { numberVector, vectorOf, type CodeDictionary, type Vector } from '../../execute/vectors/vector.js';
import { definitionOf } from '../../types/registry.js';
import { TEXT } from '../../types/sql-type.js';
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

/** A text that is cut from a longer one keeps all of that alive. */
const MOST_JOINED_BYTES = 256 << 10;
const SPARSEST_TEXTS = 4;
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

/** A call into the engine costs more than a short string's bytes, so neighbours in ASCII are decoded as one. */
function asciiTexts(
  values: StoredValues,
  indexes: Int32Array,
  count: number,
  nulls: Uint8Array | undefined,
): Value[] | undefined {
  let [least, greatest] = [values.count, -1];
  for (let row = 0; row < count; row++) {
    if (nulls !== undefined && nulls[row] === 1) continue;
    least = Math.min(least, indexes[row]);
    greatest = Math.max(greatest, indexes[row]);
  }
  if (greatest < 0 || greatest - least > SPARSEST_TEXTS * count) return undefined;
  const offset = values.startOf(least);
  const bytes = values.bytes.subarray(offset, values.endOf(greatest));
  if (bytes.length > MOST_JOINED_BYTES || !isAscii(bytes)) return undefined;
  const joined = bytes.toString('latin1');
  const texts = new Array<Value>(count);
  for (let row = 0; row < count; row++) {
    const isNull = nulls !== undefined && nulls[row] === 1;
    const text = isNull
      ? null
      : joined.substring(values.startOf(indexes[row]) - offset, values.endOf(indexes[row]) - offset);
    if (text?.includes('\0')) return undefined;
    texts[row] = text;
  }
  return texts;
}

export function valuesAt(
  leaf: LeafType,
  values: StoredValues,
  indexes: Int32Array,
  count: number,
  nulls: Uint8Array | undefined,
): Vector {
  const texts = leaf.type === TEXT ? asciiTexts(values, indexes, count, nulls) : undefined;
  if (texts) return { kind: 'boxed', values: texts };
  const made = new Array<Value>(count);
  for (let row = 0; row < count; row++) made[row] = nulls?.[row] === 1 ? null : leaf.valueAt(values, indexes[row]);
  return vectorOf(leaf.type, made, count);
}
