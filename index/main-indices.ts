import type { MainColumn } from '../storage/main/main-column.js';
import type { Segment, Stored } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import type { Postings } from '../storage/merge/postings.js';
import { CompositeGroupKeyIndex, storeCompositeGroupKey } from './composite-group-key.js';
import { GroupKeyIndex, storeGroupKey } from './group-key.js';
import type { IndexLayout } from './layout.js';
import type { MainIndex } from './partition-index.js';

export type IndexDescription = Pick<IndexLayout, 'id' | 'kind' | 'columns'>;

interface IndexKind {
  /** `carried` are the postings of the first column, if a merge has them. */
  store(region: Region, scratch: Region, columns: readonly MainColumn[], carried?: Postings): Segment[];
  open(segments: readonly Segment[], columns: readonly MainColumn[]): MainIndex;
}

const KINDS: Record<IndexLayout['kind'], IndexKind> = {
  group_key: {
    store: (region, scratch, [column], carried) => storeGroupKey(region, scratch, column, carried),
    open: (segments, [column]) => new GroupKeyIndex(segments, column),
  },
  composite_group_key: {
    store: storeCompositeGroupKey,
    open: (segments, columns) => new CompositeGroupKeyIndex(segments, columns),
  },
};

export function storeIndex(
  region: Region,
  scratch: Region,
  { id, kind, columns: slots }: IndexDescription,
  columns: readonly MainColumn[],
  carried?: Postings,
): Stored<IndexDescription> {
  return { description: { id, kind, columns: slots }, segments: KINDS[kind].store(region, scratch, columns, carried) };
}

export function openIndex(stored: Stored<IndexDescription>, columns: readonly MainColumn[]): MainIndex {
  return KINDS[stored.description.kind].open(stored.segments, columns);
}
