import type { Eventually } from '../../../txn/transaction.js';
import type { ResultColumn } from '../../bind/bound-statement.js';
import { requireNoTransactionBlock } from '../../statements/contexts.js';
import { discardTemporary } from '../../statements/ddl/temporary.js';
import { ResultTypeChanged, sameResult } from '../../statements/query-statement.js';
import type { SessionCommand } from '../../statements/session/session-command.js';
import type { StatementResult } from '../../statements/statement.js';
import { DERIVED_SETTINGS, ROLE_SETTINGS } from '../identity.js';
import { ALL_TEXT, type Portal } from '../portal.js';
import type { Prepared } from '../prepared.js';
import type { SessionParts } from '../session.js';
import { closeCursor, declareCursor, fetchRows } from './cursor-commands.js';
import { deallocate, execute, prepare } from './prepare-commands.js';
import { assign, set, setFromCurrent, show, showColumns } from './setting-commands.js';
import { tagged } from './tagged.js';
import { begin, endTransaction, savepointCommand, warnOutsideBlock } from './transaction-commands.js';

/** `portal` is the one that runs the command. */
export function runCommand(parts: SessionParts, command: SessionCommand, portal: Portal): Eventually<StatementResult> {
  const { context } = parts;
  switch (command.kind) {
    case 'begin':
      begin(context);
      assign(context, command.modes, true);
      return tagged(command.tag);
    case 'commit':
    case 'rollback':
      return endTransaction(context, command.kind, command.chain);
    case 'savepoint':
    case 'release':
    case 'rollback to':
      return savepointCommand(context, command.kind, command.name);
    case 'set transaction':
      warnOutsideBlock(context, 'SET TRANSACTION');
      assign(context, command.modes, true);
      return tagged('SET');
    case 'set':
      return set(context, command.changes, command.local, command.tag);
    case 'set from current':
      return setFromCurrent(context, command.name, command.local);
    case 'reset all':
      context.settings.resetAll([...ROLE_SETTINGS, ...DERIVED_SETTINGS]);
      return tagged('RESET');
    case 'show':
      return show(context, command.name);
    case 'prepare':
      return prepare(parts, command.name, command.query, command.parameterTypes(context));
    case 'execute':
      requireSameResult(parts, command, portal);
      return execute(parts, command);
    case 'deallocate':
      return deallocate(parts, command.name);
    case 'declare':
      return declareCursor(context, command, portal);
    case 'fetch':
      requireSameResult(parts, command, portal);
      return fetchRows(context, command);
    case 'close':
      return closeCursor(context, command.name);
    case 'discard':
      // Plans are made again when they go stale.
      if (command.target === 'ALL') discardAll(parts);
      if (command.target === 'ALL' || command.target === 'SEQUENCES') context.sequences.discard();
      if (command.target !== 'ALL' && command.target !== 'TEMP') return tagged(`DISCARD ${command.target}`);
      return discardTemporary(context).then(() => tagged(`DISCARD ${command.target}`));
    case 'listen':
      context.block.addChannelAction({ kind: 'listen', channel: command.name });
      return tagged('LISTEN');
    case 'unlisten':
      context.block.addChannelAction({ kind: 'unlisten', channel: command.name });
      return tagged('UNLISTEN');
    case 'notify':
      context.notify(command.name, command.payload);
      return tagged('NOTIFY');
  }
}

/** Undefined if the statement returns no rows. */
export function columnsOf(parts: SessionParts, { command, statement }: Prepared): readonly ResultColumn[] | undefined {
  return command === undefined ? statement?.columns : commandColumns(parts, command);
}

/** Undefined if it returns no rows, or names something that does not exist, which running it reports. */
function commandColumns(parts: SessionParts, command: SessionCommand): readonly ResultColumn[] | undefined {
  switch (command.kind) {
    case 'show':
      return showColumns(command.name);
    case 'fetch':
      return command.move ? undefined : parts.context.portals.find(command.name)?.columns;
    case 'execute':
      return parts.statements.find(command.name)?.statement?.columns;
    default:
      return undefined;
  }
}

/** The result formats in a query string, where only FETCH from a BINARY cursor is not text. */
export function commandFormats({ context }: SessionParts, command: SessionCommand): readonly boolean[] {
  return (command.kind === 'fetch' ? context.portals.find(command.name)?.binary : undefined) ?? ALL_TEXT;
}

/** Between Bind and Execute, the name in the command may have been given to another statement or cursor. */
function requireSameResult(parts: SessionParts, command: SessionCommand, portal: Portal): void {
  const columns = commandColumns(parts, command);
  if (columns !== undefined && !sameResult(portal.columns ?? [], columns)) throw new ResultTypeChanged();
}

function discardAll({ context, statements }: SessionParts): void {
  requireNoTransactionBlock(context, 'DISCARD ALL');
  context.portals.closeSince(0);
  context.settings.resetAll();
  statements.deleteNamed();
  context.block.addChannelAction({ kind: 'unlisten', channel: undefined });
  context.advisoryUnlockAll();
}
