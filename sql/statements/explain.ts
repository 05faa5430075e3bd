import type { ExplainStmt } from 'libpg-query';
import { DatabaseError, unsupported } from '../../storage/database-error.js';
import { planLines, planObject, type ExplainedNode, type Shown } from '../execute/explain/plan-formats.js';
import type { QueryContext, Row } from '../execute/query.js';
import { JSON_TEXT, TEXT, type SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { queryContext } from './contexts.js';
import { cursorOver } from './cursors.js';
import { enforceKeys } from './foreign-keys/enforce.js';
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
  const { analyze, summary, json, ...shown } = readOptions(new Options(node.options));
  if (!node.query || !isQuery(node.query)) throw unsupported('EXPLAIN of this kind of statement');
  const statement = new QueryStatement({ node: node.query, text }, context, parameterTypes);

  function* explain(context: StatementContext, parameters: readonly Value[]): Steps<StatementResult> {
    const plan = yield* statement.lock(context, analyze, true);
    const inputs: Row[][] = [];
    const execution = queryContext(context, context.transaction.startStatement(), parameters, inputs);
    const started = performance.now();
    const inputPlans: ExplainedNode['children'][number][] = [];
    for (const input of plan.inputs) {
      if ('query' in input) {
        const { node, rows } = yield* describe(input, analyze, true, execution, context);
        inputPlans.push({ label: `Input ${inputs.push(rows)}`, node });
      } else inputs.push(yield* computeInput(input, context, execution));
    }
    const { node: body } = yield* describe(plan.body, analyze, false, execution, context);
    yield* enforceKeys(context);
    const root = { ...body, children: [...body.children, ...inputPlans] };
    const time = analyze && summary ? (performance.now() - started).toFixed(3) : undefined;
    const lines = json
      ? [JSON.stringify([{ Plan: planObject(root, shown), 'Execution Time': time && Number(time) }], undefined, 2)]
      : [...planLines(root, shown), ...(time ? [`Execution Time: ${time} ms`] : [])];
    return { rows: cursorOver(lines.map((line) => [line])), tag: () => 'EXPLAIN' };
  }

  return {
    parameterTypes: statement.parameterTypes,
    columns: [{ name: 'QUERY PLAN', type: json ? JSON_TEXT : TEXT }],
    isSimple: false,
    execute: (context, parameters) => runSteps(explain(context, parameters)),
  };
}

function* describe(
  runner: Runner,
  analyze: boolean,
  keepRows: boolean,
  execution: QueryContext,
  context: StatementContext,
): Steps<{ node: ExplainedNode; rows: Row[] }> {
  const { query, title } = runner;
  const titled = (node: ExplainedNode, actual?: ExplainedNode['actual']): ExplainedNode =>
    title ? { heading: title, estimate: node.estimate, actual, details: [], children: [{ node }] } : node;
  if (!analyze) return { node: titled(query.explain(execution)), rows: [] };
  const source = query.openAnalyzed(execution);
  try {
    if (!title && !keepRows) {
      while (yield* wait(source.next()));
      return { node: source.explain(), rows: [] };
    }
    const { count, rows } = yield* runner.run(source, execution, context);
    return { node: titled(source.explain(), { rows: count }), rows };
  } finally {
    source.close();
  }
}

function readOptions(options: Options): Shown & { analyze: boolean; summary: boolean; json: boolean } {
  const unknown = options.firstUnknown([...SWITCHES, 'format']);
  if (unknown) throw new DatabaseError('42601', `unrecognized EXPLAIN option "${unknown}"`);
  for (const name of SWITCHES) options.boolean(name);
  const format = options.text('format') ?? 'text';
  if (['xml', 'yaml'].includes(format)) throw unsupported(`EXPLAIN (FORMAT ${format.toUpperCase()})`);
  if (format !== 'text' && format !== 'json') {
    throw new DatabaseError('22023', `unrecognized value for EXPLAIN option "format": "${format}"`);
  }
  const analyze = options.boolean('analyze') ?? false;
  for (const name of ['wal', 'timing']) {
    if (!analyze && options.boolean(name)) {
      throw new DatabaseError('22023', `EXPLAIN option ${name.toUpperCase()} requires ANALYZE`);
    }
  }
  const [summary, costs, timing] = ['summary', 'costs', 'timing'].map((name) => options.boolean(name) ?? true);
  return { analyze, summary, costs, timing, json: format === 'json' };
}
