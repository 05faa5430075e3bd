import type { Node } from 'libpg-query';
import type { IndexDefinition, StoredExpression } from '../catalog/definitions.js';
import { hasComputedKeys, hasHiddenSlot } from '../catalog/stored-indices.js';
import { reference } from '../plan/columns.js';
import { allOf, conjunctsOf } from '../plan/expressions.js';
import type { Column, Expression, Relation, Scan, StoredColumn } from '../plan/logical.js';
import { mapExpressions, mapInputs, mapOperands, mapQueries, someExpression } from '../plan/traverse.js';
import type { Binder } from './binder.js';
import { settle } from './coerce.js';
import { parseExpression } from './parse.js';
import { Scope } from './scope.js';
import { sameTree } from './traverse.js';

const parsed = new WeakMap<StoredExpression, Node>();

/** An index's keys and the conjuncts of its predicate, over the columns of a scan. */
export function bindIndexParts(
  binder: Binder,
  index: IndexDefinition,
  scan: Scan,
): { keys: Expression[]; conditions: Expression[] } {
  const columnAt = (slot: number): Column => scan.columns.find((column) => column.slot === slot)!;
  const bind = (stored: StoredExpression): Expression => {
    const scope = new Scope(binder);
    const attributes = stored.columns.map(({ name, slot }) => ({ ...columnAt(slot), name }));
    scope.visible = [{ name: stored.tableName, attributes }];
    const node = parsed.get(stored) ?? parseExpression(stored.text);
    parsed.set(stored, node);
    return binder.withStoredText(stored, () => settle(binder, scope.bindIn('index expressions', node)));
  };
  return {
    keys: index.keys.map(({ column, expression }) => (expression ? bind(expression) : reference(columnAt(column!)))),
    conditions: index.predicate ? conjunctsOf(bind(index.predicate)) : [],
  };
}

/**
 * Lets conditions read the hidden slot of an index key in place of computing it, so that the planner finds the index
 * as it would one on a column: `lower(email) = $1` becomes `#slot = $1`. A partial index serves only a condition that
 * repeats its predicate.
 */
export class IndexedKeys {
  /** Some index holds a constant, which a parameter in its place would not match. */
  constantsMatter = false;

  constructor(private readonly binder: Binder) {}

  rewrite(relation: Relation): Relation {
    const inner = mapInputs(relation, (input) => this.rewrite(input));
    const node = mapExpressions(inner, (expression) => mapQueries(expression, (query) => this.rewrite(query)));
    if (node.kind !== 'filter') return node;
    let conjuncts = conjunctsOf(node.condition);
    const visit = (source: Relation): Relation => {
      if (source.kind === 'join' && source.type === 'inner') return mapInputs(source, visit);
      if (source.kind === 'join' && source.type === 'left') return { ...source, left: visit(source.left) };
      if (source.kind !== 'scan' || source.table.partitionKey) return source;
      const hidden: StoredColumn[] = [];
      for (const index of source.table.indices) conjuncts = this.useIndex(index, source, conjuncts, hidden);
      return { ...source, columns: [...source.columns, ...hidden] };
    };
    const input = visit(node.input);
    return { ...node, input, condition: allOf(conjuncts) };
  }

  private useIndex(index: IndexDefinition, scan: Scan, conjuncts: Expression[], hidden: StoredColumn[]): Expression[] {
    // A partition's hidden slots are its own.
    if (!hasComputedKeys(index) || scan.partitions) return conjuncts;
    const { keys, conditions } = bindIndexParts(this.binder, index, scan);
    this.constantsMatter ||= [...keys, ...conditions].some((part) =>
      someExpression(part, ({ kind }) => kind === 'constant'),
    );
    const repeats = (conjunct: Expression): boolean => conditions.some((condition) => sameTree(condition, conjunct));
    if (!conditions.every((condition) => conjuncts.some((conjunct) => sameTree(condition, conjunct)))) return conjuncts;
    const replace = (operand: Expression): Expression => {
      const place = keys.findIndex((key, place) => hasHiddenSlot(index, place) && sameTree(key, operand));
      if (place < 0) return operand.kind === 'cast' ? mapOperands(operand, replace) : operand;
      const slot = index.slots[place];
      let column = hidden.find((other) => other.slot === slot);
      if (!column)
        hidden.push(
          (column = {
            ...this.binder.column(
              index.keys[place].expression?.text ??
                scan.columns.find((own) => own.slot === index.keys[place].column)!.name,
              operand.type,
            ),
            slot,
          }),
        );
      return reference(column);
    };
    return conjuncts.map((conjunct) =>
      ['compare', 'in', 'call'].includes(conjunct.kind) && !repeats(conjunct)
        ? mapOperands(conjunct, replace)
        : conjunct,
    );
  }
}
