import type { StatementResult } from '../../statements/statement.js';

/** The result of a command that returns no rows. */
export function tagged(tag: string): StatementResult {
  return { tag: () => tag };
}
