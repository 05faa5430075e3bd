import type { Cell } from '../../storage/cell.js';
import { valueAt, type CodedVector, type NumberVector, type Vector } from '../execute/vectors/vector.js';
import { codecOf } from '../types/column-codec.js';
import { definitionOf, type TypeDefinition } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { sampledRow, type Synopsis } from './synopsis.js';

const DOUBLE = new Float64Array(1);
const WORDS = new Int32Array(DOUBLE.buffer);

function mixed(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function hashOfNumber(value: number): number {
  DOUBLE[0] = value;
  return mixed(Math.imul(WORDS[0] ^ (WORDS[0] >>> 15), 0x9e3779b1) ^ WORDS[1]);
}

function hashOfText(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return mixed(hash);
}

/** Takes in one zone of one column, batch by batch, and tells the synopsis once it has seen all of it. */
export class ZoneLearner {
  /** The row of the file that it must see next. Once one is left out, it never finishes. */
  nextRow: number;
  private readonly definition: TypeDefinition;
  private min: Value = null;
  private max: Value = null;
  private hasNull = false;
  private seen: { readonly dictionary: CodedVector['dictionary']; readonly codes: Uint8Array } | undefined;

  constructor(
    private readonly synopsis: Synopsis,
    private readonly type: SqlType,
    /** `firstRow` counts from the start of the file. */
    private readonly zone: { readonly number: number; readonly firstRow: number; readonly rows: number },
  ) {
    this.definition = definitionOf(type);
    this.nextRow = zone.firstRow;
  }

  add(vector: Vector, count: number): void {
    if (vector.kind === 'number') this.addNumbers(vector, count);
    else if (vector.kind === 'coded') this.addCodes(vector, count);
    else for (let row = 0; row < count; row++) this.addValue(valueAt(vector, row));
    this.addSamples(vector, count);
    if ((this.nextRow += count) !== this.zone.firstRow + this.zone.rows) return;
    this.synopsis.setBounds(this.zone.number, {
      min: this.cellOf(this.min),
      max: this.cellOf(this.max),
      mayHaveNull: this.hasNull,
      mayHaveValue: this.min !== null,
    });
  }

  private cellOf(value: Value): Cell {
    return value === null ? null : codecOf(this.type).encode(value);
  }

  private addSamples(vector: Vector, count: number): void {
    const { zones } = this.synopsis;
    const first = this.nextRow;
    for (let sample = Math.floor((first * zones.samples) / zones.rows); sample < zones.samples; sample++) {
      const row = sampledRow(zones, sample) - first;
      if (row >= count) break;
      if (row >= 0) this.synopsis.setSample(sample, this.cellOf(valueAt(vector, row)));
    }
  }

  private addNumbers(vector: NumberVector, count: number): void {
    for (const row of this.extremeRows(vector, count)) if (row >= 0) this.widen(valueAt(vector, row));
    this.hasNull ||= vector.nulls?.subarray(0, count).includes(1) ?? false;
  }

  /** The rows of the least number, the greatest and a NaN, or -1. It feeds the sketch on the way. */
  private extremeRows({ values, nulls }: NumberVector, count: number): Int32Array {
    const rows = Int32Array.of(-1, -1, -1);
    for (let row = 0, least = Infinity, greatest = -Infinity, previous = NaN; row < count; row++) {
      const value = values[row];
      if (value === previous || (nulls !== undefined && nulls[row] === 1)) continue;
      previous = value;
      this.synopsis.addHash(hashOfNumber(value));
      if (value <= least) least = values[(rows[0] = row)];
      if (value >= greatest) greatest = values[(rows[1] = row)];
      if (value !== value) rows[2] = row;
    }
    return rows;
  }

  private addCodes({ codes, nulls, dictionary }: CodedVector, count: number): void {
    if (this.seen?.dictionary !== dictionary) this.seen = { dictionary, codes: new Uint8Array(dictionary.size) };
    const seen = this.seen.codes;
    for (let row = 0; row < count; row++) {
      if (nulls !== undefined && nulls[row] === 1) this.hasNull = true;
      else if (seen[codes[row]] !== 1) {
        seen[codes[row]] = 1;
        this.addValue(dictionary.valueAt(codes[row]));
      }
    }
  }

  private addValue(value: Value): void {
    if (value === null) this.hasNull = true;
    else {
      this.synopsis.addHash(hashOfText(String(this.definition.key!(value))));
      this.widen(value);
    }
  }

  private widen(value: Value): void {
    const compare = this.definition.compare!;
    if (this.min === null || compare(value, this.min) < 0) this.min = value;
    if (this.max === null || compare(value, this.max) > 0) this.max = value;
  }
}
