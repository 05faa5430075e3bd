/**
 * Scans files in the batch engine. A morsel is one part of a file, and each step sees only what the one before left:
 *
 *   synopses ─▶ the file's own statistics ─▶ join filters and conditions, on vectors ─▶ the other columns
 *
 * Batches hold row numbers, so a page is not even read unless some operator asks for its column in a row that is left.
 */
import { Compiler, type Predicate } from '../execute/expressions/compiler.js';
import { compileAnd } from '../execute/expressions/predicates.js';
import { keyPredicate } from '../execute/join/key-filter.js';
import type { Execution } from '../execute/run/execution.js';
import type { OpenSource } from '../execute/run/open-source.js';
import { cellRange, cellSetOf, type CellSet } from '../execute/scan/cell-set.js';
import { Batch, Layout, type Consumer } from '../execute/vectors/batch.js';
import { BATCH_ROWS, IDENTITY, pool } from '../execute/vectors/pool.js';
import { valuesOf, vectorOf, type Vector } from '../execute/vectors/vector.js';
import { constant } from '../plan/expressions.js';
import type { FileRead, NodeId } from '../plan/physical.js';
import { findCast } from '../types/casts.js';
import { codecOf } from '../types/column-codec.js';
import { definitionOf } from '../types/registry.js';
import { mayMatch } from './bounds.js';
import type { ColumnTest, FileReader, RowWindow, SkipReason } from './file-format.js';
import { FILE_FORMATS } from './file-formats.js';
import { isSameType, type ScannedFile } from './file-table.js';
import { OpenFile } from './open-file.js';
import { testedColumns } from './open-scans.js';
import { Synopsis } from './synopsis.js';
import { WantedRows } from './wanted-rows.js';
import { ZoneLearner } from './zone-learner.js';

type Scan = FileRead & { readonly node: NodeId };

interface CurrentFile {
  readonly scanned: ScannedFile;
  readonly file: OpenFile;
  readonly reader: FileReader;
  readonly synopses: readonly (Synopsis | undefined)[];
}

/** By scan. A thread's next task often goes on in the same file, whose dictionaries and pages are then at hand. */
const currentFiles = new WeakMap<Execution, Map<number, CurrentFile>>();

/** The rows [from, to) of a file's part. */
interface Morsel {
  readonly file: ScannedFile;
  readonly index: number;
  readonly from: number;
  readonly to: number;
}

/** The coordinator serves others only between morsels. */
const LOCAL_MORSEL_ROWS = 4 * BATCH_ROWS;

function morselsOf(file: ScannedFile, isLocal: boolean): Morsel[] {
  return file.parts.flatMap(({ rows }, index) => {
    const step = isLocal ? LOCAL_MORSEL_ROWS : Math.max(1, rows);
    return Array.from({ length: Math.ceil(rows / step) }, (_value, slice) => ({
      file,
      index,
      from: slice * step,
      to: (slice + 1) * step,
    }));
  });
}

export function openFileScan(scan: Scan, execution: Execution): OpenSource {
  const { files } = execution.settings.files![scan.number];
  const morsels = files.flatMap((file) => morselsOf(file, scan.isLocal ?? false));
  const layout = Layout.of(scan.columns);
  const bars = new Map<number, CellSet>();
  let reading: FileScanning | undefined;
  return {
    layout,
    morsels: morsels.length,
    work: () => files.reduce((sum, { zones }) => sum + zones.rows, 0),
    read(morsel, push) {
      reading ??= new FileScanning(scan, layout, execution, bars);
      reading.read(morsels[morsel], push);
    },
    narrow(column, { operator, value, keepsNull }) {
      const { type } = scan.columns[column];
      const cells = cellSetOf({ kind: 'compare', operator, value: constant(value, type) }, codecOf(type), execution);
      if (cells && value !== null) bars.set(column, { ...cells, hasNull: keepsNull });
    },
  };
}

/** One thread's share of a scan. Its tests go by the scan's columns. */
class FileScanning {
  private readonly tests: ColumnTest[] = [];
  private readonly tested: readonly number[];
  private readonly predicate: Predicate | undefined;
  /** Of the current part, whose morsels all come to one thread, in order. */
  private wanted = new WantedRows(0);
  private learners: readonly (ZoneLearner | undefined)[] = [];

  constructor(
    private readonly scan: Scan,
    layout: Layout,
    private readonly execution: Execution,
    /** What ORDER BY … LIMIT still has a use for. */
    private readonly bars: ReadonlyMap<number, CellSet>,
  ) {
    const predicates: Predicate[] = [];
    for (const { column: id, table, key } of scan.joinFilters) {
      const filter = execution.result(table).table!.filters[key];
      if (!filter) continue;
      const place = layout.placeOf(id);
      predicates.push(keyPredicate(filter, place));
      if (filter.count > 0 && definitionOf(scan.columns[place.column].type).numberForm !== 'integer') continue;
      const ranges = filter.count > 0 ? [cellRange(filter.range!.min, true, filter.range!.max, true)] : [];
      this.tests.push({ column: place.column, cells: { ranges, hasNull: false, exact: false } });
    }
    const compiler = new Compiler(layout, execution);
    for (const { expression, column, restriction } of scan.conditions) {
      predicates.push(compiler.predicate(expression));
      const cells = restriction && cellSetOf(restriction, codecOf(column!.type), execution);
      if (cells) this.tests.push({ column: layout.placeOf(column!.id).column, cells });
    }
    this.predicate = predicates.length > 0 ? compileAnd(predicates) : undefined;
    this.tested = testedColumns(scan);
  }

