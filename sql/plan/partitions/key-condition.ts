// What a scan's conditions say about a partition key. It may admit more keys than they do, and never fewer.
import { BOOLEAN, DATE, TIMESTAMP, TIMESTAMPTZ } from '../../types/sql-type.js';
import { idsOf, outputOf, reference } from '../columns.js';
import {
  castTo,
  FALSE,
  hasSubquery,
  isVolatile,
  MIRRORED,
  sameExpression,
  scalarFunctionOf,
  TRUE,
} from '../expressions.js';
import type { Comparison, Expression, Scan } from '../logical.js';
import { soughtInArray } from '../lower/scan-conditions.js';
import { keepsValues, simplify } from '../optimize/simplify.js';
import { someExpression, substitute, usesAny } from '../traverse.js';
import { keyColumnId } from './partition-tree.js';

export type KeyOperator = '=' | '<' | '<=' | '>' | '>=';

/** `part` is a position in the key. The expressions read no row of the scan. */
export type KeyCondition =
  | { readonly kind: 'and' | 'or'; readonly args: readonly KeyCondition[] }
  | { readonly kind: 'null' | 'not null'; readonly part: number }
  | { readonly kind: 'compare'; readonly part: number; readonly operator: KeyOperator; readonly value: Expression }
  /** Equal to an element of the array `value`. */
  | { readonly kind: 'element'; readonly part: number; readonly value: Expression };

const ANY_KEY: KeyCondition = { kind: 'and', args: [] };
const INCLUSIVE = { '=': '=', '<': '<=', '<=': '<=', '>': '>=', '>=': '>=' } as const;

export function keyConditionOf(condition: Expression, scan: Scan, treeKeys: readonly Expression[]): KeyCondition {
  const renames = new Map(scan.columns.map((column) => [keyColumnId(column.slot), reference(column)]));
  const keys = treeKeys.map((key) => simplify(substitute(key, renames)));
  const own = idsOf(outputOf(scan));
  const isFixed = (node: Expression): boolean =>
    !usesAny(node, own) &&
    !isVolatile(node) &&
    !hasSubquery(node) &&
    !someExpression(node, (part) => scalarFunctionOf(part)?.needs !== undefined);
  const partOf = (node: Expression): number => {
    if (node.kind === 'cast' && keepsValues(node.operand.type, node.type)) return partOf(node.operand);
    return keys.findIndex((key) =>
      key.kind === 'column' && node.kind === 'column' ? key.id === node.id : sameExpression(key, node),
    );
  };

  function comparison(operator: Comparison, operand: Expression, value: Expression): KeyCondition {
    if (operator === 'is distinct from' || operator === 'is not distinct from' || !isFixed(value)) return ANY_KEY;
    if (operator === '<>')
      return { kind: 'or', args: [comparison('<', operand, value), comparison('>', operand, value)] };
    const part = partOf(operand);
    if (part >= 0) return { kind: 'compare', part, operator, value };
    // As in `day < now() - interval '1 year'`. A date that is before a moment is at most that moment's date.
    const isMoment = operand.type.oid === TIMESTAMP.oid || operand.type.oid === TIMESTAMPTZ.oid;
    if (operand.kind !== 'cast' || operand.operand.type.oid !== DATE.oid || !isMoment) return ANY_KEY;
    return comparison(INCLUSIVE[operator], operand.operand, simplify(castTo(DATE, value)));
  }

  function read(node: Expression, negated: boolean): KeyCondition {
    if (node.type.oid === BOOLEAN.oid && partOf(node) >= 0) return comparison('=', node, negated ? FALSE : TRUE);
    switch (node.kind) {
      case 'not':
        return read(node.operand, !negated);
      case 'and':
      case 'or':
        return negated ? ANY_KEY : { kind: node.kind, args: node.args.map((arg) => read(arg, false)) };
      case 'isNull': {
        const part = partOf(node.operand);
        return part < 0 ? ANY_KEY : { kind: negated ? 'not null' : 'null', part };
      }
      case 'in':
        return {
          kind: negated ? 'and' : 'or',
          args: node.list.map((item) => comparison(negated ? '<>' : '=', node.operand, item)),
        };
      case 'compare':
        if (negated) return ANY_KEY;
        return isFixed(node.left)
          ? comparison(MIRRORED[node.operator], node.right, node.left)
          : comparison(node.operator, node.left, node.right);
      case 'anyElement': {
        const operand = soughtInArray(node);
        const part = operand && !negated && isFixed(node.array) ? partOf(operand) : -1;
        return part < 0 ? ANY_KEY : { kind: 'element', part, value: node.array };
      }
      default:
        return ANY_KEY;
    }
  }
  return read(condition, false);
}

/** Whether it has values that only an execution knows. */
export function isOpen(condition: KeyCondition): boolean {
  return 'args' in condition
    ? condition.args.some(isOpen)
    : 'value' in condition && condition.value.kind !== 'constant';
}
