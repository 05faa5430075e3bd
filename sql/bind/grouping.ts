import type { DatabaseError } from '../../storage/database-error.js';
import type { AggregateFunction } from '../functions/definition.js';
import { functionById } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import { constant } from '../plan/expressions.js';
import type { AggregateCall, Column, Computed, Expression, Relation, SetCall } from '../plan/logical.js';
import { INTEGER } from '../types/sql-type.js';
import type { GroupBy, KeySet } from './group-by.js';
import { project } from './open-query.js';
import { choose } from './plan-nodes.js';
import type { GroupingCall, Scope, Source } from './scope.js';
import { expandSetCalls } from './set-call.js';
import { freeColumns, replaceExpressions, sameTree, type ColumnReference } from './traverse.js';

/**
 * The grouping of one query. Its select list, HAVING and ORDER BY were bound over the columns of FROM; `lift` rewrites
 * them over the keys, and fails on a column that is left over.
 */
export class Grouping {
  private readonly keys: Computed[];
  private readonly sets: number[][];
  /** Set-returning calls in GROUP BY, which run before the grouping. */
  private readonly earlyCalls = new Set<SetCall>();

  constructor(
    { keys, sets }: GroupBy,
    private readonly scope: Scope,
  ) {
    this.keys = keys.map((key) => scope.binder.computed(this.nameOf(key), key));
    this.sets = sets.map((set) => [...set]);
    if (scope.setCalls.length > 0) this.findEarlyCalls(keys);
  }

  lift<T extends object>(tree: T, inSubquery = false): T {
    return replaceExpressions(tree, (expression) => {
      // A constant is a key only where GROUP BY has named that very output.
      const matches = ({ expression: key }: Computed): boolean =>
        key === expression || (key.kind === expression.kind && key.kind !== 'constant' && sameTree(key, expression));
      const key = this.keys.find(matches);
      if (key) return reference(key);
      if (expression.kind === 'column') return this.liftColumn(expression, inSubquery);
      if (expression.kind === 'subquery') return { ...expression, query: this.lift(expression.query, true) };
      if (expression.kind !== 'anyRow') return undefined;
      return { ...expression, query: this.lift(expression.query, true), test: this.lift(expression.test, inSubquery) };
    });
  }

  /** The set-returning calls that run after the grouping. */
  lateCalls(): SetCall[] {
    return this.lift(this.scope.setCalls.filter((call) => !this.earlyCalls.has(call)));
  }

  /** Comes last, because `lift` may add keys. */
  aggregate(rows: Relation): Relation {
    const { aggregates } = this.scope;
    for (const call of aggregates) {
      // The direct arguments of an ordered-set aggregate must be the same for the whole group.
      const { directArguments } = functionById(call.function) as AggregateFunction;
      if (directArguments) this.lift(call.args.slice(0, directArguments));
    }
    const input = expandSetCalls(rows, [...this.earlyCalls]);
    if (this.sets.length > 1) return this.unionOfSets(input);
    return { kind: 'aggregate', input, keys: this.keys, aggregates };
  }

  private nameOf(key: Expression): string {
    const columns = key.kind === 'column' ? this.scope.sourceOf(key.id)?.columns : undefined;
    return columns?.find(({ id }) => key.kind === 'column' && id === key.id)?.name ?? 'key';
  }

  private findEarlyCalls(tree: object): void {
    for (const { id } of freeColumns(tree)) {
      const call = this.scope.setCallOf(id);
      if (!call) continue;
      this.earlyCalls.add(call);
      this.findEarlyCalls(call.args);
    }
  }

  private liftColumn(column: ColumnReference, inSubquery: boolean): Expression {
    const { binder } = this.scope;
    const grouping = this.scope.groupingCalls.find(({ id }) => id === column.id);
    if (grouping && this.sets.length === 1) return this.groupingValue(grouping, this.sets[0]);
    const call = this.scope.setCallOf(column.id);
    if (call && this.earlyCalls.has(call)) {
      this.lift(call.args, inSubquery);
      throw binder.unsupported('a set-returning function both in and outside an expression of GROUP BY', column);
    }
    const source = this.scope.sourceOf(column.id);
    if (!source) return column;
    if (!this.hasGroupedPrimaryKey(source)) throw this.ungrouped(source, column, inSubquery);
    // The primary key decides the column, so grouping by it too changes nothing.
    const key = binder.computed(this.nameOf(column), column);
    for (const set of this.sets) set.push(this.keys.length);
    this.keys.push(key);
    return reference(key);
  }

