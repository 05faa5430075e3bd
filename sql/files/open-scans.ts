import type { SessionAccess } from '../functions/definition.js';
import type { FileRead, PlannedFileScan } from '../plan/physical.js';
import { definitionOf } from '../types/registry.js';
import type { ScannedFiles } from './file-table.js';

/** The places of the columns whose bounds can rule rows out. */
export function testedColumns({ columns, conditions, joinFilters }: FileRead): number[] {
  const ids = [
    ...conditions.flatMap(({ column, restriction }) => (restriction ? column!.id : [])),
    ...joinFilters.map(({ column }) => column),
  ];
  return columns.flatMap(({ id }, place) => (ids.includes(id) ? place : []));
}

/**
 * Opens the file scans of one execution, all or none. Besides the tested columns, those of integers and dates get
 * synopses, because they are cheap to learn and tend to be keys.
 */
export function openScans(scans: readonly PlannedFileScan[], session: SessionAccess): ScannedFiles[] {
  const prunes = session.setting('file_pruning') === 'on';
  const opened: ScannedFiles[] = [];
  try {
    for (const { table, read } of scans) {
      const tested = testedColumns(read).map((place) => read.columns[place]);
      const files = table.open(read.columns, (column) => {
        const { numberForm, compare } = definitionOf(column.type);
        return prunes && (numberForm === 'integer' || (tested.includes(column) && compare !== undefined));
      });
      opened.push({ format: table.call.format, files, prunes });
    }
    return opened;
  } catch (error) {
    for (const { table } of scans.slice(0, opened.length)) table.close();
    throw error;
  }
}
