/** Reads the rows of a long VALUES list from the statement's text, a slice at a time. */
import { DatabaseError } from '../../../storage/database-error.js';
import type { CellReader, LiftedInput } from '../../bind/bound-statement.js';
import { compileScalar } from '../../evaluate/compile-scalar.js';
import { evaluateWaiting } from '../../evaluate/evaluate-waiting.js';
import type { QueryContext, Row } from '../../execute/query.js';
import { waits } from '../../plan/expressions.js';
import type { Column, Expression } from '../../plan/logical.js';
import { definitionOf } from '../../types/registry.js';
import type { Value } from '../../types/value.js';
import { Pacer } from '../pacer.js';
import type { Steps } from '../steps.js';

type Evaluate = (row: readonly Value[]) => Value | Promise<Value>;
type ReadCell = (start: number, end: number) => Value | Promise<Value>;

const ESCAPES: Readonly<Record<string, string | undefined>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };

export function* readLiftedRows(input: LiftedInput, context: QueryContext): Steps<Row[]> {
  const { text, width, cells, columns } = input;
  const readers = input.readers.map((reader) => cellReader(reader, text, context));
  const sources = columns.map((column) =>
    typeof column === 'number' ? column : evaluator(column, undefined, context),
  );
  const pacer = new Pacer(context);
  const rows: Row[] = [];
  for (let first = 0; first < cells.length; first += 3 * width) {
    if (pacer.due()) yield pacer.pause();
    const row = new Array<Value>(sources.length);
    for (let column = 0; column < sources.length; column++) {
      const source = sources[column];
      const at = typeof source === 'number' ? first + 3 * source : 0;
      const value = typeof source === 'number' ? readers[cells[at]](cells[at + 1], cells[at + 2]) : source(row);
      row[column] = value instanceof Promise ? ((yield value) as Value) : value;
    }
    rows.push(row);
  }
  return rows;
}

function evaluator(expression: Expression, literal: Column | undefined, context: QueryContext): Evaluate {
  const scalar = compileScalar(expression, literal ? [literal] : []);
  return waits(expression) ? (row) => evaluateWaiting(scalar, row, context) : (row) => scalar(row, context);
}

function cellReader(reader: CellReader, text: string, context: QueryContext): ReadCell {
  const evaluate = evaluator(reader.value, reader.literal, context);
  const row: Value[] = [null];
  if (reader.kind === 'other') return () => evaluate(row);
  const readLiteral = literalReader(reader, text, context);
  return (start, end) => {
    try {
      row[0] = readLiteral(start, end);
    } catch (error) {
      if (error instanceof DatabaseError) error.fields.position = characterAt(text, start);
      throw error;
    }
    return evaluate(row);
  };
}

function literalReader(
  { kind, readAs }: CellReader,
  text: string,
  context: QueryContext,
): (start: number, end: number) => Value {
  if (kind === 'parameter') return (start, end) => context.parameters[Number(text.slice(start + 1, end)) - 1];
  if (kind === 'integer') return (start, end) => Number(text.slice(start, end)) + 0;
  const definition = definitionOf(readAs!);
  const parse = (content: string): Value => definition.parse(content, context.environment);
  if (kind === 'bigint' || kind === 'numeric') return (start, end) => parse(text.slice(start, end));
  if (kind === 'escaped') {
    const unescape = (match: string): string => ESCAPES[match[1]] ?? match[1];
    return (start, end) => parse(text.slice(start + 2, end - 1).replace(/\\.|''/gs, unescape));
  }
  return (start, end) => {
    const content = text.slice(start + 1, end - 1);
    return parse(content.includes("'") ? content.replaceAll("''", "'") : content);
  };
}

/** Counted from 1, and with a surrogate pair as one. */
function characterAt(text: string, offset: number): number {
  return 1 + text.slice(0, offset).replace(/[\udc00-\udfff]/g, '').length;
}
