import type { FuncCall, Node, TypeCast } from 'libpg-query';
import { reference } from '../plan/columns.js';
import { constant } from '../plan/expressions.js';
import type { Computed, Expression } from '../plan/logical.js';
import { typeNamed, withoutModifier } from '../types/registry.js';
import { type SqlType, TEXT } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { coerceArgument, tryCoerce } from './coerce.js';
import type { Output } from './open-query.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import { builtInCall } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { FUNCTIONS_IN_FROM } from './set-call.js';
import { Names } from './stored-names.js';
import { builtInName, resolveTypeName } from './type-name.js';

interface Field {
  readonly name: string;
  readonly type: SqlType;
}

/**
 * `json_to_record(x) AS t (a int, …)`, `json_populate_record(NULL::some_table, x)` and their kin, the only functions
 * whose columns the query defines. Gives the JSON object that a row is made of, and the columns. Undefined for another
 * function without a list of columns.
 */
export function bindJsonRecord(
  node: Node,
  definitions: readonly Node[] | undefined,
  scope: Scope,
): { value: Expression; columns: Output[]; stored?: Computed } | undefined {
  const { binder } = scope;
  const { funcname, args = [], location } = 'FuncCall' in node ? node.FuncCall : ({} as FuncCall);
  const [name, typeName, verb, isSet] =
    /^(jsonb?)_(to|populate)_record(set)?$/.exec(builtInName(namesOf(funcname)) ?? '') ?? [];
  const isMatch = name !== undefined && args.length === (verb === 'to' ? 1 : 2);
  if (definitions && !(isMatch && verb === 'to'))
    throw binder.error(
      '42601',
      'a column definition list is only allowed for functions returning "record"',
      definitions,
    );
  if (!isMatch) return undefined;
  if (verb === 'to' && !definitions)
    throw binder.error('42601', 'a column definition list is required for functions returning "record"', node);

  const json = args[args.length - 1];
  const argument = isSet ? undefined : scope.bindIn(FUNCTIONS_IN_FROM, json);
  const stored = argument && binder.computed('object', coerceArgument(binder, argument, typeNamed(typeName)!, name));
  const elements = { funcname: [{ String: { sval: `${typeName}_array_elements` } }], args: [json], location };
  const value = stored ? reference(stored) : scope.bindIn(FUNCTIONS_IN_FROM, { FuncCall: elements });
  const fields = definitions ? definedFields(binder, definitions) : tableFields(binder, name, args[0]);
  const columns = fields.map(({ name, type }) => {
    const sample = constant(null, withoutModifier(type));
    const field = builtInCall('json_record_field', [value, constant(name, TEXT), sample], sample.type);
    return { name, expression: tryCoerce(binder, field, type, 'assignment')! };
  });
  return { value, columns, stored };
}

function definedFields(binder: Binder, definitions: readonly Node[]): Field[] {
  return unwrapAll(definitions, 'ColumnDef').map(({ colname: name = '', typeName, collClause }, index, all) => {
    if (all.findIndex(({ colname }) => colname === name) !== index)
      throw binder.error('42701', `column name "${name}" specified more than once`);
    if (collClause) throw binder.unsupported('COLLATE in a column definition list', collClause);
    return { name, type: resolveTypeName(binder, typeName!) };
  });
}

/** Stored SQL is refused, since it would not keep the columns that the table had. */
function tableFields(binder: Binder, functionName: string, base: Node): readonly Field[] {
  const { arg, typeName } = 'TypeCast' in base ? base.TypeCast : ({} as TypeCast);
  if (!arg || !('A_Const' in arg) || !arg.A_Const.isnull || typeName?.arrayBounds)
    throw binder.unsupported(`${functionName} with a base other than NULL::table`, base);
  if (binder.names.constructor !== Names) throw binder.unsupported(`${functionName} in a view`, base);
  const names = namesOf(typeName!.names);
  const table = binder.names.relation(names.at(-2), names.at(-1)!);
  if (table?.kind === 'table') return table.columns;
  if (!table) resolveTypeName(binder, typeName!);
  throw binder.unsupported(`${functionName} for a type that is no table`, base);
}
