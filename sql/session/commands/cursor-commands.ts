import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { Row } from '../../execute/query.js';
import { cursorOver } from '../../statements/cursors.js';
import { KeptRows } from '../../statements/kept-rows.js';
import type { FetchCommand, SessionCommand } from '../../statements/session/session-command.js';
import type { StatementResult } from '../../statements/statement.js';
import { ALL_TEXT, type Chunk, Portal, rowsIn } from '../portal.js';
import type { SessionContext } from '../session-context.js';
import { tagged } from './tagged.js';
import { outsideBlock } from './transaction-commands.js';

/** `declaration` is the portal that runs DECLARE, and has its query and parameters. */
export async function declareCursor(
  context: SessionContext,
  { name, binary, hold, scroll }: Extract<SessionCommand, { kind: 'declare' }>,
  declaration: Portal,
): Promise<StatementResult> {
  if (!hold && !context.inTransactionBlock) throw outsideBlock('DECLARE CURSOR');
  const { prepared, parameters } = declaration;
  const query = prepared.statement!;
  const cursor = new Portal(prepared, parameters, query.columns, binary ? query.columns!.map(() => true) : ALL_TEXT);
  if (hold) cursor.hold = 'asked';
  if (scroll) cursor.kept = new KeptRows();
  context.portals.add(name, cursor);
  cursor.start(await query.execute(context, parameters));
  return tagged('DECLARE CURSOR');
}

export function closeCursor({ portals }: SessionContext, name: string | undefined): StatementResult {
  if (name === undefined) {
    portals.closeSince(0);
    return tagged('CLOSE CURSOR ALL');
  }
  portals.get(name, 'cursor');
  portals.close(name);
  return tagged('CLOSE CURSOR');
}

export async function fetchRows(context: SessionContext, command: FetchCommand): Promise<StatementResult> {
  const cursor = context.portals.get(command.name, 'cursor');
  if (cursor.broken || cursor.columns === undefined) {
    throw new DatabaseError('55000', `portal "${command.name}" cannot be run`);
  }
  if (cursor.result === undefined) {
    // The protocol has bound it, and not executed it yet.
    const { statement } = cursor.prepared;
    if (statement === undefined) throw unsupported('FETCH from a portal of a session command');
    cursor.start(await statement.execute(context, cursor.parameters));
  }
  const { direction, move } = command;
  const count = direction === 'backward' ? -command.count : command.count;
  const isSingle = direction === 'absolute' || direction === 'relative';
  if (direction !== 'absolute' && count === 0) {
    const isOnRow = cursor.position > 0 && !cursor.atEnd;
    if (move || !isOnRow) return fetched([], move, +isOnRow);
  }
  if (count <= (direction === 'absolute' ? cursor.position : 0)) return fetchBackward(context, cursor, command, count);
  const skip = isSingle ? count - 1 - (direction === 'absolute' ? cursor.position : 0) : 0;
  const take = isSingle ? 1 : count;
  await pass(context, cursor, skip);
  if (move) return tagged(`MOVE ${await pass(context, cursor, take)}`);
  const end = cursor.position + take;
  return { rows: { next: () => readUpTo(cursor, end), close() {} }, tag: (rows) => `FETCH ${rows}` };
}

/** Rows are numbered from 1 here. The cursor stands at 0 before the first, and at one more than the last after them. */
async function fetchBackward(
  context: SessionContext,
  cursor: Portal,
  { direction, move }: FetchCommand,
  count: number,
): Promise<StatementResult> {
  const kept = cursor.kept?.rows;
  if (direction === 'absolute' && count === 0 && cursor.position === 0) return fetched([], move);
  if (!kept) throw backwardScan();
  if (direction === 'absolute' && count < 0) await pass(context, cursor, Infinity);
  const current = cursor.position + +cursor.atEnd;
  const target = direction === 'absolute' && count >= 0 ? count : current + count;
  const last = direction === 'absolute' || direction === 'relative' || count === 0 ? target : current - 1;
  cursor.goBack(Math.max(target, 0));
  return fetched(kept.slice(Math.max(target - 1, 0), Math.max(last, 0)).reverse(), move);
}

function fetched(rows: readonly Row[], move: boolean, count = rows.length): StatementResult {
  return move ? tagged(`MOVE ${count}`) : { rows: cursorOver(rows), tag: (sent) => `FETCH ${sent}` };
}

async function pass(context: SessionContext, cursor: Portal, count: number): Promise<number> {
  const end = cursor.position + count;
  let passed = 0;
  for (let chunk; (chunk = await readUpTo(cursor, end));) {
    passed += rowsIn(chunk);
    await context.pace();
  }
  return passed;
}

async function readUpTo(cursor: Portal, end: number): Promise<Chunk | undefined> {
  if (cursor.position >= end) return undefined;
  cursor.broken = true;
  const chunk = await cursor.read(end - cursor.position);
  cursor.broken = false;
  return chunk;
}

function backwardScan(): DatabaseError {
  return new DatabaseError('55000', 'cursor can only scan forward', {
    hint: 'Declare it with SCROLL option to enable backward scan.',
  });
}
