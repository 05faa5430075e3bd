import { hasSqlDetails, loadModule, parseSync, scanSync, type Node, type TypeName } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import { withoutPasswords } from '../access/without-passwords.js';

export interface ParsedStatement {
  readonly node: Node;
  /** The whole text that was parsed, which the tree's locations (in UTF-8 bytes) point into. */
  readonly text: string;
}

/** The parser reports no SQLSTATE. These are the grammar's errors that are not 42601. */
const ERROR_CODES: readonly (readonly [RegExp, string])[] = [
  [/^role name .* is reserved|cannot be used as a role name/, '42939'],
  [/^(syntax error|unterminated|LIMIT #,#)/, '42601'],
  [/^memory exhausted/, '54001'],
  [/^frame (start|end)/, '42P20'],
  [/^precision for type float/, '22023'],
  [/^invalid byte sequence/, '22021'],
  [/^invalid Unicode escape$/, '22025'],
  [/(not|no longer) (yet )?(supported|implemented)/, '0A000'],
];

// A stack overflow damages the parser's instance. The library replaces it in the background, but stops serving if
// the old one overflows ten times first. So after a few, texts long enough to overflow are refused until then.
const TOLERATED_OVERFLOWS = 8;
const SAFE_LENGTH = 4096;
let overflows = 0;

/** Must have settled in this thread before anything is parsed. */
export async function loadParser(): Promise<void> {
  await loadModule();
  overflows = 0;
}

/** Throws 42601 with a position, or 54001. An empty text has no statements. */
export function parse(text: string): ParsedStatement[] {
  if (text === '') return [];
  if (overflows >= TOLERATED_OVERFLOWS && text.length > SAFE_LENGTH) throw tooDeep();
  try {
    return (parseSync(text).stmts ?? []).map(({ stmt }) => ({ node: stmt!, text }));
  } catch (error) {
    throw parserError(error, text);
  }
}

export function tooDeep(): DatabaseError {
  return new DatabaseError('54001', 'stack depth limit exceeded');
}

function parserError(error: unknown, text: string): unknown {
  if (hasSqlDetails(error)) {
    const code = ERROR_CODES.find(([pattern]) => pattern.test(error.message))?.[1] ?? '42601';
    if (code === '54001') return tooDeep();
    // The library gives 0 both for the first character and for no position.
    const offset = error.sqlDetails!.cursorPosition;
    const positioned = offset > 0 || error.message.includes(' at ');
    const message = withoutPasswords(text) === text ? error.message : error.message.replace(/ at or near .*/s, '');
    return new DatabaseError(code, message, positioned ? { position: offset + 1 } : {});
  }
  if (text.includes('\0')) return new DatabaseError('22021', 'invalid byte sequence for encoding "UTF8": 0x00');
  overflows++;
  // If loading fails, the library tries again after the next overflow.
  loadParser().catch(() => undefined);
  return error instanceof RangeError ? tooDeep() : new DatabaseError('54000', 'statement is too large to parse');
}

export function parseExpression(text: string): Node {
  const statements = parse(`SELECT (${text}\n)`);
  const node = statements[0].node;
  const targets = statements.length === 1 && 'SelectStmt' in node ? node.SelectStmt.targetList : undefined;
  if (targets?.length === 1 && 'ResTarget' in targets[0]) return targets[0].ResTarget.val!;
  throw new DatabaseError('42601', `"${text}" is not one expression`);
}

export function parseTypeName(text: string): TypeName {
  const statements = parse(`SELECT CAST(NULL AS ${text}\n)`);
  const { node } = statements[0];
  const targets = statements.length === 1 && 'SelectStmt' in node ? node.SelectStmt.targetList : undefined;
  const value = targets?.length === 1 && 'ResTarget' in targets[0] ? targets[0].ResTarget.val : undefined;
  if (value && 'TypeCast' in value && 'A_Const' in value.TypeCast.arg!) return value.TypeCast.typeName!;
  throw new DatabaseError('42601', `invalid type name "${text}"`);
}

/**
 * The SQL text of an expression in a statement, to be stored and read again by `parseExpression`.
 *
 * The tree tells where its nodes start but not where they end, so this takes one more token at a time, until the
 * text parses to the same tree.
 */
export function expressionText(node: Node, text: string): string {
  let first = Infinity;
  let last = 0;
  const shape = shapeOf(node, (location) => {
    first = Math.min(first, location);
    last = Math.max(last, location);
  });
  const rest = Buffer.from(text).subarray(first);
  for (let margin = 128; ; margin *= 4) {
    const window = rest.subarray(0, last - first + margin);
    let opening = '';
    let depth = 0;
    for (const token of tokensOf(window.toString())) {
      if (token.text === '(') depth++;
      else if (token.text === ')' && depth > 0) depth--;
      else if (token.text === ')') opening += '(';
      if (depth > 0 || token.start < last - first) continue;
      const candidate = opening + window.toString('utf8', 0, token.end);
      if (parsesTo(candidate, shape)) return candidate;
    }
    if (window.length === rest.length) throw new Error('the expression is not in the text');
  }
}

/** A tree without its locations, as text. */
function shapeOf(node: Node, visit?: (location: number) => void): string {
  return JSON.stringify(node, (key, value: unknown) => {
    if (!/^location$|list_(start|end)$/.test(key)) return value;
    if (key === 'location' && (value as number) >= 0) visit?.(value as number);
    return undefined;
  });
}

/** None if the text ends inside a token. */
export function tokensOf(text: string): readonly { start: number; end: number; text: string }[] {
  try {
    return scanSync(text).tokens;
  } catch {
    return [];
  }
}

function parsesTo(text: string, shape: string): boolean {
  try {
    return shapeOf(parseExpression(text)) === shape;
  } catch (error) {
    if (error instanceof DatabaseError && error.code === '42601') return false;
    throw error;
  }
}
