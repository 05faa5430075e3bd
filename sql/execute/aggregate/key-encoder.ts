import { definitionOf, type TypeDefinition } from '../../types/registry.js';
import type { SqlType } from '../../types/sql-type.js';
import type { Decimal, Value } from '../../types/value.js';
import { grown, HEAP } from '../vectors/allocator.js';
import { pool } from '../vectors/pool.js';
import { MAX_EXACT, valueAt, type CodeDictionary, type CodedVector, type Vector } from '../vectors/vector.js';

/** Stands for NULL among numbers. Its multiples stand for the values that are no exact double. No integer is as small. */
export const NULL_KEY = 2 ** -1000;
const TINY = 2 ** -960;

/** One double per row, equal just where the values are. */
export interface Keys {
  readonly values: Float64Array;
  /** All are NULL_KEY or integers within these bounds, if they are finite. */
  readonly min: number;
  readonly max: number;
}

/** Turns the values of one grouping key into doubles. Values that are not numbers are numbered as they come. */
export class KeyEncoder {
  private readonly definition: TypeDefinition;
  private readonly numbered = new Map<unknown, number>();
  /** Of the decimals that stand for themselves. */
  private scale: number | undefined;
  private dictionary: CodeDictionary | undefined;
  /** By code. 0 means not known yet, so a key of 0 is just worked out each time. */
  private known: Float64Array = new Float64Array(0);

  constructor(type: SqlType) {
    this.definition = definitionOf(type);
  }

  encode(vector: Vector, count: number): Keys {
    if (vector.kind === 'number' && vector.form !== 'float' && vector.scale === (this.scale ??= vector.scale)) {
      const { nulls, min, max } = vector;
      if (nulls === undefined) return vector;
      const values = pool.float64s();
      for (let row = 0; row < count; row++) values[row] = nulls[row] === 1 ? NULL_KEY : vector.values[row];
      return { values, min, max };
    }
    const values = pool.float64s();
    if (vector.kind === 'coded' && count >= 16) this.encodeCodes(vector, count, values);
    else if (vector.kind === 'constant') values.fill(this.keyOf(vector.value), 0, count);
    else for (let row = 0; row < count; row++) values[row] = this.keyOf(valueAt(vector, row));
    if (vector.kind === 'constant' && vector.value === null) return { values, min: Infinity, max: -Infinity };
    if (this.definition.numberForm) return { values, min: -Infinity, max: Infinity };
    return { values, min: 1, max: Math.max(1, this.numbered.size) };
  }

  private encodeCodes({ codes, nulls, dictionary }: CodedVector, count: number, out: Float64Array): void {
    if (this.dictionary !== dictionary) {
      this.dictionary = dictionary;
      this.known = new Float64Array(dictionary.size);
    }
    const known = (this.known = grown(this.known, dictionary.size, HEAP));
    for (let row = 0; row < count; row++) {
      const code = codes[row];
      const key = known[code];
      out[row] = key !== 0 ? key : (known[code] = this.keyOf(dictionary.valueAt(code)));
    }
    for (let row = 0; nulls !== undefined && row < count; row++) if (nulls[row] === 1) out[row] = NULL_KEY;
  }

  private keyOf(value: Value): number {
    if (value === null) return NULL_KEY;
    switch (this.definition.numberForm) {
      case undefined:
        return this.numberOf(value);
      case 'decimal': {
        const { digits, scale, special } = value as Decimal;
        const shift = (this.scale ??= scale) - scale;
        const power = 10n ** BigInt(Math.abs(shift));
        if (special || (shift < 0 && digits % power !== 0n)) break;
        const key = Number(shift < 0 ? digits / power : digits * power);
        if (Math.abs(key) <= MAX_EXACT) return key;
        break;
      }
      case 'float':
        if (value === 0 || Math.abs(value as number) >= TINY) return value as number;
        break;
      default:
        if (typeof value !== 'bigint') return Number(value);
    }
    return NULL_KEY * (1 + this.numberOf(value));
  }

  private numberOf(value: Value): number {
    const key = this.definition.key!(value);
    let number = this.numbered.get(key);
    if (number === undefined) this.numbered.set(key, (number = this.numbered.size + 1));
    return number;
  }
}
