/**
 * What scans have learned about one column of one file. A file's parts are cut into zones of equal length, and a scan
 * that reads a whole zone of a column leaves its bounds behind, so that later scans can skip it unread. The same pass
 * feeds a HyperLogLog sketch and a sample, from which the planner estimates.
 *
 *   parts     |       row group 0       |   row group 1   |
 *   zones     |   0   |   1   |  2  | 3 |   4   |   5   |6|
 *
 *   memory    | a state word per zone | sketch | min, max of zone 0 | of zone 1 … | sample 0 | sample 1 … |
 *
 * It lies in shared memory, and workers write to it without a lock: two that learn one zone write the same bytes, and
 * a zone counts only once its state word is set.
 */
import type { Cell } from '../../storage/cell.js';
import type { Address } from '../../storage/memory/region.js';
import { bytesAt, dataViewOf, int32sAt } from '../../storage/memory/views.js';
import { BATCH_ROWS } from '../execute/vectors/pool.js';
import type { Bounds } from './bounds.js';
import type { FilePart } from './file-format.js';

/** Besides one for each part. */
const MOST_ZONES = 1024;
const MOST_SAMPLES = 512;
const SKETCH_BITS = 9;
const SKETCH_BYTES = 1 << SKETCH_BITS;
/** A slot is a tag and a cell. Tags from BYTES on also tell the length. */
const SLOT_BYTES = 32;
const [NOTHING, NUMBER, BIGINT, BYTES] = [0, 1, 2, 3];
const [KNOWN, HAS_NULL, HAS_VALUE] = [1, 2, 4];

/** How a file's rows fall into zones. Plain data. */
export interface Zones {
  readonly rows: number;
  readonly zoneRows: number;
  readonly count: number;
  readonly samples: number;
  /** By part. */
  readonly firstZones: readonly number[];
  readonly firstRows: readonly number[];
}

export function zonesOf(parts: readonly FilePart[]): Zones {
  const firstRows: number[] = [];
  const rows = parts.reduce((sum, part) => (firstRows.push(sum), sum + part.rows), 0);
  const zoneRows = BATCH_ROWS * Math.max(1, Math.ceil(rows / (MOST_ZONES * BATCH_ROWS)));
  const firstZones: number[] = [];
  const count = parts.reduce((sum, part) => (firstZones.push(sum), sum + Math.ceil(part.rows / zoneRows)), 0);
  return { rows, zoneRows, count, samples: Math.min(rows, MOST_SAMPLES), firstZones, firstRows };
}

/** The same for all columns. An irregular offset in each stretch keeps periodic data from fooling the sample. */
export function sampledRow({ rows, samples }: Zones, sample: number): number {
  const [start, end] = [sample, sample + 1].map((own) => Math.floor((own * rows) / samples));
  return start + Math.floor(((sample * 0.618034) % 1) * (end - start));
}

/** The least bytes that fit a slot and are above all that start as these do. Null if there are none. */
function roundedUp(cell: Uint8Array): Cell {
  const prefix = Uint8Array.from(cell.subarray(0, SLOT_BYTES - 1));
  const last = prefix.findLastIndex((byte) => byte < 0xff);
  if (last < 0) return null;
  prefix[last]++;
  return prefix.subarray(0, last + 1);
}

export class Synopsis {
  /** It starts as that many zeros. */
  static bytesFor({ count, samples }: Zones): number {
    return 4 * count + SKETCH_BYTES + SLOT_BYTES * (2 * count + samples);
  }

  private readonly states: Int32Array;
  private readonly sketch: Uint8Array;
  private readonly slots: Uint8Array;
  private readonly view: DataView;

  constructor(
    address: Address,
    readonly zones: Zones,
  ) {
    const rest = bytesAt(address, Synopsis.bytesFor(zones)).subarray(4 * zones.count);
    this.states = int32sAt(address, zones.count);
    this.sketch = rest.subarray(0, SKETCH_BYTES);
    this.slots = rest.subarray(SKETCH_BYTES);
    this.view = dataViewOf(this.slots);
  }

  get isComplete(): boolean {
    return !this.states.includes(0);
  }

  knows(zone: number): boolean {
    return Atomics.load(this.states, zone) !== 0;
  }

  boundsOf(zone: number): Bounds | undefined {
    const state = Atomics.load(this.states, zone);
    if (state === 0) return undefined;
    const [min, max] = [this.cellAt(2 * zone), this.cellAt(2 * zone + 1)];
    return { min, max, mayHaveNull: (state & HAS_NULL) !== 0, mayHaveValue: (state & HAS_VALUE) !== 0 };
  }

  setBounds(zone: number, { min, max, mayHaveNull, mayHaveValue }: Bounds): void {
    this.setCell(2 * zone, min);
    this.setCell(2 * zone + 1, max instanceof Uint8Array && max.length >= SLOT_BYTES ? roundedUp(max) : max);
    Atomics.store(this.states, zone, KNOWN | (mayHaveNull ? HAS_NULL : 0) | (mayHaveValue ? HAS_VALUE : 0));
  }

  /** Long bytes are cut short. */
  sampleAt(sample: number): Cell {
    return this.cellAt(2 * this.zones.count + sample);
  }

  setSample(sample: number, cell: Cell): void {
    this.setCell(2 * this.zones.count + sample, cell);
  }

  /** Two threads may race here, which costs a little precision at worst. */
  addHash(hash: number): void {
    const register = hash & (SKETCH_BYTES - 1);
    const rank = Math.clz32(hash | (SKETCH_BYTES - 1)) + 1;
    if (rank > this.sketch[register]) this.sketch[register] = rank;
  }

  /** About how many different values these columns have together. */
  static distinctIn(synopses: readonly Synopsis[]): number {
    const merged = new Uint8Array(SKETCH_BYTES);
    for (const { sketch } of synopses) sketch.forEach((rank, at) => (merged[at] = Math.max(merged[at], rank)));
    const estimate = (0.72 * SKETCH_BYTES ** 2) / merged.reduce((sum, rank) => sum + 2 ** -rank, 0);
    const empty = merged.filter((rank) => rank === 0).length;
    return estimate < 2.5 * SKETCH_BYTES && empty > 0 ? SKETCH_BYTES * Math.log(SKETCH_BYTES / empty) : estimate;
  }

  private cellAt(slot: number): Cell {
    const at = slot * SLOT_BYTES;
    const tag = this.slots[at];
    if (tag === NOTHING) return null;
    if (tag >= BYTES) return this.slots.subarray(at + 1, at + 1 + tag - BYTES);
    return tag === NUMBER ? this.view.getFloat64(at + 1) : this.view.getBigInt64(at + 1);
  }

  private setCell(slot: number, cell: Cell): void {
    const at = slot * SLOT_BYTES;
    if (typeof cell === 'number') {
      this.view.setFloat64(at + 1, cell);
      this.slots[at] = NUMBER;
    } else if (typeof cell === 'bigint') {
      this.view.setBigInt64(at + 1, cell);
      this.slots[at] = BIGINT;
    } else if (cell !== null) {
      const prefix = cell.subarray(0, SLOT_BYTES - 1);
      this.slots.set(prefix, at + 1);
      this.slots[at] = BYTES + prefix.length;
    }
  }
}
