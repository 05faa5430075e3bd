import type { Node, RowExpr } from 'libpg-query';
import type { Expression } from '../plan/logical.js';
import { describe } from './coerce.js';
import { expandStar } from './column-reference.js';
import type { Output } from './open-query.js';
import { outputName } from './output-name.js';
import { unwrap } from './parse-tree.js';
import { fieldsOf } from './row-value.js';
import type { Scope } from './scope.js';

const MAX_OUTPUTS = 1664;

/** For SELECT and RETURNING. */
export function bindSelectList(targets: readonly Node[] | undefined, scope: Scope): Output[] {
  const outputs: Output[] = [];
  for (const target of targets ?? []) {
    const { name, val } = unwrap(target, 'ResTarget');
    const expanded = expandIfStar(val!, scope);
    if (expanded) {
      for (const output of expanded) outputs.push(withOrigin(output.name, output.expression, scope));
    } else {
      const expression = scope.bind(val!);
      outputs.push(withOrigin(name ?? outputName(val!, expression), expression, scope));
    }
  }
  if (outputs.length > MAX_OUTPUTS)
    throw scope.binder.error('54011', `target lists can have at most ${MAX_OUTPUTS} entries`);
  return outputs;
}

/** For ROW and VALUES, in which `t.*` stands for its columns too. */
export function bindExpressionList(nodes: readonly Node[] | undefined, scope: Scope): Expression[] {
  const expressions: Expression[] = [];
  for (const node of nodes ?? []) {
    const expanded = expandIfStar(node, scope);
    if (expanded) for (const { expression } of expanded) expressions.push(expression);
    else expressions.push(scope.bind(node));
  }
  return expressions;
}

export function bindRowFields(row: RowExpr, scope: Scope): Expression[] {
  return bindExpressionList(row.args, scope);
}

export function expandIfStar(node: Node, scope: Scope): Output[] | undefined {
  if ('ColumnRef' in node)
    return 'A_Star' in node.ColumnRef.fields!.at(-1)! ? expandStar(node.ColumnRef, scope) : undefined;
  if (!('A_Indirection' in node && 'A_Star' in node.A_Indirection.indirection!.at(-1)!)) return undefined;
  const { arg, indirection } = node.A_Indirection;
  const record = scope.bind(
    indirection!.length > 1 ? { A_Indirection: { arg, indirection: indirection!.slice(0, -1) } } : arg!,
  );
  const fields = fieldsOf(record);
  if (!fields) throw scope.binder.error('42809', `type ${describe(record.type)} is not composite`);
  return fields;
}

function withOrigin(name: string, expression: Expression, scope: Scope): Output {
  const source = expression.kind === 'column' ? scope.sourceOf(expression.id) : undefined;
  if (expression.kind !== 'column' || !source) return { name, expression };
  const index = source.columns.findIndex(({ id }) => id === expression.id);
  if (source.relation.kind !== 'scan') return { name, expression, origin: source.origins?.[index] };
  const { table } = source.relation;
  return { name, expression, origin: { tableOid: table.oid, columnNumber: table.columns[index].number } };
}
