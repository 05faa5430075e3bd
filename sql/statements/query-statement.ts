/**
 * SELECT, INSERT, UPDATE, DELETE and MERGE. Every execution takes the same steps, in this order:
 *
 *   bind, if the catalog or role is new ◀─┐
 *   check privileges, if newly bound      │
 *   lock the tables ──────────────────────┘ a wait may have let DDL through
 *   look at the files, if it reads any       and bind again if they have changed
 *   plan, if newly bound or the tables' sizes have changed
 *   take the snapshot                      after the locks, so that it sees what their last holder committed
 *   compute the inputs, then run the body
 *   enforce foreign keys
 *
 * When nothing has changed and nothing waits, that is a few comparisons and no promise.
 */
import type { Node } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import type { Eventually } from '../../txn/transaction.js';
import type { Authority } from '../access/authority.js';
import { bindStatement } from '../bind/bind-statement.js';
import type {
  BoundBody,
  BoundInput,
  BoundStatement,
  LiftedInput,
  ResultColumn,
  SystemRead,
} from '../bind/bound-statement.js';
import type { ParsedStatement } from '../bind/parse.js';
import type { StoredSql } from '../catalog/definitions.js';
import { isTemporarySchema } from '../catalog/schemas.js';
import { changesOf } from '../catalog/table-changes.js';
import { whilePlanning } from '../evaluate/effort.js';
import type { QueryContext, Row, RowFormat } from '../execute/query.js';
import { serverFiles } from '../files/server-files.js';
import type { SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import { bindContext, queryContext, requireWritable } from './contexts.js';
import { cursorOver } from './cursors.js';
import { enforceKeys } from './foreign-keys/enforce.js';
import { Pacer } from './pacer.js';
import type { Outcome, Runner } from './runner.js';
import { planSelect } from './select.js';
import type { Statement, StatementContext, StatementResult } from './statement.js';
import { runSteps, type Steps } from './steps.js';
import { storedContext } from './stored-expressions.js';
import { planChange } from './write/change-rows.js';
import { planInsert } from './write/insert.js';
import { planMerge } from './write/merge.js';
import { readLiftedRows } from './write/read-lifted-rows.js';

const FILE_HINT =
  'A file has changed, or has a value far from its start that widens a type. Prepare the statement again.';

/** Thrown before anything has been done, so the text may be prepared again. */
export class ResultTypeChanged extends DatabaseError {
  constructor(hint?: string) {
    super('0A000', 'cached plan must not change result type', { routine: 'RevalidateCachedQuery', hint });
  }
}

interface Binding {
  readonly bound: BoundStatement;
  /** Stands for the catalog, the database and the role. */
  readonly authority: Authority;
  isPermitted: boolean;
  readonly searchPath: readonly string[];
  /** Its name in the error of a read-only transaction, if it writes or locks rows. */
  readonly writing: string | undefined;
  /** As the transaction was, if the plan depends on it. */
  readonly predatesCatalog: boolean | undefined;
  plan?: Plan;
}

export interface Plan {
  readonly body: Runner;
  readonly inputs: readonly (Runner | SystemRead | LiftedInput)[];
  readonly runners: readonly Runner[];
}

const SLOW_ROWS_PER_TURN = 4;
const TAGS = { select: 'SELECT', insert: 'INSERT 0', update: 'UPDATE', delete: 'DELETE', merge: 'MERGE' };
const selectTag = (rowsSent: number): string => `SELECT ${rowsSent}`;

export class QueryStatement implements Statement {
  readonly parameterTypes: readonly SqlType[];
  readonly isSimple: boolean;
  private binding: Binding;

  /** With `declaredTypes`, a client may hold a description of the result, which must then stay true. */
  constructor(
    private readonly parsed: ParsedStatement & { readonly stored?: StoredSql },
    context: StatementContext,
    private readonly declaredTypes?: readonly (SqlType | undefined)[],
  ) {
    this.binding = this.bind(context, declaredTypes);
    this.parameterTypes = this.binding.bound.parameterTypes;
    const { runners } = this.currentPlan(context);
    this.isSimple =
      !this.readsFiles &&
      runners.every((runner) => runner.query.isSimple) &&
      !this.binding.bound.indexKeys?.constantsMatter;
  }

  get columns(): readonly ResultColumn[] | undefined {
    return this.binding.bound.body.columns;
  }

  get readsFiles(): boolean {
    return this.binding.bound.files.length > 0;
  }

  get isSelect(): boolean {
    return this.binding.bound.body.kind === 'select';
  }

  /** Whether it asks for its rows in a certain order. */
  get isSorted(): boolean {
    const { body } = this.binding.bound;
    let relation = body.kind === 'select' ? body.query : undefined;
    while (relation && relation.kind !== 'sort') relation = 'input' in relation ? relation.input : undefined;
    return relation !== undefined;
  }

  execute(context: StatementContext, parameters: readonly Value[], format?: RowFormat): Eventually<StatementResult> {
    return runSteps(this.run(context, parameters, format));
  }

  /** Returns the plan that is valid under the locks. `mayChangeResult` if nobody has been told the columns yet. */
  *lock(context: StatementContext, willRun: boolean, mayChangeResult = false): Steps<Plan> {
    for (let waited = true; waited;) {
      if (!this.isCurrent(context)) this.rebind(context);
      const { bound, writing } = this.binding;
      if (writing && willRun) requireWritable(context, writing);
      if (!this.binding.isPermitted) {
        for (const { authority, privilege, object } of bound.needs) authority.require(privilege, object);
        this.binding.isPermitted = true;
      }
      waited = false;
      for (const { oid, mode } of bound.locks) {
        const granted = context.transaction.lock(oid, mode, true);
        if (granted === true) continue;
        yield Promise.resolve(granted);
        waited = true;
        break;
      }
    }
    if (this.readsFiles) yield* this.prepareFiles(context, mayChangeResult);
    return this.currentPlan(context);
  }

  private *prepareFiles(context: StatementContext, mayChangeResult: boolean): Steps<void> {
    const files = serverFiles(context, 'read');
    do {
      if (!this.binding.bound.files.every((table) => table.isCurrent(files))) this.rebind(context, mayChangeResult);
      for (const table of this.binding.bound.files) yield table.prepare(context.workers.query, context.session.signal);
    } while (this.binding.bound.files.some((table) => table.isRevised));
    // The last run may have left statistics behind.
    this.binding.plan = undefined;
  }

  private *run(
    context: StatementContext,
    parameters: readonly Value[],
    format: RowFormat | undefined,
  ): Steps<StatementResult> {
    const plan = yield* this.lock(context, true);
    const { body, unpopulated } = this.binding.bound;
    if (unpopulated !== undefined) {
      throw new DatabaseError('55000', `materialized view "${unpopulated}" has not been populated`, {
        hint: 'Use the REFRESH MATERIALIZED VIEW command.',
      });
    }
    const inputs: Row[][] = [];
    const execution = queryContext(context, context.transaction.startStatement(), parameters, inputs);
    for (const input of plan.inputs) inputs.push(yield* computeInput(input, context, execution));
    if (body.kind === 'select' && !body.locking && !context.keyEvents.isDue)
      return stream(plan.body, execution, format);
    const { count, rows } = yield* runToEnd(plan.body, execution, context);
    if (body.kind !== 'select' && body.kind !== 'merge') changesOf(context.store, body.table.oid)[body.kind] += count;
    if (context.keyEvents.isDue) yield* enforceKeys(context);
    const tag = body.kind === 'select' ? selectTag : () => `${TAGS[body.kind]} ${count}`;
    return { rows: body.columns && cursorOver(rows), tag };
  }

  private isCurrent({ transaction, authority, searchPath }: StatementContext): boolean {
    const { binding } = this;
    if (binding.authority !== authority) return false;
    if (binding.predatesCatalog !== undefined && binding.predatesCatalog !== transaction.predatesCatalog) return false;
    if (binding.searchPath === searchPath) return true;
    return (
      binding.searchPath.length === searchPath.length &&
      binding.searchPath.every((schema, place) => schema === searchPath[place])
    );
  }

  private bind(context: StatementContext, parameterTypes: readonly (SqlType | undefined)[] | undefined): Binding {
    const { node, text, stored } = this.parsed;
    const { predatesCatalog } = context.transaction;
    const names = stored ? storedContext(stored, context) : bindContext(context, text);
    const bound = whilePlanning(context.session, () =>
      bindStatement(node, { ...names, parameterTypes, readsIndexKeys: !predatesCatalog }),
    );
    const { authority, searchPath } = context;
    const writing = [bound.body, ...bound.inputs].map(writingCommand).find((command) => command !== undefined);
    return {
      bound,
      authority,
      isPermitted: false,
      searchPath,
      writing,
      predatesCatalog: predatesCatalog || bound.indexKeys ? predatesCatalog : undefined,
      plan: undefined,
    };
  }

  private rebind(context: StatementContext, mayChangeResult = false): void {
    const binding = this.bind(context, this.declaredTypes && this.parameterTypes);
    const isPromised = !mayChangeResult && (this.declaredTypes || this.readsFiles);
    if (isPromised && !sameResult(this.columns ?? [], binding.bound.body.columns ?? [])) {
      throw new ResultTypeChanged(this.readsFiles ? FILE_HINT : undefined);
    }
    this.binding = binding;
  }

  private currentPlan(context: StatementContext): Plan {
    const { plan, bound } = this.binding;
    if (plan && !plan.runners.some(isStale)) return plan;
    return whilePlanning(context.session, () => this.plan(bound, context));
  }

  private plan(bound: BoundStatement, context: StatementContext): Plan {
    const inputs = bound.inputs.map((input) =>
      input.kind === 'system' || input.kind === 'lifted' ? input : planBody(input, context),
    );
    const body = planBody(bound.body, context);
    return (this.binding.plan = { body, inputs, runners: [...inputs.filter((input) => 'query' in input), body] });
  }
}

export function isQuery(node: Node): boolean {
  if ('SelectStmt' in node) return !node.SelectStmt.intoClause;
  return 'InsertStmt' in node || 'UpdateStmt' in node || 'DeleteStmt' in node || 'MergeStmt' in node;
}

export function* computeInput(
  input: Plan['inputs'][number],
  context: StatementContext,
  execution: QueryContext,
): Steps<Row[]> {
  if ('query' in input) return (yield* runToEnd(input, execution, context)).rows;
  const { session, catalog, transaction, databaseOid } = context;
  if (input.kind === 'lifted') return yield* readLiftedRows(input, execution);
  if (session.reads) session.reads.system = true;
  const sequence = catalog.view(transaction).object(databaseOid, input.table.oid);
  if (sequence?.kind !== 'sequence') return yield* collect(session.objects.rows(input.table, input.columns), execution);
  const { last, covered, called } = catalog.sequences.position(sequence);
  const row: Record<string, Value> = { last_value: last, log_cnt: covered, is_called: called };
  return [input.columns.map((name) => row[name])];
}

function* collect(made: Iterable<Row>, execution: QueryContext): Steps<Row[]> {
  if (Array.isArray(made)) return made as Row[];
  const rows: Row[] = [];
  for (const row of made) if (rows.push(row) % SLOW_ROWS_PER_TURN === 0) yield new Pacer(execution).pause();
  return rows;
}

function* runToEnd(runner: Runner, execution: QueryContext, context: StatementContext): Steps<Outcome> {
  const source = runner.query.open(execution);
  try {
    return yield* runner.run(source, execution, context);
  } finally {
    source.close();
  }
}

/** The client may run other statements before it has read all rows, so the cursor holds on to its snapshot. */
function stream({ query }: Runner, execution: QueryContext, format: RowFormat | undefined): StatementResult {
  const source = format ? query.openEncoded(execution, format) : query.open(execution);
  const release = execution.transaction.retain(execution.snapshot);
  const close = (): void => {
    source.close();
    release();
  };
  return { rows: { next: () => source.next(), close }, tag: selectTag };
}

function planBody(body: BoundBody, context: StatementContext): Runner {
  switch (body.kind) {
    case 'select':
      return planSelect(body, context.store);
    case 'insert':
      return planInsert(body, context);
    case 'update':
    case 'delete':
      return planChange(body, context);
    case 'merge':
      return planMerge(body, context);
  }
}

function isStale(runner: Runner): boolean {
  return runner.query.isStale();
}

function writingCommand(part: BoundInput): string | undefined {
  if (part.kind === 'system' || part.kind === 'lifted') return undefined;
  if (part.kind !== 'select') return isTemporarySchema(part.table.schema) ? undefined : part.kind.toUpperCase();
  const mode = part.locking?.tables[0]?.mode;
  return mode && `SELECT FOR ${mode.toUpperCase()}`;
}

export function sameResult(before: readonly ResultColumn[], after: readonly ResultColumn[]): boolean {
  return (
    before.length === after.length &&
    before.every(({ name, type }, place) => {
      const other = after[place];
      return name === other.name && type.oid === other.type.oid && type.modifier === other.type.modifier;
    })
  );
}
