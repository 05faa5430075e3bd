import type { MainColumn } from '../storage/main/main-column.js';
import type { Stored } from '../storage/main/segment.js';
import type { Region } from '../storage/memory/region.js';
import type { Postings } from '../storage/merge/postings.js';
import type { ChainDescription } from '../storage/pages/page-file.js';
import { CompositeGroupKeyIndex, storeCompositeGroupKey } from './composite-group-key.js';
import { GroupKeyIndex, storeGroupKey } from './group-key.js';
import type { IndexLayout } from './layout.js';
import { DEFAULT_PAGE_ROWS, fittingPageRows, PagedIndex, storePagedIndex, type CarriedPages } from './paged-index.js';
import type { MainIndex } from './partition-index.js';

export type IndexDescription = Pick<IndexLayout, 'id' | 'kind' | 'columns' | 'pageRows'> & {
  /** In place of the first segments, if the index's columns are page-loadable. */
  readonly chains?: readonly ChainDescription[];
};

/** What a merge has brought along from the old indices on the first column. */
export interface Carried {
  readonly postings?: Postings;
  readonly pages?: CarriedPages;
}

export function storeIndex(
  region: Region,
  scratch: Region,
  index: IndexDescription,
  columns: readonly MainColumn[],
  carried: Carried = {},
): Stored<IndexDescription> {
  const description = { id: index.id, kind: index.kind, columns: index.columns };
  switch (index.kind) {
    case 'group_key':
      return { description, segments: storeGroupKey(region, scratch, columns[0], carried.postings) };
    case 'composite_group_key':
      return { description, segments: storeCompositeGroupKey(region, scratch, columns) };
    case 'paged': {
      const pageRows = fittingPageRows(columns[0], index.pageRows ?? DEFAULT_PAGE_ROWS);
      const bits = storePagedIndex(region, columns[0], pageRows, carried.pages);
      return { description: { ...description, pageRows }, segments: [bits] };
    }
  }
}

export function openIndex(
  { description, segments }: Stored<IndexDescription>,
  columns: readonly MainColumn[],
): MainIndex | PagedIndex {
  switch (description.kind) {
    case 'group_key':
      return new GroupKeyIndex(segments, columns[0]);
    case 'composite_group_key':
      return new CompositeGroupKeyIndex(segments, columns);
    case 'paged':
      return new PagedIndex(segments[0], columns[0], description.pageRows!);
  }
}
