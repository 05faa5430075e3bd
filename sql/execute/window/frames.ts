/** Finds the frame of every row. */
import { DatabaseError } from '../../../storage/database-error.js';
import { evaluateConstant } from '../../evaluate/compile-scalar.js';
import type { FrameBound, WindowCall } from '../../plan/logical.js';
import type { Execution } from '../run/execution.js';
import type { OrderedRows } from './ordered-rows.js';
import { rangeEdges } from './range-edges.js';

/** For each row, the positions from `starts[row]` up to `ends[row]`. Neither descends, and no end is before its start. */
export interface Span {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
}

/** One span, or those before and after what EXCLUDE takes out, with the row itself between them for TIES. */
export type Frame = readonly Span[];

type Definition = WindowCall['frame'];

export function checkOffsets({ unit, start, end }: Definition, execution: Execution): void {
  for (const [bound, name] of [
    [start, 'starting'],
    [end, 'ending'],
  ] as const) {
    if (!('offset' in bound)) continue;
    const offset = evaluateConstant(bound.offset, execution);
    if (offset === null) throw new DatabaseError('22004', `frame ${name} offset must not be null`);
    if (unit !== 'range' && Number(offset) < 0) {
      throw new DatabaseError('22013', `frame ${name} offset must not be negative`);
    }
  }
}

export function frameOf({ unit, start, end, exclude }: Definition, rows: OrderedRows, execution: Execution): Frame {
  const edges = (bound: FrameBound, isEnd: boolean): Int32Array => {
    if (bound.kind === 'unbounded') return rowEdges(rows, isEnd ? Infinity : -Infinity);
    let steps = +isEnd;
    if ('offset' in bound) {
      const offset = evaluateConstant(bound.offset, execution);
      if (unit === 'range') return rangeEdges(rows, offset, bound.kind === 'preceding', isEnd, execution);
      steps += bound.kind === 'preceding' ? -Number(offset) : Number(offset);
    }
    return unit === 'rows' ? rowEdges(rows, steps) : groupEdges(rows, steps);
  };
  const [starts, ends] = [edges(start, false), edges(end, true)];
  for (let row = 0; row < ends.length; row++) if (ends[row] < starts[row]) ends[row] = starts[row];
  if (exclude === 'no others') return [{ starts, ends }];

  const within = (own: Int32Array): Int32Array =>
    own.map((edge, row) => Math.min(Math.max(edge, starts[row]), ends[row]));
  const around = (edgesOf: typeof rowEdges): Span => ({
    starts: within(edgesOf(rows, 0)),
    ends: within(edgesOf(rows, 1)),
  });
  const hole = around(exclude === 'current row' ? rowEdges : groupEdges);
  return [
    { starts, ends: hole.starts },
    ...(exclude === 'ties' ? [around(rowEdges)] : []),
    { starts: hole.ends, ends },
  ];
}

/** For each row, the position so many rows on, kept within the partition. */
function rowEdges({ count, partitions }: OrderedRows, steps: number): Int32Array {
  const edges = new Int32Array(count);
  const shift = Math.max(-count, Math.min(count, steps)) | 0;
  for (let partition = 1; partition < partitions.length; partition++) {
    const [first, end] = [partitions[partition - 1], partitions[partition]];
    for (let row = first; row < end; row++) edges[row] = Math.min(Math.max(row + shift, first), end);
  }
  return edges;
}

/** For each row, the start of the group of peers so many groups on, kept within the partition. */
function groupEdges({ count, partitions, peers }: OrderedRows, steps: number): Int32Array {
  const edges = new Int32Array(count);
  const shift = Math.max(-count, Math.min(count, steps)) | 0;
  for (let partition = 1, group = 0; partition < partitions.length; partition++) {
    const [first, end] = [partitions[partition - 1], partitions[partition]];
    for (; peers[group] < end; group++) {
      const edge = Math.min(Math.max(peers[Math.min(Math.max(group + shift, 0), peers.length - 1)], first), end);
      for (let row = peers[group]; row < peers[group + 1]; row++) edges[row] = edge;
    }
  }
  return edges;
}
