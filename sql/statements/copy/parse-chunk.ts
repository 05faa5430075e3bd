import type { ColumnLayout } from '../../../index/layout.js';
import { DeltaPartition, type DeltaHandle } from '../../../index/partition.js';
import type { Cell } from '../../../storage/cell.js';
import { toDatabaseError, type ErrorReport } from '../../../storage/database-error.js';
import type { DeltaColumn } from '../../../storage/delta/delta-column.js';
import type { Address } from '../../../storage/memory/region.js';
import { task } from '../../../storage/workers/worker-pool.js';
import type { Environment } from '../../types/value.js';
import { clip } from '../clip.js';
import { bufferAt } from './chunk-cutter.js';
import { malformed, type CopyFormat } from './copy-format.js';
import { CsvReader } from './csv-reader.js';
import { FieldLoader, type FieldTarget } from './field-loader.js';
import type { LineEnding, LineReader } from './line-reader.js';
import { BinaryRowReader, type RowReader } from './row-reader.js';
import { splitChunk, type Piece, type SplitPlan } from './split-chunk.js';
import { TextReader } from './text-reader.js';

const SHOWN_BYTES = 100;

/** What all chunks of one COPY share. */
export interface TargetPlan {
  readonly columns: readonly ColumnLayout[];
  readonly targets: readonly FieldTarget[];
  /** By slot: the cells of the slots that no field goes to. */
  readonly constants: readonly Cell[];
  readonly environment: Environment;
  readonly split?: SplitPlan;
}

export interface LoadPlan extends TargetPlan {
  readonly format: CopyFormat;
  /** Of the text in binary fields. */
  readonly encoding?: string;
}

export interface ChunkInput {
  readonly plan: LoadPlan;
  readonly address: Address;
  readonly length: number;
  readonly isFirst: boolean;
  readonly ending: LineEnding | undefined;
}

export interface ParsedChunk {
  /** The rows up to the first bad one. The caller frees it. */
  readonly delta: DeltaHandle;
  /** With `split`, if every row has a leaf. */
  readonly pieces?: readonly Piece[];
  /** How many lines were read, so also the line of a failure. */
  readonly lines: number;
  /** Pairs of a row and its line, for each row that does not end one line after the row before it. */
  readonly jumps: readonly (readonly [row: number, line: number])[];
  readonly ended: boolean;
  /** `place` follows the line's number in the error's context. */
  readonly failure?: { readonly report: ErrorReport; readonly place: string };
}

export function lineReader(bytes: Buffer, format: CopyFormat, ending: LineEnding | undefined): LineReader {
  return new (format.kind === 'csv' ? CsvReader : TextReader)(bytes, format, ending);
}

function openReader({ plan: { format }, address, length, isFirst, ending }: ChunkInput): RowReader {
  const bytes = bufferAt(address, length);
  if (format.kind === 'binary') return new BinaryRowReader(bytes, format.fields.length, isFirst);
  return lineReader(bytes, format, ending);
}

function quoted(text: string | undefined): string {
  return text === undefined ? '' : `: "${clip(text, SHOWN_BYTES, '...')}"`;
}

/** What follows the line's number in the context of an error about one row of a chunk that has been parsed. */
export function describeRow(input: ChunkInput, row: number): string {
  const reader = openReader(input);
  readHeader(reader, input);
  for (let passed = 0; passed <= row; passed++) reader.next();
  return quoted(reader.text());
}

export function parseChunk(input: ChunkInput): ParsedChunk {
  const { format, columns, targets, environment, split } = input.plan;
  const reader = openReader(input);
  const delta = DeltaPartition.create({ columns, indices: [] });
  const columnAt = (slot: number): DeltaColumn => delta.column(slot) as DeltaColumn;
  const binary = format.kind === 'binary';
  const loaders = targets.map(
    (target) => new FieldLoader(target, columnAt(target.slot), binary, environment, input.plan.encoding),
  );
  const filled = constantColumns(input.plan, delta);
  const { starts, ends } = reader;
  const jumps: [number, number][] = [];
  let failure: ParsedChunk['failure'];
  let loading = -1;
  try {
    readHeader(reader, input);
    for (let row = 0, line = 1; reader.next(); row++, line++) {
      const { source, fieldCount } = reader;
      // An empty line has one empty field, or none if there are no columns.
      if (fieldCount > starts.length && (starts.length > 0 || reader.text() !== '')) {
        throw malformed('extra data after last expected column');
      }
      for (const loader of loaders) {
        const { field } = loader;
        if (field >= fieldCount) throw malformed(`missing data for column "${format.fields[field]}"`);
        loading = field;
        loader.load(source, starts[field], ends[field]);
        loading = -1;
      }
      for (const { column, cell } of filled) column.append(cell);
      delta.finishRow();
      if (reader.line !== line) jumps.push([row, (line = reader.line)]);
    }
  } catch (error) {
    const value = binary || loading < 0 ? undefined : reader.source.toString('utf8', starts[loading], ends[loading]);
    const place = loading < 0 ? quoted(reader.text()) : `, column ${format.fields[loading]}${quoted(value)}`;
    failure = { report: toDatabaseError(error).report(), place };
  }
  return {
    delta: delta.handle,
    pieces: split && splitOrFree(delta, split, environment),
    lines: failure ? Math.max(reader.line, 1) : reader.line,
    jumps,
    ended: reader.ended,
    failure,
  };
}

export const parseChunkTask = task(import.meta.url, parseChunk);

/** The columns that no field goes to, each with its cell. */
export function constantColumns(
  { constants, targets }: TargetPlan,
  delta: DeltaPartition,
): { cell: Cell; column: DeltaColumn }[] {
  return constants.flatMap((cell, slot) =>
    targets.some((target) => target.slot === slot) ? [] : { cell, column: delta.column(slot) as DeltaColumn },
  );
}

export function splitOrFree(delta: DeltaPartition, split: SplitPlan, environment: Environment): Piece[] | undefined {
  try {
    return splitChunk(delta, split, environment);
  } catch (error) {
    delta.free();
    throw error;
  }
}

function readHeader(reader: RowReader, { plan: { format }, isFirst }: ChunkInput): void {
  if (!isFirst || !format.header) return;
  if (format.header === true) return reader.skipHeader();
  const expected = format.fields;
  if (!reader.next()) throw malformed('the header line is missing');
  const count = reader.fieldCount;
  if (count !== expected.length) {
    throw malformed(`wrong number of fields in header line: got ${count}, expected ${expected.length}`);
  }
  expected.forEach((name, field) => {
    const start = reader.starts[field];
    const found = start < 0 ? undefined : reader.source.toString('utf8', start, reader.ends[field]);
    if (found === name) return;
    const got = found === undefined ? `null value ("${format.nullText}")` : `"${found}"`;
    throw malformed(`column name mismatch in header line field ${field + 1}: got ${got}, expected "${name}"`);
  });
}
