/** Where pipelines end. */
import type { Column } from '../../plan/logical.js';
import type { Sink } from '../../plan/physical.js';
import { openGroupsSink } from '../aggregate/groups.js';
import { openTopSink } from '../sort/top-sink.js';
import type { Consumer, Layout } from '../vectors/batch.js';
import { RowsBuilder, type StoredRows } from '../vectors/stored-rows.js';
import type { Vector } from '../vectors/vector.js';
import { openBucketsSink } from '../window/buckets.js';
import type { Execution } from './execution.js';
import type { OpenSource } from './open-source.js';

/** Called once for each branch. `narrow` is its source's, if rows may be dropped there. */
export type Connect = (layout: Layout, narrow?: OpenSource['narrow']) => Consumer;

/** One thread's end of a pipeline. */
export interface OpenSink {
  readonly connect: Connect;
  finish(): StoredRows[];
}

/** Calls `emit` with these columns of each batch. */
export function emitting(
  columns: readonly Column[],
  emit: (vectors: readonly Vector[], count: number) => void,
): Connect {
  return (layout) => {
    const places = columns.map((column) => layout.placeOf(column.id));
    return (batch) =>
      emit(
        places.map((place) => batch.column(place)),
        batch.count,
      );
  };
}

export function openSink(sink: Sink, expectedRows: number, execution: Execution): OpenSink {
  if (sink.kind === 'groups') return openGroupsSink(sink.grouping, expectedRows, execution);
  if (sink.kind === 'buckets') return openBucketsSink(sink, execution);
  if (sink.kind === 'top') return openTopSink(sink, execution);
  const builder = new RowsBuilder(sink.columns, execution.scratch);
  return {
    connect: emitting(sink.columns, (vectors, count) => builder.append(vectors, count)),
    finish: () => [builder.rows()],
  };
}
