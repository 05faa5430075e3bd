/** Sorts a scan's conditions into those that dictionaries and indices can answer and the rest. */
import { functionById } from '../../functions/registry.js';
import { definitionOf } from '../../types/registry.js';
import { idsOf, outputOf } from '../columns.js';
import { hasSubquery, isVolatile, mayFail, MIRRORED, partition } from '../expressions.js';
import type { Expression, FileScan, Scan, StoredColumn } from '../logical.js';
import type { Restriction, ScanCondition } from '../physical.js';
import { usesAny } from '../traverse.js';

/** Conditions that can fail come last, in their written order, so that earlier ones still guard them. */
export function scanConditions(scan: Scan | FileScan, conjuncts: readonly Expression[]): ScanCondition[] {
  const conditions = conjuncts.map((expression): ScanCondition => {
    const used = outputOf(scan).filter((column) => usesAny(expression, idsOf([column])));
    const column = used.length === 1 ? scan.columns.find((own) => own === used[0]) : undefined;
    if (!column || isVolatile(expression) || hasSubquery(expression)) return { expression };
    const restriction = definitionOf(column.type).compare && restrictionOf(expression, column);
    return { expression, column, restriction };
  });
  const [risky, safe] = partition(conditions, ({ expression, restriction }) => !restriction && mayFail(expression));
  return [...partition(safe, ({ restriction }) => !!restriction && restriction.kind !== 'like').flat(), ...risky];
}

function restrictionOf(node: Expression, column: StoredColumn, negated = false): Restriction | undefined {
  const isColumn = (part: Expression): boolean => part.kind === 'column' && part.id === column.id;
  const isFixed = (part: Expression): boolean => !usesAny(part, idsOf([column]));
  if (node.kind === 'not') return restrictionOf(node.operand, column, !negated);
  if (node.kind === 'isNull') return isColumn(node.operand) ? { kind: 'null', negated } : undefined;
  if (node.kind === 'call') {
    const { name } = functionById(node.function);
    if (!/^!?~~\*?$/.test(name) || !isColumn(node.args[0]) || !isFixed(node.args[1])) return undefined;
    return {
      kind: 'like',
      pattern: node.args[1],
      negated: negated !== name.startsWith('!'),
      ignoresCase: name.endsWith('*'),
    };
  }
  if (negated) return undefined;
  switch (node.kind) {
    case 'compare': {
      const { operator, left, right } = node;
      if (operator.startsWith('is')) return undefined;
      if (isColumn(left) && isFixed(right)) return { kind: 'compare', operator, value: right };
      return isColumn(right) && isFixed(left)
        ? { kind: 'compare', operator: MIRRORED[operator], value: left }
        : undefined;
    }
    case 'in':
      return isColumn(node.operand) && node.list.every(isFixed) ? { kind: 'list', values: node.list } : undefined;
    case 'anyElement': {
      const operand = soughtInArray(node);
      return operand && isColumn(operand) && isFixed(node.array) ? { kind: 'array', array: node.array } : undefined;
    }
    default:
      return undefined;
  }
}

/** The `x` of `x = ANY (array)`. */
export function soughtInArray({ test, element }: Expression & { kind: 'anyElement' }): Expression | undefined {
  if (test.kind !== 'compare' || test.operator !== '=') return undefined;
  const isElement = (part: Expression): boolean => part.kind === 'column' && part.id === element.id;
  const operand = isElement(test.right) ? test.left : isElement(test.left) ? test.right : undefined;
  return operand && !usesAny(operand, idsOf([element])) ? operand : undefined;
}
