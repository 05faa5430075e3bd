import type { Node } from 'libpg-query';
import { reference } from '../plan/columns.js';
import { constant } from '../plan/expressions.js';
import type { Computed, Expression } from '../plan/logical.js';
import { typeNamed, withoutModifier } from '../types/registry.js';
import { TEXT } from '../types/sql-type.js';
import { coerceArgument, tryCoerce } from './coerce.js';
import type { Output } from './open-query.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import { builtInCall } from './plan-nodes.js';
import type { Scope } from './scope.js';
import { FUNCTIONS_IN_FROM } from './set-call.js';
import { builtInName, resolveTypeName } from './type-name.js';

/**
 * `json_to_record(x) AS t (a int, …)` and its kin, the only functions whose columns the query defines. Gives the JSON
 * object that a row is made of, and the columns. Undefined for another function without such a list.
 */
export function bindJsonRecord(
  node: Node,
  definitions: readonly Node[] | undefined,
  scope: Scope,
): { value: Expression; columns: Output[]; stored?: Computed } | undefined {
  const { binder } = scope;
  const call = 'FuncCall' in node ? node.FuncCall : undefined;
  const match =
    call?.args?.length === 1 ? /^(jsonb?)_to_record(set)?$/.exec(builtInName(namesOf(call.funcname)) ?? '') : null;
  if (!match && !definitions) return undefined;
  if (!match)
    throw binder.error(
      '42601',
      'a column definition list is only allowed for functions returning "record"',
      definitions,
    );
  if (!definitions)
    throw binder.error('42601', 'a column definition list is required for functions returning "record"', node);

  const [, typeName, isSet] = match;
  const argument = isSet ? undefined : scope.bindIn(FUNCTIONS_IN_FROM, call!.args![0]);
  const stored =
    argument && binder.computed('object', coerceArgument(binder, argument, typeNamed(typeName)!, match[0]));
  const funcname = [{ String: { sval: `${typeName}_array_elements` } }];
  const value = stored ? reference(stored) : scope.bindIn(FUNCTIONS_IN_FROM, { FuncCall: { ...call, funcname } });
  const columns = unwrapAll(definitions, 'ColumnDef').map(
    ({ colname: name = '', typeName: written, collClause }, index, all) => {
      if (all.findIndex(({ colname }) => colname === name) !== index)
        throw binder.error('42701', `column name "${name}" specified more than once`);
      if (collClause) throw binder.unsupported('COLLATE in a column definition list', collClause);
      const type = resolveTypeName(binder, written!);
      const sample = constant(null, withoutModifier(type));
      const field = builtInCall('json_record_field', [value, constant(name, TEXT), sample], sample.type);
      return { name, expression: tryCoerce(binder, field, type, 'assignment')! };
    },
  );
  return { value, columns, stored };
}
