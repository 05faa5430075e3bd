import type { ColumnLayout, IndexLayout } from '../../index/layout.js';
import type { PhysicalType } from '../../storage/cell.js';
import { isRowLoaded } from '../preload.js';
import type { RowId } from '../snapshot.js';
import type { Table } from '../table.js';
import { keepCell } from '../versions/table-partition.js';
import type { WriteSet } from '../write-set.js';
import type { ByteReader, ByteWriter } from './bytes.js';

const CREATE_TABLE = 1;
const DROP_TABLE = 2;
const SET_COLUMNS = 3;
const ADD_INDEX = 4;
const DROP_INDEX = 5;
const INSERT = 6;
const DELETE = 7;
const BULK_MAIN = 8;
const SET_ENTRY = 9;
const DELETE_ENTRY = 10;

/** Receives the operations of a commit record. */
export interface Redo {
  createTable(table: number): void;
  dropTable(table: number): void;
  setColumns(table: number, columns: ColumnLayout[]): void;
  addIndex(table: number, index: IndexLayout): void;
  dropIndex(table: number, indexId: number): void;
  /** At `offset` lie the number of cells and the cells. */
  insert(table: number, rowId: number, record: Buffer, offset: number): void;
  delete(table: number, firstRowId: number, rowCount: number): void;
  bulkMain(table: number, file: number): void;
  setEntry(key: string, value: string | undefined): void;
}

/**
 * Writes a transaction's operations, pausing between two of them whenever `out` holds `pieceBytes`. It also pauses to
 * yield the id of a row that a merge has moved into pages which are not loaded.
 */
export function* encodeCommit(
  writes: WriteSet,
  out: ByteWriter,
  pieceBytes: number,
): Generator<{ table: Table; rowId: RowId } | undefined, void> {
  const start = (operation: number, table: number): void => {
    out.byte(operation);
    out.count(table);
  };
  for (const change of writes.schemaChanges) {
    if (change.kind === 'create table') {
      start(CREATE_TABLE, change.table.id);
    } else if (change.kind === 'add index') {
      start(ADD_INDEX, change.table.id);
      out.text(JSON.stringify(change.index));
    } else if (change.kind === 'drop index') {
      start(DROP_INDEX, change.table.id);
      out.count(change.index.id);
    }
  }
  for (const { table, inserted, deleted, bulkMains } of writes.tables) {
    if (writes.drops(table)) continue;
    const { columns } = table.layout;
    if (columns.length > table.loggedColumns) {
      start(SET_COLUMNS, table.id);
      writeColumns(out, columns);
    }
    for (const { file } of bulkMains) {
      if (file === undefined) throw new Error('a commit overtook its bulk load');
      start(BULK_MAIN, table.id);
      out.count(file);
    }
    for (let run = 0; run < inserted.runs.length; run += 2) {
      for (let rowId = inserted.runs[run], end = rowId + inserted.runs[run + 1]; rowId < end; rowId++) {
        if (table.hasPages && !isRowLoaded(table, rowId as RowId)) yield { table, rowId: rowId as RowId };
        const partition = table.partitionOf(rowId);
        const position = partition.positionOf(rowId);
        start(INSERT, table.id);
        out.count(rowId);
        out.count(columns.length);
        for (let slot = 0; slot < columns.length; slot++) out.cell(partition.cellAt(slot, position));
        if (out.length >= pieceBytes) yield;
      }
    }
    for (let run = 0; run < deleted.runs.length; run += 2) {
      start(DELETE, table.id);
      out.count(deleted.runs[run]);
      out.count(deleted.runs[run + 1]);
      if (out.length >= pieceBytes) yield;
    }
  }
  for (const change of writes.schemaChanges) if (change.kind === 'drop table') start(DROP_TABLE, change.table.id);
  for (const [key, value] of writes.entries) encodeEntry(out, key, value);
}

export function encodeEntry(out: ByteWriter, key: string, value: string | undefined): void {
  out.byte(value === undefined ? DELETE_ENTRY : SET_ENTRY);
  out.text(key);
  if (value !== undefined) out.text(value);
}

export function decodeCommit(reader: ByteReader, redo: Redo): void {
  while (!reader.atEnd) {
    const operation = reader.byte();
    if (operation === SET_ENTRY || operation === DELETE_ENTRY) {
      redo.setEntry(reader.text(), operation === SET_ENTRY ? reader.text() : undefined);
      continue;
    }
    const table = reader.count();
    if (operation === INSERT) {
      redo.insert(table, reader.count(), reader.buffer, reader.offset);
      for (let cells = reader.count(); cells > 0; cells--) reader.skipCell();
    } else if (operation === DELETE) redo.delete(table, reader.count(), reader.count());
    else if (operation === BULK_MAIN) redo.bulkMain(table, reader.count());
    else if (operation === CREATE_TABLE) redo.createTable(table);
    else if (operation === DROP_TABLE) redo.dropTable(table);
    else if (operation === SET_COLUMNS) redo.setColumns(table, readColumns(reader));
    else if (operation === ADD_INDEX) redo.addIndex(table, JSON.parse(reader.text()));
    else if (operation === DROP_INDEX) redo.dropIndex(table, reader.count());
    else throw new RangeError(`unknown operation ${operation}`);
  }
}

export function writeColumns(out: ByteWriter, columns: readonly ColumnLayout[]): void {
  out.count(columns.length);
  for (const { type, fill } of columns) {
    out.text(type);
    out.cell(fill);
  }
}

export function readColumns(reader: ByteReader): ColumnLayout[] {
  return Array.from({ length: reader.count() }, () => ({
    type: reader.text() as PhysicalType,
    fill: keepCell(reader.cell()),
  }));
}
