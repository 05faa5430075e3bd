import { IMMUTABLE_FRAME } from '../../evaluate/immutable-frame.js';
import { functionById } from '../../functions/registry.js';
import type { ColumnId, Expression } from '../../plan/logical.js';
import { ROW_ADDRESS } from '../../plan/row-address.js';
import { definitionOf, typeName } from '../../types/registry.js';

const MOST_LISTED = 10;

/** An expression as EXPLAIN shows it: close to SQL, but not meant to be parsed. */
export function expressionText(root: Expression, names: ReadonlyMap<ColumnId, string>): string {
  const list = (nodes: readonly Expression[], separator = ', '): string =>
    nodes.slice(0, MOST_LISTED).map(text).join(separator) + (nodes.length > MOST_LISTED ? `${separator}…` : '');
  const text = (node: Expression): string => {
    switch (node.kind) {
      case 'constant': {
        if (node.value === null) return 'NULL';
        if (typeof node.value === 'boolean') return String(node.value);
        const { format, category } = definitionOf(node.type);
        const formatted = format(node.value, IMMUTABLE_FRAME.environment);
        return category === 'N' ? formatted : `'${formatted.replaceAll("'", "''")}'`;
      }
      case 'parameter':
        return `$${node.index + 1}`;
      case 'column':
        return names.get(node.id) ?? 'value';
      case 'call': {
        if (node.function === ROW_ADDRESS) return 'ctid';
        const { name } = functionById(node.function);
        if (/^\w/.test(name)) return `${name}(${list(node.args)})`;
        return node.args.length === 1 ? `(${name} ${list(node.args)})` : `(${list(node.args, ` ${name} `)})`;
      }
      case 'cast':
        return `${text(node.operand)}::${typeName(node.type)}`;
      case 'compare':
        return `(${text(node.left)} ${node.operator.toUpperCase()} ${text(node.right)})`;
      case 'and':
      case 'or':
        return `(${list(node.args, ` ${node.kind.toUpperCase()} `)})`;
      case 'coalesce':
        return `COALESCE(${list(node.args)})`;
      case 'not':
        return `(NOT ${text(node.operand)})`;
      case 'isNull':
        return `(${text(node.operand)} IS NULL)`;
      case 'in':
        return `(${text(node.operand)} IN (${list(node.list)}))`;
      case 'case': {
        const branches = node.branches.map(({ when, then }) => `WHEN ${text(when)} THEN ${text(then)}`);
        return `CASE ${branches.join(' ')} ELSE ${text(node.otherwise)} END`;
      }
      case 'let':
        return `(${text(node.body)} WITH value = ${text(node.value)})`;
      case 'anyElement':
        return `(${text(node.test)} FOR ANY value IN ${text(node.array)})`;
      case 'subquery':
      case 'anyRow':
      case 'subplan':
        return '(subquery)';
    }
  };
  return text(root);
}
