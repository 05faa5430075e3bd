import type { Node, SelectStmt } from 'libpg-query';
import { DatabaseError, type ErrorFields } from '../../storage/database-error.js';
import type { LockMode } from '../../txn/transaction.js';
import type { NameResolver } from '../catalog/definitions.js';
import type { Column, Computed, Expression, Relation } from '../plan/logical.js';
import type { SqlType } from '../types/sql-type.js';
import type { Environment } from '../types/value.js';
import type { BoundBody, BoundInput } from './bound-statement.js';
import type { OpenQuery } from './open-query.js';
import { Parameters } from './parameters.js';
import { startOf } from './parse-tree.js';
import { tooDeep } from './parse.js';
import type { Scope } from './scope.js';

export interface BindContext {
  readonly names: NameResolver;
  /** The text that the tree's locations point into, for the positions of errors. */
  readonly text: string;
  /** For reading literals. One whose value depends on it (`'now'`, a timestamptz) stays a cast until it runs. */
  readonly environment: Environment;
  /** As the client declared them; `undefined` or missing ones are inferred. Absent: `$1` is an error. */
  readonly parameterTypes?: readonly (SqlType | undefined)[];
}

/** Expressions, queries and writes nest in each other. Their modules meet here, so that none imports in a circle. */
export interface Grammar {
  expression(node: Node, scope: Scope): Expression;
  subquery(select: SelectStmt, scope: Scope): OpenQuery;
  statement(node: Node, scope: Scope): BoundBody;
}

/** What an error points at: a byte offset, a part of the parse tree, or an expression that was bound from one. */
export type Place = number | object | undefined;

/** Leaves the planner and the executor, which recurse too, room on the stack. */
const MAX_DEPTH = 1000;

/** What the parts of one statement share while it is bound. */
export class Binder {
  readonly parameters: Parameters;
  readonly inputs: BoundInput[] = [];
  readonly locks: { readonly oid: number; readonly mode: LockMode }[] = [];
  /** Pairs of an expression and its syntax. Only errors search it. */
  private readonly sources: object[] = [];
  private lastId = 0;
  private depth = 0;
  private inStoredText = false;

  constructor(
    readonly context: BindContext,
    readonly grammar: Grammar,
  ) {
    this.parameters = new Parameters(context.parameterTypes);
  }

  nextId(): number {
    return ++this.lastId;
  }

  column(name: string, type: SqlType): Column {
    return { id: ++this.lastId, type, name };
  }

  computed(name: string, expression: Expression): Computed {
    return { id: ++this.lastId, type: expression.type, name, expression };
  }

  lock(oid: number, mode: LockMode): void {
    if (!this.locks.some((lock) => lock.oid === oid && lock.mode === mode)) this.locks.push({ oid, mode });
  }

  /** A node that reads the rows of `inputs[index]`. */
  readInput(
    index: number,
    name: string,
    columns: readonly { name: string; type: SqlType }[],
  ): Relation & { kind: 'input' } {
    return { kind: 'input', index, name, columns: columns.map((column) => this.column(column.name, column.type)) };
  }

  descend(): void {
    if (++this.depth > MAX_DEPTH) throw tooDeep();
  }

  ascend(): void {
    this.depth--;
  }

  noteSource(expression: Expression, syntax: object): void {
    if (!this.inStoredText) this.sources.push(expression, syntax);
  }

  /** For a view or a default, whose locations mean nothing in the client's text. */
  withStoredText<T>(bind: () => T): T {
    const outer = this.inStoredText;
    this.inStoredText = true;
    const result = bind();
    this.inStoredText = outer;
    return result;
  }

  error(code: string, message: string, place?: Place, fields: ErrorFields = {}): DatabaseError {
    const location = this.inStoredText ? undefined : this.locate(place);
    if (location === undefined || location < 0) return new DatabaseError(code, message, fields);
    let position = 1;
    for (const byte of Buffer.from(this.context.text).subarray(0, location)) if ((byte & 0xc0) !== 0x80) position++;
    return new DatabaseError(code, message, { ...fields, position });
  }

  unsupported(feature: string, place?: Place): DatabaseError {
    return this.error('0A000', `${feature} is not supported`, place);
  }

  /** Gives a position to an error from a layer that knows none. */
  positioned(error: unknown, place: Place): unknown {
    return error instanceof DatabaseError ? this.error(error.code, error.message, place, error.fields) : error;
  }

  private locate(place: Place): number | undefined {
    if (typeof place !== 'object') return place;
    const index = this.sources.indexOf(place);
    return startOf(index >= 0 && index % 2 === 0 ? this.sources[index + 1] : place);
  }
}