  read({ file: scanned, index, from, to }: Morsel, push: Consumer): void {
    const current = this.open(scanned);
    current.file.use(() => {
      if (from === 0) this.wanted = this.wantedRows(current, index);
      const counters = this.execution.profile?.of(this.scan.node);
      if (counters && from === 0) counters[this.wanted.count > 0 ? 'blocksRead' : 'blocksSkipped']++;
      const { zones, parts } = scanned;
      const part = parts[index];
      const mark = pool.mark();
      for (const { first, length } of this.wanted.runs(from, to, BATCH_ROWS)) {
        this.execution.checkpoint();
        if (counters) counters.fileRows += length;
        if (first % zones.zoneRows === 0) this.learners = this.learnersFor(current, index, first);
        const batch = this.batchOf(current, { part, first, length }, zones.firstRows[index] + first);
        if (batch.count > 0) push(batch);
        pool.release(mark);
      }
      if (to >= part.rows) current.reader.finish?.(part);
    });
  }

  private open(scanned: ScannedFile): CurrentFile {
    const { execution, scan } = this;
    const byScan = currentFiles.get(execution) ?? currentFiles.set(execution, new Map()).get(execution)!;
    if (byScan.get(scan.number)?.scanned !== scanned) {
      const file = new OpenFile(scanned.version);
      const reader = FILE_FORMATS[execution.settings.files![scan.number].format].open(file, scanned.description);
      const synopses = scanned.synopses.map((at) => (at === undefined ? undefined : new Synopsis(at, scanned.zones)));
      byScan.set(scan.number, { scanned, file, reader, synopses });
    }
    return byScan.get(scan.number)!;
  }

  private wantedRows({ scanned, reader, synopses }: CurrentFile, index: number): WantedRows {
    const { zones, parts, places, description } = scanned;
    const { columns, node, number } = this.scan;
    const wanted = new WantedRows(parts[index].rows);
    if (!this.execution.settings.files![number].prunes) return wanted;
    const skip = (from: number, to: number, reason: SkipReason): boolean => {
      const removed = wanted.remove(from, to);
      if (this.execution.profile) this.execution.profile.of(node)[reason] += removed;
      return wanted.count > 0;
    };
    const tests = [...this.tests, ...[...this.bars].map(([column, cells]) => ({ column, cells }))];
    for (let first = 0, zone = zones.firstZones[index]; first < parts[index].rows; first += zones.zoneRows, zone++) {
      const isRuledOut = tests.some(({ column, cells }) => {
        const bounds = synopses[column]?.boundsOf(zone);
        return bounds && !mayMatch(bounds, cells, codecOf(columns[column].type).physical);
      });
      if (isRuledOut) skip(first, first + zones.zoneRows, 'synopses');
    }
    const inFile = tests.flatMap(({ column, cells }) =>
      isSameType(description.columns[places[column]].type, columns[column].type)
        ? { column: places[column], cells }
        : [],
    );
    if (wanted.count > 0 && inFile.length > 0) reader.exclude?.(parts[index], inFile, skip);
    return wanted;
  }

  /** For the columns whose synopses lack the zone that starts at this row of a part. */
  private learnersFor({ scanned, synopses }: CurrentFile, index: number, first: number): (ZoneLearner | undefined)[] {
    const { zoneRows, firstZones, firstRows } = scanned.zones;
    const zone = {
      number: firstZones[index] + first / zoneRows,
      firstRow: firstRows[index] + first,
      rows: Math.min(zoneRows, scanned.parts[index].rows - first),
    };
    return synopses.map((synopsis, column) =>
      synopsis && !synopsis.knows(zone.number)
        ? new ZoneLearner(synopsis, this.scan.columns[column].type, zone)
        : undefined,
    );
  }

  private batchOf(current: CurrentFile, window: RowWindow, rowInFile: number): Batch {
    const { learners } = this;
    const isLearning = (column: number): boolean => learners[column]?.nextRow === rowInFile;
    const gather = (column: number, rows: Int32Array, count: number): Vector => {
      const vector = this.values(current, column, window, rows, count);
      if (rows === IDENTITY && count === window.length && isLearning(column)) learners[column]!.add(vector, count);
      return vector;
    };
    const batch = Batch.of(window.length, { gather });
    // A tested column is read for its synopsis even where another condition would leave no row.
    for (const column of this.tested) if (isLearning(column)) batch.column({ part: 0, column });
    if (!this.predicate) return batch;
    const passed = pool.int32s();
    return batch.keep(passed, this.predicate(batch, passed));
  }

  private values(current: CurrentFile, column: number, window: RowWindow, rows: Int32Array, count: number): Vector {
    const place = current.scanned.places[column];
    const vector = current.reader.read(place, window, rows, count);
    const [own, { type }] = [current.scanned.description.columns[place].type, this.scan.columns[column]];
    if (own.oid === type.oid) return vector;
    const { convert } = findCast(own, type)!;
    const values = valuesOf(vector, count).slice(0, count);
    const widened = values.map((value) => (value === null ? null : convert(value, this.execution.environment)));
    return vectorOf(type, widened, count);
  }
}
