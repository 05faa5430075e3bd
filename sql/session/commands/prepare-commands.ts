import { DatabaseError } from '../../../storage/database-error.js';
import type { ParsedStatement } from '../../bind/parse.js';
import type { Row } from '../../execute/query.js';
import type { ExecuteCommand } from '../../statements/session/session-command.js';
import type { StatementResult } from '../../statements/statement.js';
import { findCast } from '../../types/casts.js';
import { typeName } from '../../types/registry.js';
import { type SqlType, UNKNOWN } from '../../types/sql-type.js';
import type { Value } from '../../types/value.js';
import { noSuchStatement } from '../named-statements.js';
import type { SessionParts } from '../session.js';
import { tagged } from './tagged.js';

export function prepare(
  { preparer, statements }: SessionParts,
  name: string,
  query: ParsedStatement,
  types: readonly SqlType[],
): StatementResult {
  // A parameter has no length or precision, even if it is declared with one.
  const declared = types.map((type) => (type.oid === UNKNOWN.oid ? undefined : { ...type, modifier: -1 }));
  statements.add(name, preparer.prepare(query, declared), true);
  return tagged('PREPARE');
}

export async function execute(parts: SessionParts, command: ExecuteCommand): Promise<StatementResult> {
  const { statement, parameterTypes, command: inner } = parts.statements.get(command.name);
  if (statement === undefined || inner !== undefined) {
    throw new DatabaseError('0A000', 'EXECUTE of a prepared session command is not supported');
  }
  const parameters = parameterTypes.length === 0 ? [] : await evaluateArguments(parts, command, parameterTypes);
  return statement.execute(parts.context, parameters);
}

export function deallocate({ statements }: SessionParts, name: string | undefined): StatementResult {
  if (name === undefined) {
    statements.deleteNamed();
    return tagged('DEALLOCATE ALL');
  }
  if (statements.find(name) === undefined) throw noSuchStatement(name);
  statements.delete(name);
  return tagged('DEALLOCATE');
}

async function evaluateArguments(
  { context, preparer }: SessionParts,
  { name, untyped, arguments: query }: ExecuteCommand,
  types: readonly SqlType[],
): Promise<Value[]> {
  if (untyped.length !== types.length) {
    const detail = `Expected ${types.length} parameters but got ${untyped.length}.`;
    throw new DatabaseError('42601', `wrong number of parameters for prepared statement "${name}"`, { detail });
  }
  const select = preparer.prepare(query, undefined).statement!;
  const casts = types.map((type, index) => {
    const given = untyped[index] ? UNKNOWN : select.columns![index].type;
    const cast = findCast(given, type);
    if (cast && cast.context !== 'explicit') return cast;
    const subject = `parameter $${index + 1} of type ${typeName(given)}`;
    const hint = 'You will need to rewrite or cast the expression.';
    throw new DatabaseError('42804', `${subject} cannot be coerced to the expected type ${typeName(type)}`, { hint });
  });

  const cursor = (await select.execute(context, [])).rows!;
  const rows: Row[] = [];
  try {
    for (let chunk; rows.length < 2 && (chunk = await cursor.next());) rows.push(...(chunk as Row[]).slice(0, 2));
  } finally {
    cursor.close();
  }
  if (rows.length !== 1) {
    throw new DatabaseError('0A000', 'set-returning functions are not allowed in EXECUTE parameters');
  }
  return casts.map((cast, index) =>
    rows[0][index] === null ? null : cast.convert(rows[0][index], context.environment),
  );
}
