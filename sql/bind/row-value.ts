import { constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { INTEGER, RECORD } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { coerce } from './coerce.js';
import type { Output } from './open-query.js';
import { builtInCall } from './plan-nodes.js';

export function makeRow(binder: Binder, fields: readonly Output[]): Expression {
  const args = fields.map(({ expression }) => coerce(binder, expression, expression.type));
  const type = { ...RECORD, fields: fields.map(({ name }, index) => ({ name, type: args[index].type })) };
  return builtInCall('row_construct', args, type);
}

/** The fields of a record whose type tells them. */
export function fieldsOf(record: Expression): Output[] | undefined {
  if (record.type.oid !== RECORD.oid) return undefined;
  const constructed = record.kind === 'call' && record.function.startsWith('row_construct(') ? record.args : undefined;
  return record.type.fields?.map(({ name, type }, index) => ({
    name,
    expression: constructed?.[index] ?? builtInCall('record_field', [record, constant(index, INTEGER)], type),
  }));
}
