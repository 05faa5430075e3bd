import type { ExplainStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../storage/database-error.js';
import type { QueryContext, Row } from '../execute/query.js';
import { TEXT, type SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { queryContext } from './contexts.js';
import { cursorOver } from './cursors.js';
import { Options } from './options.js';
import { computeInput, isQuery, QueryStatement } from './query-statement.js';
import type { Runner } from './runner.js';
import type { Statement, StatementContext, StatementResult } from './statement.js';
import { runSteps, wait, type Steps } from './steps.js';

const SWITCHES = ['analyze', 'verbose', 'costs', 'settings', 'buffers', 'wal', 'timing', 'summary'];

export function prepareExplain(
  node: ExplainStmt,
  text: string,
  context: StatementContext,
  parameterTypes?: readonly (SqlType | undefined)[],
): Statement {
  const { analyze, summary } = readOptions(new Options(node.options));
  if (!node.query || !isQuery(node.query)) throw unsupported('EXPLAIN of this kind of statement');
  const statement = new QueryStatement({ node: node.query, text }, context, parameterTypes);

  function* explain(context: StatementContext, parameters: readonly Value[]): Steps<StatementResult> {
    const plan = yield* statement.lock(context, analyze);
    const inputs: Row[][] = [];
    const execution = queryContext(context, context.transaction.startStatement(), parameters, inputs);
    const started = performance.now();
    const inputLines: string[] = [];
    for (const input of plan.inputs) {
      if ('query' in input) {
        const { lines, rows } = yield* describe(input, analyze && execution, true);
        inputLines.push(`Input ${inputs.push(rows)}`, ...indent(lines));
      } else inputs.push(yield* computeInput(input, context, execution));
    }
    const { lines } = yield* describe(plan.body, analyze && execution, false);
    lines.push(...inputLines);
    if (analyze && summary) lines.push(`Execution Time: ${(performance.now() - started).toFixed(3)} ms`);
    return { rows: cursorOver(lines.map((line) => [line])), tag: () => 'EXPLAIN' };
  }

  return {
    parameterTypes: statement.parameterTypes,
    columns: [{ name: 'QUERY PLAN', type: TEXT }],
    isSimple: false,
    execute: (context, parameters) => runSteps(explain(context, parameters)),
  };
}

/** Runs it too, if there is an `execution`. */
function* describe(
  runner: Runner,
  execution: QueryContext | false,
  keepRows: boolean,
): Steps<{ lines: string[]; rows: Row[] }> {
  const { query, title } = runner;
  if (!execution) return { lines: title ? [title, ...indent(query.explain())] : query.explain(), rows: [] };
  const source = query.openAnalyzed(execution);
  try {
    if (!title && !keepRows) {
      while (yield* wait(source.next()));
      return { lines: source.explain(), rows: [] };
    }
    const { count, rows } = yield* runner.run(source, execution);
    return { lines: title ? [`${title} (rows=${count})`, ...indent(source.explain())] : source.explain(), rows };
  } finally {
    source.close();
  }
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line, place) => (place === 0 ? '  ->  ' : '      ') + line);
}

function readOptions(options: Options): { analyze: boolean; summary: boolean } {
  const unknown = options.firstUnknown([...SWITCHES, 'format']);
  if (unknown) throw new DatabaseError('42601', `unrecognized EXPLAIN option "${unknown}"`);
  for (const name of SWITCHES) options.boolean(name);
  const format = options.text('format') ?? 'text';
  if (['json', 'xml', 'yaml'].includes(format)) throw unsupported(`EXPLAIN (FORMAT ${format.toUpperCase()})`);
  if (format !== 'text') {
    throw new DatabaseError('22023', `unrecognized value for EXPLAIN option "format": "${format}"`);
  }
  const analyze = options.boolean('analyze') ?? false;
  for (const name of ['wal', 'timing']) {
    if (!analyze && options.boolean(name)) {
      throw new DatabaseError('22023', `EXPLAIN option ${name.toUpperCase()} requires ANALYZE`);
    }
  }
  return { analyze, summary: options.boolean('summary') ?? true };
}