  private hasGroupedPrimaryKey({ relation }: Source): boolean {
    if (relation.kind !== 'scan') return false;
    const isGrouped = (slot: number): boolean => {
      const { id } = relation.columns.find((column) => column.slot === slot)!;
      const index = this.keys.findIndex(({ expression }) => expression.kind === 'column' && expression.id === id);
      return this.sets.every((set) => set.includes(index));
    };
    return relation.table.indices.some(
      ({ constraint, slots }) => constraint === 'primary key' && slots.every(isGrouped),
    );
  }

  private ungrouped(source: Source, column: ColumnReference, inSubquery: boolean): DatabaseError {
    const name = `"${source.name}.${source.columns.find(({ id }) => id === column.id)?.name ?? '*'}"`;
    const message = inSubquery
      ? `subquery uses ungrouped column ${name} from outer query`
      : `column ${name} must appear in the GROUP BY clause or be used in an aggregate function`;
    return this.scope.binder.error('42803', message, column);
  }

  private groupingValue({ args }: GroupingCall, set: KeySet): Expression {
    let bits = 0;
    for (const argument of args) {
      const index = this.keys.findIndex(({ expression }) => sameTree(expression, argument));
      const message = 'arguments to GROUPING must be grouping expressions of the associated query level';
      if (index < 0) throw this.scope.binder.error('42803', message, argument);
      bits = bits * 2 + (set.includes(index) ? 0 : 1);
    }
    return constant(bits, INTEGER);
  }

  /** Computes the keys and the aggregates' operands once, and aggregates those rows for each set. */
  private unionOfSets(input: Relation): Relation {
    const { binder, aggregates, groupingCalls } = this.scope;
    const operands: Computed[] = [];
    const stored = (value: Expression, guard?: Expression): Expression => {
      if (value.kind === 'constant' || value.kind === 'parameter') return value;
      // An operand must not be evaluated, and so fail, for a row that FILTER rejects.
      const guarded = guard && value.kind !== 'column' ? choose(guard, value, constant(null, value.type)) : value;
      operands.push(binder.computed('operand', guarded));
      return reference(operands[operands.length - 1]);
    };
    const keys = this.keys.map(({ expression }) => stored(expression));
    const calls = aggregates.map((call): AggregateCall => ({
      ...call,
      args: call.args.map((argument) => stored(argument, call.filter)),
      order: call.order.map((key) => ({ ...key, expression: stored(key.expression, call.filter) })),
      ...(call.filter && { filter: stored(call.filter) }),
    }));

    const name = binder.nextId();
    const inputs = this.sets.map((set) => {
      const copies = new Map(operands.map((operand) => [operand.id, binder.column(operand.name, operand.type)]));
      const overCopy = <T extends object>(tree: T): T =>
        replaceExpressions(tree, (old) => (old.kind === 'column' ? reference(copies.get(old.id)!) : undefined));
      const setKeys = new Map(
        set.map((index) => [index, binder.computed(this.keys[index].name, overCopy(keys[index]))]),
      );
      const setCalls = calls.map((call) => ({ ...overCopy(call), id: binder.nextId() }));
      const shared: Relation = { kind: 'shared', name, columns: [...copies.values()] };
      const values = [
        ...keys.map(({ type }, index) => (setKeys.has(index) ? reference(setKeys.get(index)!) : constant(null, type))),
        ...setCalls.map(reference),
        ...groupingCalls.map((call) => this.groupingValue(call, set)),
      ];
      const grouped: Relation = { kind: 'aggregate', input: shared, keys: [...setKeys.values()], aggregates: setCalls };
      return project(
        binder,
        grouped,
        values.map((expression) => ({ name: 'value', expression })),
      );
    });
    const columns = [...this.keys, ...aggregates, ...groupingCalls].map(({ id, type, name }): Column => ({
      id,
      type,
      name,
    }));
    return {
      kind: 'with',
      name,
      definition: { kind: 'project', input, columns: operands },
      input: { kind: 'union', inputs, columns },
    };
  }
}
