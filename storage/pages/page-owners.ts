import { DatabaseError, type PageFault } from '../database-error.js';

/** What only the coordinator knows of an open page file. */
export interface PageOwner {
  read(target: Uint8Array, position: number): Promise<void>;
  /** The present names of the file's table and of one of its columns. */
  names(slot: number): { readonly schema?: string; readonly table: string; readonly column: string };
}

/** By the id of the file. Empty on a worker. */
export const pageOwners = new Map<number, PageOwner>();

/** A worker has no names, so its error carries the fault, and the coordinator makes the error again. */
export function pageError(fault: PageFault): DatabaseError {
  const { code, problem, detail } = fault;
  const names = pageOwners.get(fault.file)?.names(fault.slot);
  if (!names) return new DatabaseError(code, problem, { detail, pageFault: fault });
  return new DatabaseError(code, `${problem} of column "${names.column}" of table "${names.table}"`, {
    ...names,
    detail,
  });
}
