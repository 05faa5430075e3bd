import type { Node, SelectStmt } from 'libpg-query';
import { DatabaseError, type ErrorFields } from '../../storage/database-error.js';
import type { LockMode } from '../../txn/transaction.js';
import type { Authority } from '../access/authority.js';
import type { Owned, Privilege } from '../catalog/access.js';
import type { NameResolver, StoredSql } from '../catalog/definitions.js';
import type { FileTable } from '../files/file-table.js';
import type { ServerFiles } from '../files/server-files.js';
import type { Column, Computed, Expression, Relation, Scan } from '../plan/logical.js';
import { FIRST_USER_OID, type SqlType } from '../types/sql-type.js';
import type { Environment, Value } from '../types/value.js';
import type { BoundBody, BoundInput, Need } from './bound-statement.js';
import type { OpenQuery } from './open-query.js';
import { Parameters } from './parameters.js';
import { startOf } from './parse-tree.js';
import { tooDeep } from './parse.js';
import type { Scope } from './scope.js';
import { Names, StoredNames } from './stored-names.js';

export interface BindContext {
  readonly names: NameResolver;
  /** Of the role that the statement is for. Absent: no privileges are noted. */
  readonly authority?: Authority;
  /** Present for SQL that is being stored, or was. */
  readonly naming?: Names;
  /** Conditions may read the computed keys of indices, which row versions older than the index do not have. */
  readonly readsIndexKeys?: boolean;
  /** The text that the tree's locations point into, for the positions of errors. */
  readonly text: string;
  /** For reading literals. One whose value depends on it (`'now'`, a timestamptz) stays a cast until it runs. */
  readonly environment: Environment;
  /** As the client declared them; `undefined` or missing ones are inferred. Absent: `$1` is an error. */
  readonly parameterTypes?: readonly (SqlType | undefined)[];
  /** Throws unless the session may read the server's files. */
  serverFiles(): ServerFiles;
  /** Hears what the quoted literal at each byte of `text` has been read as. */
  readonly onLiteral?: (location: number, type: SqlType, value: Value) => void;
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
  /** Of the text that is being bound just now. */
  names: Names;
  readonly inputs: BoundInput[] = [];
  readonly files: FileTable[] = [];
  readonly locks: { readonly oid: number; readonly mode: LockMode }[] = [];
  readonly needs: Need[] = [];
  /** The role that must have the privileges for the text that is being bound just now. */
  actor: Authority | undefined;
  /** Of the write that is being bound. */
  target: Scan | undefined;
  /** Some table of the statement has an index with computed keys. */
  meetsComputedKeys = false;
  unpopulated: string | undefined;
  /** Pairs of an expression and its syntax. Only errors search it. */
  private readonly sources: object[] = [];
  private lastId = 0;
  private depth = 0;
  private inStoredText: boolean;

  constructor(
    readonly context: BindContext,
    readonly grammar: Grammar,
  ) {
    this.actor = context.authority;
    this.names = context.naming ?? new Names(context.names);
    this.inStoredText = this.names instanceof StoredNames && !context.onLiteral;
    this.parameters = new Parameters(context.parameterTypes?.map((type) => type && this.asItIsNow(type)));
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

  get needsPrivileges(): boolean {
    return this.actor?.isSuperuser === false;
  }

  need(privilege: Privilege, object: Owned): void {
    if (this.needsPrivileges) this.needs.push({ authority: this.actor!, privilege, object });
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
    if (expression.kind === 'column') this.names.noteColumn(expression.id);
    if (!this.inStoredText) this.sources.push(expression, syntax);
  }

  noteLiteral(literal: Expression, type: SqlType, value: Value): void {
    const location = this.context.onLiteral && !this.inStoredText ? this.locate(literal) : undefined;
    if (location !== undefined) this.context.onLiteral?.(location, type, value);
  }

  /** For a view or a default, whose locations mean nothing in the client's text. */
  withStoredText<T>(sql: StoredSql, bind: () => T): T {
    const { inStoredText, names } = this;
    this.inStoredText = true;
    this.names = new StoredNames(this.context.names, sql);
    this.descend();
    const result = bind();
    this.ascend();
    this.inStoredText = inStoredText;
    this.names = names;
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

  /** A client declares an enum type by its oid alone, and the labels change under a prepared statement. */
  private asItIsNow(type: SqlType): SqlType {
    if (type.oid < FIRST_USER_OID) return type;
    const current = this.context.names.typeWithOid(type.oid);
    if (current) return current;
    throw new DatabaseError('42704', `type with OID ${type.oid} does not exist`);
  }

  private locate(place: Place): number | undefined {
    if (typeof place !== 'object') return place;
    const index = this.sources.indexOf(place);
    return startOf(index >= 0 && index % 2 === 0 ? this.sources[index + 1] : place);
  }
}
