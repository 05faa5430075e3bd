import { DeltaColumn } from '../delta/delta-column.js';
import { MainColumn, type ColumnDescription } from '../main/main-column.js';
import { withoutPlainValues } from '../main/plain-values.js';
import { copySegment, segmentBytes, totalBytes, type Segment, type Stored } from '../main/segment.js';
import type { Region } from '../memory/region.js';
import { KeptRows } from '../merge/kept-rows.js';
import { mergeColumn } from '../merge/merge-column.js';
import { pageOutBytes } from './page-out-bytes.js';
import type { PageWriter } from './page-writer.js';
import { pageOutNumbers } from './paged-number-dictionary.js';
import { dataPageBytes } from './paged-vector.js';
import { sampledPosition, sampleSize } from './sample.js';

/** A dictionary up to this size stays resident: it would waste most of a frame. */
const SMALL_DICTIONARY_BYTES = 1024;
/** A longer value is NULL in the sample. */
const LONGEST_SAMPLED = 128;

/** Writes a resident column's pages, and copies what stays in memory into `region`. */
export function pageOutColumn(
  resident: Stored<ColumnDescription>,
  rowCount: number,
  writer: PageWriter,
  region: Region,
): Stored<ColumnDescription> {
  const stored = withoutPlainValues(resident);
  const { description } = stored;
  const [packed, summary, ...values] = stored.segments;
  const keep = (segment: Segment): Segment => copySegment(region, segmentBytes(segment));
  const column = new MainColumn(stored, rowCount);
  const ids = writer.addChain(segmentBytes(packed), dataPageBytes(description.bits));
  const { chains, segments } =
    totalBytes(values) <= SMALL_DICTIONARY_BYTES
      ? { chains: [], segments: values.map(keep) }
      : description.dictionary.form === 'prefixed'
        ? pageOutBytes(column.dictionary, writer, region)
        : pageOutNumbers({ description: description.dictionary, segments: values }, column.dictionary, writer, region);
  const sample = storeSample(column, region);
  const paged = { ids, dictionary: chains, sample: sample.description, sampleSegments: sample.segments.length };
  return {
    description: { ...description, paged },
    segments: [copySegment(region, new Uint8Array(0)), keep(summary), ...segments, ...sample.segments],
  };
}

function storeSample(column: MainColumn, region: Region): Stored<ColumnDescription> {
  const rowCount = sampleSize(column.rowCount);
  return region.withScratch((scratch) => {
    const cells = new DeltaColumn(scratch, column.type);
    for (let index = 0; index < rowCount; index++) {
      const found = column.cellAt(sampledPosition(index, column.rowCount));
      const cell = found instanceof Uint8Array && found.length > LONGEST_SAMPLED ? null : found;
      cells.reserve(cell);
      cells.appendReserved(cell);
    }
    const sources = [{ column: cells, rows: new KeptRows(rowCount, undefined, 0) }];
    return mergeColumn(column.type, sources, { region, scratch, rowCount, fill: null, indexed: false }).column;
  });
}
