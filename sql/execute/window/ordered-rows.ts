/** Puts a morsel's rows in the window's order, and finds its partitions and its groups of peers. */
import type { OrderKey, WindowSource } from '../../plan/physical.js';
import { INTEGER, type SqlType } from '../../types/sql-type.js';
import { GroupIndex } from '../aggregate/group-index.js';
import type { Execution } from '../run/execution.js';
import { sortOrder } from '../sort/sort-order.js';
import { HEAP } from '../vectors/allocator.js';
import { readRows, type StoredRows } from '../vectors/stored-rows.js';
import { gather, numberVector, type NumberVector, type Vector } from '../vectors/vector.js';
import { keyOrder } from './vector-order.js';

/** Up to so many rows, partitions come out in the order of their keys, as they happen to in PostgreSQL. */
const FEW_ROWS = 1 << 13;
const CHECK_MASK = (1 << 14) - 1;

/** Run r of some kind has the positions from `edges[r]` up to `edges[r + 1]`. */
type Edges = Int32Array;

export class OrderedRows {
  readonly count: number;
  readonly partitions: Edges;
  private readonly sorted: (Vector | undefined)[] = [];
  /** 1 at the first position of each partition. */
  private readonly firsts: Uint8Array;
  private peerEdges: Edges | undefined;

  constructor(
    private readonly stored: StoredRows,
    readonly types: readonly SqlType[],
    partition: readonly OrderKey[],
    readonly keys: readonly OrderKey[],
    /** The stored row at each position. */
    readonly order: Int32Array,
    private readonly checkpoint: () => void,
  ) {
    this.count = order.length;
    this.firsts = this.markChanges(partition, new Uint8Array(this.count).fill(1, 0, 1));
    this.partitions = edgesOf(this.firsts);
  }

  /** Rows of one partition that the order does not tell apart. */
  get peers(): Edges {
    return (this.peerEdges ??= edgesOf(this.markChanges(this.keys, this.firsts.slice())));
  }

  /** By position. */
  column(index: number): Vector {
    return (this.sorted[index] ??= gather(this.stored.columns[index], this.order, this.count, HEAP));
  }

  private markChanges(keys: readonly OrderKey[], marks: Uint8Array): Uint8Array {
    for (const key of keys) {
      const compare = keyOrder(this.column(key.index), this.types[key.index], key, this.count);
      for (let row = 1; row < marks.length; row++) {
        if ((row & CHECK_MASK) === 0) this.checkpoint();
        if (marks[row] === 0 && compare(row - 1, row) !== 0) marks[row] = 1;
      }
    }
    return marks;
  }
}

function edgesOf(marks: Uint8Array): Edges {
  let count = 0;
  for (let row = 0; row < marks.length; row++) count += marks[row];
  const edges = new Int32Array(count + 1);
  for (let row = 0, run = 0; row < marks.length; row++) {
    edges[run] = row;
    run += marks[row];
  }
  edges[count] = marks.length;
  return edges;
}

const ascending = (index: number): OrderKey => ({ index, descending: false, nullsFirst: false });

export function orderRows(stored: StoredRows, source: WindowSource, execution: Execution): OrderedRows {
  const checkpoint = (): void => execution.checkpoint();
  const types = source.columns.map((column) => column.type);
  let [rows, partition] = [stored, source.partition.map(ascending)];
  let firsts: Int32Array | undefined;
  if (partition.length > 0 && stored.count > FEW_ROWS) {
    const numbers = numberPartitions(stored, source, checkpoint);
    if (source.firstOnly) firsts = firstOfEach(numbers, stored, source, checkpoint);
    rows = { count: stored.count, columns: [...stored.columns, numbers] };
    partition = [ascending(types.push(INTEGER) - 1)];
  }
  const typed = types.map((type) => ({ type }));
  const order = firsts ?? sortOrder(rows, [...partition, ...source.order], typed, { scratch: HEAP, checkpoint });
  return new OrderedRows(
    rows,
    types,
    partition,
    source.order,
    order.subarray(0, firsts?.length ?? rows.count),
    checkpoint,
  );
}

/** Small numbers sort in a pass or two, whatever the keys that they stand for. */
function numberPartitions(
  rows: StoredRows,
  { columns, partition }: WindowSource,
  checkpoint: () => void,
): NumberVector {
  const types = partition.map((column) => columns[column].type);
  const index = new GroupIndex(types, rows.count, { scratch: HEAP, checkpoint });
  const numbers = new Float64Array(rows.count);
  let start = 0;
  readRows(rows, 0, rows.count, (batch) => {
    checkpoint();
    const keys = partition.map((column) => batch.column({ part: 0, column }));
    numbers.set(index.assign(index.encode(keys, batch.count), batch.count).groups.subarray(0, batch.count), start);
    start += batch.count;
  });
  return numberVector('integer', numbers, undefined, 0, index.count - 1);
}

/** The row that would come first in each partition, found without a sort. */
function firstOfEach(
  { values, max }: NumberVector,
  { columns, count }: StoredRows,
  source: WindowSource,
  checkpoint: () => void,
): Int32Array {
  const orders = source.order.map((key) => keyOrder(columns[key.index], source.columns[key.index].type, key, count));
  const best = new Int32Array(max + 1).fill(-1);
  for (let row = 0; row < count; row++) {
    if ((row & CHECK_MASK) === 0) checkpoint();
    const partition = values[row] | 0;
    let order = best[partition] < 0 ? -1 : 0;
    for (let key = 0; order === 0 && key < orders.length; key++) order = orders[key](row, best[partition]);
    if (order < 0) best[partition] = row;
  }
  return best;
}
