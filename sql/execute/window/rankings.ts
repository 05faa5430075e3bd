/** The window functions that depend on a row's place in its partition alone. */
import { DatabaseError } from '../../../storage/database-error.js';
import { numberVector, valueAt, type Vector } from '../vectors/vector.js';
import type { OrderedRows } from './ordered-rows.js';

type Ranking = (rows: OrderedRows, args: readonly Vector[]) => Vector;

/** `valueOf` gets the rows before a group of peers and up to its end, the groups before it, and the partition's size. */
function byPeers(
  form: 'integer' | 'float',
  valueOf: (before: number, through: number, groups: number, size: number) => number,
): Ranking {
  return ({ count, partitions, peers }) => {
    const values = new Float64Array(count);
    for (let partition = 1, group = 0; partition < partitions.length; partition++) {
      const [first, end, firstGroup] = [partitions[partition - 1], partitions[partition], group];
      for (; peers[group] < end; group++) {
        const value = valueOf(peers[group] - first, peers[group + 1] - first, group - firstGroup, end - first);
        for (let row = peers[group]; row < peers[group + 1]; row++) values[row] = value;
      }
    }
    const [min, max] = form === 'float' ? [-Infinity, Infinity] : [1, count];
    return numberVector(form, values, undefined, min, max);
  };
}

function rowNumber({ count, partitions }: OrderedRows): Vector {
  const values = new Float64Array(count);
  for (let partition = 1; partition < partitions.length; partition++) {
    const first = partitions[partition - 1];
    for (let row = first; row < partitions[partition]; row++) values[row] = row - first + 1;
  }
  return numberVector('integer', values, undefined, 1, count);
}

/** The first argument of a partition that is not NULL counts for the rest of it. */
function ntile({ count, partitions }: OrderedRows, [argument]: readonly Vector[]): Vector {
  const values = new Float64Array(count);
  let nulls: Uint8Array | undefined;
  for (let partition = 1; partition < partitions.length; partition++) {
    const end = partitions[partition];
    let row = partitions[partition - 1];
    const size = end - row;
    for (; row < end && valueAt(argument, row) === null; row++) (nulls ??= new Uint8Array(count))[row] = 1;
    if (row === end) continue;
    const tiles = valueAt(argument, row) as number;
    if (tiles <= 0) throw new DatabaseError('22014', 'argument of ntile must be greater than zero');
    for (let tile = 1; row < end; tile++) {
      const next = Math.min(end, row + Math.floor(size / tiles) + +(tile <= size % tiles));
      for (; row < next; row++) values[row] = tile;
    }
  }
  return numberVector('integer', values, nulls, 1, count);
}

export const RANKINGS: Readonly<Record<string, Ranking | undefined>> = {
  row_number: rowNumber,
  rank: byPeers('integer', (before) => before + 1),
  dense_rank: byPeers('integer', (_before, _through, groups) => groups + 1),
  percent_rank: byPeers('float', (before, _through, _groups, size) => (size > 1 ? before / (size - 1) : 0)),
  cume_dist: byPeers('float', (_before, through, _groups, size) => through / size),
  ntile,
};
