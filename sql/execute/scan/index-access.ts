/** Decides, for each partition and with the statement's actual values, whether an index beats a scan. */
import type { KeyRange } from '../../../index/layout.js';
import { compareCells, type Cell, type CellRange, type PhysicalType } from '../../../storage/cell.js';
import type { Snapshot } from '../../../txn/snapshot.js';
import type { VersionedPartition } from '../../../txn/table.js';
import type { IndexDefinition } from '../../catalog/definitions.js';
import type { CellSet } from './cell-set.js';
import type { OpenTable } from './table-columns.js';

const MOST_KEYS = 4096;
/** How many rows the kernels scan in the time that one row takes through an index. */
const MAIN_ROWS_PER_MATCH = 200;
const DELTA_ROWS_PER_MATCH = 16;
const ALWAYS_WORTH_IT = 16;

export interface IndexSearch {
  readonly index: IndexDefinition;
  readonly keys: readonly KeyRange[];
  /** Each key has at most one visible row. */
  readonly unique: boolean;
}

function isPoint(type: PhysicalType, { low, high }: CellRange): boolean {
  return low !== null && high !== null && compareCells(type, low, high) === 0;
}

/** The keys to look up in each index whose leading columns are restricted. */
export function indexSearches(
  indices: readonly IndexDefinition[],
  { layout }: OpenTable,
  cellsOf: (slot: number) => CellSet | undefined,
): IndexSearch[] {
  return indices.flatMap((index) => {
    let prefixes: Cell[][] = [[]];
    for (const slot of index.slots) {
      const cells = cellsOf(slot);
      if (!cells || prefixes.length * cells.ranges.length > MOST_KEYS) break;
      if (!cells.ranges.every((range) => isPoint(layout.columns[slot].type, range))) {
        return [
          {
            index,
            keys: prefixes.flatMap((prefix) => cells.ranges.map((range) => ({ prefix, range }))),
            unique: false,
          },
        ];
      }
      const points = [...cells.ranges.map((range) => range.low), ...(cells.hasNull ? [null] : [])];
      prefixes = prefixes.flatMap((prefix) => points.map((point) => [...prefix, point]));
    }
    if (prefixes[0]?.length === 0) return [];
    const unique =
      index.unique && prefixes.every((prefix) => prefix.length === index.slots.length && !prefix.includes(null));
    return [{ index, keys: prefixes.map((prefix) => ({ prefix })), unique }];
  });
}

export interface IndexMatches {
  readonly index: IndexDefinition;
  /** Of visible rows, ascending. */
  readonly positions: Int32Array;
}

export function searchPartition(
  partition: VersionedPartition,
  searches: readonly IndexSearch[],
  snapshot: Snapshot,
): IndexMatches | undefined {
  const { data, rowCount } = partition;
  let budget = ALWAYS_WORTH_IT + rowCount / (data.kind === 'main' ? MAIN_ROWS_PER_MATCH : DELTA_ROWS_PER_MATCH);
  let best: IndexMatches | undefined;
  for (const search of searches) {
    const { index, keys, unique } = search;
    const stored = data.index(index.oid);
    if (!stored || keys.length > budget) continue;
    if (data.kind === 'main' && !unique) {
      const counting = data.index(index.oid)!;
      if (keys.reduce((sum, key) => sum + counting.count(key), 0) > budget) continue;
    }
    const positions = new Set<number>();
    let visited = 0;
    const visit = (position: number): boolean => {
      const isVisible = position < rowCount && partition.isVisible(position, snapshot);
      if (isVisible) positions.add(position);
      return ++visited > budget || (isVisible && unique);
    };
    for (const key of keys) if (visited <= budget) stored.find(key, visit);
    if (visited > budget) continue;
    budget = visited;
    best = { index, positions: Int32Array.from(positions).sort() };
  }
  return best;
}
