import { DatabaseError } from '../../../storage/database-error.js';
import type { Eventually } from '../../../txn/transaction.js';
import type { StatementResult } from '../../statements/statement.js';
import type { SessionContext } from '../session-context.js';
import { tagged } from './tagged.js';

const COMMITTED = tagged('COMMIT');
const ROLLED_BACK = tagged('ROLLBACK');

/** The statements that came before it in the same implicit transaction become part of the block. */
export function begin(context: SessionContext): void {
  if (context.block.state === 'in block') {
    context.notice('WARNING', '25001', 'there is already a transaction in progress');
  }
  context.block.state = 'in block';
}

export function endTransaction(
  context: SessionContext,
  kind: 'commit' | 'rollback',
  chain: boolean,
): Eventually<StatementResult> {
  const { block } = context;
  if (block.state === 'implicit') {
    if (chain) throw outsideBlock(`${kind.toUpperCase()} AND CHAIN`);
    context.notice('WARNING', '25P01', 'there is no transaction in progress');
  }
  const commits = kind === 'commit' && block.state !== 'failed';
  const ending = commits ? block.commit() : block.rollback();
  const ended = (): StatementResult => {
    if (chain) block.chain(context.statementStart);
    return commits ? COMMITTED : ROLLED_BACK;
  };
  return ending instanceof Promise ? ending.then(ended) : ended();
}

export function savepointCommand(
  { block }: SessionContext,
  kind: 'savepoint' | 'release' | 'rollback to',
  name: string,
): StatementResult {
  if (block.state === 'implicit') {
    throw outsideBlock(kind === 'savepoint' ? 'SAVEPOINT' : `${kind.toUpperCase()} SAVEPOINT`);
  }
  if (kind === 'savepoint') block.savepoint(name);
  else if (kind === 'release') block.release(name);
  else block.rollbackTo(name);
  return kind === 'rollback to' ? ROLLED_BACK : tagged(kind.toUpperCase());
}

export function warnOutsideBlock(context: SessionContext, command: string): void {
  if (context.inTransactionBlock) return;
  const { code, message } = outsideBlock(command);
  context.notice('WARNING', code, message);
}

export function outsideBlock(command: string): DatabaseError {
  return new DatabaseError('25P01', `${command} can only be used in transaction blocks`);
}
