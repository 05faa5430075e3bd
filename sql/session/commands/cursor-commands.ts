import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import type { FetchCommand, SessionCommand } from '../../statements/session/session-command.js';
import type { StatementResult } from '../../statements/statement.js';
import { ALL_TEXT, type Chunk, Portal, rowsIn } from '../portal.js';
import type { SessionContext } from '../session-context.js';
import { tagged } from './tagged.js';
import { outsideBlock } from './transaction-commands.js';

/** `declaration` is the portal that runs DECLARE, and has its query and parameters. */
export async function declareCursor(
  context: SessionContext,
  { name, binary, hold }: Extract<SessionCommand, { kind: 'declare' }>,
  declaration: Portal,
): Promise<StatementResult> {
  if (!hold && !context.inTransactionBlock) throw outsideBlock('DECLARE CURSOR');
  const { prepared, parameters } = declaration;
  const query = prepared.statement!;
  const cursor = new Portal(prepared, parameters, query.columns, binary ? query.columns!.map(() => true) : ALL_TEXT);
  if (hold) cursor.hold = 'asked';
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
  const onRow = cursor.position > 0 && !cursor.atEnd;
  const { skip, take } = stretchOf(command, cursor);
  if (skip === 0 && take === 0 && onRow) {
    if (command.move) return tagged('MOVE 1');
    throw backwardScan();
  }
  await pass(context, cursor, skip);
  if (command.move) return tagged(`MOVE ${await pass(context, cursor, take)}`);
  const end = cursor.position + take;
  return { rows: { next: () => readUpTo(cursor, end), close() {} }, tag: (rows) => `FETCH ${rows}` };
}

/** How many rows to pass over, and how many to return after them. */
function stretchOf({ direction, count }: FetchCommand, cursor: Portal): { skip: number; take: number } {
  const single = direction === 'absolute' || direction === 'relative';
  if (direction === 'absolute' && count > 0 && (cursor.atEnd || count <= cursor.position)) {
    if (count <= cursor.position) throw backwardScan();
    return { skip: 0, take: 1 };
  }
  const distance = direction === 'backward' ? -count : direction === 'absolute' ? count - cursor.position : count;
  if (distance < 0) throw backwardScan();
  return single && distance > 0 ? { skip: distance - 1, take: 1 } : { skip: 0, take: Math.abs(distance) };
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
  return new DatabaseError('55000', 'cursor can only scan forward');
}
