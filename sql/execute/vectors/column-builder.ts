import { definitionOf } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import { claimListGrowth } from '../../types/value-size.js';
import type { Value } from '../../types/value.js';
import { grown, HEAP, type Allocator } from './allocator.js';
import { BATCH_ROWS, pool } from './pool.js';
import {
  asNumbers,
  codedVector,
  magnitude,
  MAX_EXACT,
  NULLS,
  numberVector,
  POWERS_OF_TEN,
  valuesOf,
  type CodeDictionary,
  type CodedVector,
  type NumberForm,
  type NumberVector,
  type Vector,
} from './vector.js';

const NO_NUMBERS = new Float64Array(0);
const NO_CODES = new Int32Array(0);
const NO_BYTES = new Uint8Array(0);

/** Joins vectors into one of any length. It keeps their form while they agree on it, and boxes the values otherwise. */
export class ColumnBuilder {
  count = 0;
  private state: 'nulls' | 'number' | 'coded' | 'boxed' = 'nulls';
  private readonly form: NumberForm | undefined;
  private numbers: Float64Array = NO_NUMBERS;
  private codes: Int32Array = NO_CODES;
  private boxed: Value[] = [];
  private nulls: Uint8Array | undefined;
  private shown: Uint8Array | undefined;
  private dictionary: CodeDictionary | undefined;
  private min = Infinity;
  private max = -Infinity;
  private scale = 0;

  constructor(
    private readonly type: SqlType,
    private readonly allocator: Allocator,
    private readonly expected = 0,
  ) {
    this.form = definitionOf(type).numberForm;
  }

  /** The vector shares the builder's arrays. */
  vector(): Vector {
    switch (this.state) {
      case 'nulls':
        return NULLS;
      case 'number':
        return numberVector(this.form!, this.numbers, this.nulls, this.min, this.max, this.scale, this.shown);
      case 'coded':
        return codedVector(this.codes, this.nulls, this.dictionary!);
      case 'boxed':
        return { kind: 'boxed', values: this.boxed };
    }
  }

  append(vector: Vector, count: number): void {
    if (count === 0) return;
    if (this.state === 'boxed' || !this.appendUnboxed(vector, count)) {
      if (this.state !== 'boxed') this.boxed = valuesOf(this.vector(), this.count) as Value[];
      this.state = 'boxed';
      claimListGrowth(this.count, count);
      const values = valuesOf(vector, count);
      for (let row = 0; row < count; row++) this.boxed.push(values[row]);
    }
    this.count += count;
  }

  private room<T extends Float64Array | Int32Array | Uint8Array>(array: T, added: number): T {
    return grown(array, Math.max(this.expected, this.count + added), this.allocator);
  }

  private appendUnboxed(vector: Vector, count: number): boolean {
    if (vector.kind === 'constant' && vector.value === null) {
      this.nulls = this.room(this.nulls ?? NO_BYTES, count).fill(1, this.count, this.count + count);
      if (this.state === 'number') this.numbers = this.room(this.numbers, count);
      if (this.state === 'coded') this.codes = this.room(this.codes, count);
      this.shown &&= this.room(this.shown, count);
      return true;
    }
    if (vector.kind === 'coded' && this.state !== 'number') return this.appendCodes(vector, count);
    const numbers = this.state !== 'coded' && asNumbers(vector, this.type, count, count <= BATCH_ROWS ? pool : HEAP);
    return !!numbers && this.appendNumbers(numbers, count);
  }

  private appendNulls(nulls: Uint8Array | undefined, count: number): void {
    if (nulls || this.nulls) this.nulls = this.room(this.nulls ?? NO_BYTES, count);
    if (nulls) this.nulls!.set(nulls.subarray(0, count), this.count);
  }

  private appendCodes(vector: CodedVector, count: number): boolean {
    if ((this.dictionary ??= vector.dictionary) !== vector.dictionary) return false;
    this.state = 'coded';
    this.codes = this.room(this.codes, count);
    this.codes.set(vector.codes.subarray(0, count), this.count);
    this.appendNulls(vector.nulls, count);
    return true;
  }

  private appendNumbers(vector: NumberVector, count: number): boolean {
    if (this.state === 'nulls') this.scale = vector.scale;
    const scale = Math.max(this.scale, vector.scale);
    const [own, other] = [POWERS_OF_TEN[scale - this.scale], POWERS_OF_TEN[scale - vector.scale]];
    if (
      own !== other &&
      Math.max(magnitude({ min: this.min, max: this.max }) * own, magnitude(vector) * other) > MAX_EXACT
    ) {
      return false;
    }
    this.state = 'number';
    const numbers = (this.numbers = this.room(this.numbers, count));
    const end = this.count + count;
    numbers.set(vector.values.subarray(0, count), this.count);
    if (own !== other || vector.shown || this.shown) {
      const shown = (this.shown = this.shown
        ? this.room(this.shown, count)
        : this.room(NO_BYTES, count).fill(this.scale));
      if (vector.shown) shown.set(vector.shown.subarray(0, count), this.count);
      else shown.fill(vector.scale, this.count, end);
      if (own !== 1) for (let row = 0; row < this.count; row++) numbers[row] *= own;
      if (other !== 1) for (let row = this.count; row < end; row++) numbers[row] *= other;
    }
    this.min = Math.min(this.min * own, vector.min * other);
    this.max = Math.max(this.max * own, vector.max * other);
    this.scale = scale;
    this.appendNulls(vector.nulls, count);
    return true;
  }
}
