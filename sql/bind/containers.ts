// Arrays and records: their constructors, subscripts and fields.
import type { A_ArrayExpr, A_Indices, A_Indirection, Node, RowExpr } from 'libpg-query';
import { anyOf, constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { arrayOf, definitionOf, elementOf } from '../types/registry.js';
import { INTEGER, NAME, RECORD, TEXT, type SqlType } from '../types/sql-type.js';
import { castTo, describe, tryCoerce, unify } from './coerce.js';
import { evaluateEachOnce } from './evaluate-once.js';
import { applyOperator } from './operator.js';
import { builtInCall, choose, isNull } from './plan-nodes.js';
import { fieldsOf, makeRow } from './row-value.js';
import type { Scope } from './scope.js';
import { bindRowFields } from './select-list.js';

const MAX_DIMENSIONS = 6;

export function bindRow(row: RowExpr, scope: Scope): Expression {
  const fields = bindRowFields(row, scope).map((expression, index) => ({ name: `f${index + 1}`, expression }));
  return makeRow(scope.binder, fields);
}

/** A cast around the constructor gives `target`, which then decides the type of the elements. */
export function bindArray({ elements = [], location }: A_ArrayExpr, scope: Scope, target?: SqlType): Expression {
  const { binder } = scope;
  binder.descend();
  const items = elements.map((node) =>
    'A_ArrayExpr' in node ? bindArray(node.A_ArrayExpr, scope, target) : scope.bind(node),
  );
  binder.ascend();
  const nested = items.some(({ type }) => definitionOf(type).element);
  if (target) {
    if (items.length === 0) return constant({ elements: [], dimensions: [] }, target);
    const itemType = nested ? target : elementOf(target)!;
    return builtInCall(
      'array_construct',
      items.map((item) => castTo(binder, item, itemType, item)),
      target,
    );
  }
  if (items.length === 0) {
    const hint = 'Explicitly cast to the desired type, for example ARRAY[]::integer[].';
    throw binder.error('42P18', 'cannot determine type of empty array', location, { hint });
  }
  const { type, args } = unify(binder, 'ARRAY', items);
  return builtInCall('array_construct', args, nested ? type : arrayOf(type));
}

export function bindIndirection({ arg, indirection }: A_Indirection, scope: Scope): Expression {
  let value = scope.bind(arg!);
  let subscripts: A_Indices[] = [];
  for (const step of indirection!) {
    if ('A_Indices' in step) {
      subscripts.push(step.A_Indices);
      continue;
    }
    if (!('String' in step)) throw scope.binder.error('0A000', 'row expansion via "*" is not supported here', arg);
    value = selectField(subscript(value, subscripts, scope, arg!), step.String.sval!, scope, arg!);
    subscripts = [];
  }
  return subscript(value, subscripts, scope, arg!);
}

export function bindPosition(node: Node, scope: Scope): Expression {
  const index = tryCoerce(scope.binder, scope.bind(node), INTEGER, 'assignment');
  if (!index) throw scope.binder.error('42804', 'array subscript must have type integer', node);
  return index;
}

function selectField(record: Expression, name: string, { binder }: Scope, place: Node): Expression {
  const field = fieldsOf(record)?.find((candidate) => candidate.name === name);
  if (field) return field.expression;
  if (record.type.oid === RECORD.oid)
    throw binder.error('42703', `could not identify column "${name}" in record data type`, place);
  const message = `column notation .${name} applied to type ${describe(record.type)}, which is not a composite type`;
  throw binder.error('42809', message, place);
}

function subscript(array: Expression, subscripts: readonly A_Indices[], scope: Scope, place: Node): Expression {
  if (subscripts.length === 0) return array;
  const { binder } = scope;
  if (definitionOf(array.type).name === 'jsonb') return subscriptJson(array, subscripts, scope);
  if (array.type.oid === NAME.oid && subscripts.length === 1 && !subscripts[0].is_slice) {
    return builtInCall('name_subscript', [array, bindPosition(subscripts[0].uidx!, scope)]);
  }
  const element = elementOf(array.type);
  if (!element) {
    const message = `cannot subscript type ${describe(array.type)} because it does not support subscripting`;
    throw binder.error('42804', message, place);
  }
  if (subscripts.length > MAX_DIMENSIONS) {
    const message = `number of array dimensions (${subscripts.length}) exceeds the maximum allowed (${MAX_DIMENSIONS})`;
    throw binder.error('54000', message);
  }
  if (!subscripts.some((indices) => indices.is_slice)) {
    return builtInCall(
      'array_subscript',
      [array, ...subscripts.map(({ uidx }) => bindPosition(uidx!, scope))],
      element,
    );
  }
  // To `array_slice` a NULL bound is an omitted one, but a written bound that is NULL makes the slice NULL.
  const written: Expression[] = [];
  const bound = (node: Node | undefined): number => (node ? written.push(bindPosition(node, scope)) - 1 : -1);
  const slots = subscripts.map(({ is_slice, lidx, uidx }) => ({ is_slice, lower: bound(lidx), upper: bound(uidx) }));
  return evaluateEachOnce(binder, written, (values) => {
    const at = (slot: number): Expression => values[slot] ?? constant(null, INTEGER);
    const bounds = slots.flatMap(({ is_slice, lower, upper }) => [
      is_slice ? at(lower) : constant(1, INTEGER),
      at(upper),
    ]);
    const slice = builtInCall('array_slice', [array, ...bounds], array.type);
    return values.length === 0 ? slice : choose(anyOf(values.map(isNull)), constant(null, array.type), slice);
  });
}

/** `document['a'][0]` follows the path `{a,0}`. */
function subscriptJson(document: Expression, subscripts: readonly A_Indices[], scope: Scope): Expression {
  const { binder } = scope;
  const path = subscripts.map(({ is_slice, lidx, uidx }) => {
    if (is_slice) throw binder.error('42804', 'jsonb subscript does not support slices', uidx ?? lidx);
    const written = scope.bind(uidx!);
    const step = tryCoerce(binder, written, TEXT, 'implicit') ?? tryCoerce(binder, written, INTEGER, 'implicit');
    if (!step) throw binder.error('42804', `subscript type ${describe(written.type)} is not supported`, uidx);
    return castTo(binder, step, TEXT);
  });
  return applyOperator(binder, '#>', [document, builtInCall('array_construct', path)], undefined);
}
