import type { Cell } from '../../storage/cell.js';
import { DatabaseError } from '../../storage/database-error.js';

/** 23505 without names, which only the SQL layer knows. */
export class DuplicateKey extends DatabaseError {
  constructor(
    readonly indexId: number,
    /** The whole row, by slot. */
    readonly cells: readonly Cell[],
    /** For `appendBulk`: how many rows of that call come before this one. */
    readonly offset: number | undefined = undefined,
  ) {
    super('23505', 'duplicate key value violates unique constraint');
  }
}
