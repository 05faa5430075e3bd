import type { FuncCall } from 'libpg-query';
import { DatabaseError } from '../../storage/database-error.js';
import type { SetFunction } from '../functions/definition.js';
import { extensionWith } from '../functions/extensions.js';
import { resolveCall, type ResolvedCall } from '../functions/registry.js';
import { reference } from '../plan/columns.js';
import type { Expression } from '../plan/logical.js';
import { elementOf, typeNamed } from '../types/registry.js';
import { ANY_ELEMENT, type SqlType } from '../types/sql-type.js';
import { bindAggregate } from './aggregate.js';
import type { Binder, Place } from './binder.js';
import { bindArguments, spreadVariadic } from './call-arguments.js';
import { coerce, describe, tryCoerce } from './coerce.js';
import { namesOf, unwrapAll } from './parse-tree.js';
import { builtInCall, typesOf } from './plan-nodes.js';
import { makeRow } from './row-value.js';
import type { Scope } from './scope.js';
import { addSetCall } from './set-call.js';
import { builtInName } from './type-name.js';
import { bindWindowCall } from './window.js';

export function bindFunctionCall(node: FuncCall, scope: Scope): Expression {
  const { binder } = scope;
  const { location } = node;
  const operands = bindArguments(node, scope);
  if (node.func_variadic) operands.push(...spreadVariadic(binder, operands.pop()!, location));
  if (node.agg_within_group)
    for (const key of unwrapAll(node.agg_order, 'SortBy')) operands.push(scope.bind(key.node!));

  const names = namesOf(node.funcname);
  const name = functionName(binder, names);
  if (name === undefined) {
    const signature = `${names.join('.')}(${typesOf(operands).map(describe).join(', ')})`;
    throw binder.error('42883', `function ${signature} does not exist`, location);
  }
  let resolved: ResolvedCall;
  try {
    resolved = resolveCall('function', name, typesOf(operands));
  } catch (error) {
    const cast =
      error instanceof DatabaseError && !aggregateSyntax(node, name) && !node.over && asCast(binder, name, operands);
    if (cast) return cast;
    throw binder.positioned(error, location);
  }

  const { definition } = resolved;
  if (node.func_variadic && !(definition.variadic && definition.parameters.length === node.args!.length)) {
    throw binder.error('42883', `function ${name} takes no VARIADIC argument in that place`, location);
  }
  const args = operands.map((operand, index) => coerce(binder, operand, resolved.argumentTypes[index]));
  if (definition.kind === 'aggregate' || definition.kind === 'window') {
    checkCallForm(binder, node, name, resolved);
    return node.over ? bindWindowCall(node, resolved, args, scope) : bindAggregate(node, resolved, args, scope);
  }
  const misplaced = aggregateSyntax(node, name);
  if (misplaced)
    throw binder.error('42809', `${misplaced} specified, but ${name} is not an aggregate function`, location);
  if (node.over) {
    throw binder.error(
      '42809',
      `OVER specified, but ${name} is not a window function nor an aggregate function`,
      location,
    );
  }
  if (definition.kind === 'set') return bindSetCall(definition, resolved, args, scope, location);
  if ((name === 'nextval' || name === 'setval') && args[0].kind === 'constant' && args[0].value !== null) {
    binder.lock(args[0].value as number, 'row exclusive');
  }
  return { kind: 'call', function: resolved.id, args, type: resolved.type };
}

/** The functions of extensions are built in, and can also be named in the schema of their extension. */
function functionName(binder: Binder, names: readonly string[]): string | undefined {
  const name = names[names.length - 1];
  if (names.length === 2 && names[0] === 'information_schema' && name.startsWith('_pg_')) return name;
  const builtIn = builtInName(names);
  const extension = names.length > 2 ? undefined : extensionWith(name);
  // PostgreSQL has this one without its extension too.
  if (extension === undefined || builtIn === 'gen_random_uuid') return builtIn;
  return binder.names.hasExtension(names.at(-2), extension) ? name : undefined;
}

/** For a keyword such as CURRENT_DATE. */
export function callFunction(binder: Binder, name: string, place: Place): Expression {
  try {
    return builtInCall(name, []);
  } catch (error) {
    throw error instanceof DatabaseError ? binder.unsupported(name.toUpperCase(), place) : error;
  }
}

/** `date(x)` is `x::date` where no function has that name. */
function asCast(binder: Binder, name: string, operands: readonly Expression[]): Expression | undefined {
  const type = operands.length === 1 ? typeNamed(name) : undefined;
  return type && tryCoerce(binder, operands[0], type, 'explicit');
}

function aggregateSyntax(node: FuncCall, name: string): string | undefined {
  if (node.agg_star) return `${name}(*)`;
  if (node.agg_distinct) return 'DISTINCT';
  if (node.agg_within_group) return 'WITHIN GROUP';
  if (node.agg_order) return 'ORDER BY';
  return node.agg_filter && 'FILTER';
}

function checkCallForm(binder: Binder, node: FuncCall, name: string, { definition }: ResolvedCall): void {
  const fail = (message: string, code = '42809'): never => {
    throw binder.error(code, message, node.location);
  };
  if (definition.kind !== 'aggregate') {
    if (!node.over) fail(`window function ${name} requires an OVER clause`);
    if (node.agg_within_group) fail(`window function ${name} cannot have WITHIN GROUP`);
    if (node.agg_filter) fail('FILTER is not implemented for non-aggregate window functions', '0A000');
  } else if (definition.directArguments !== undefined) {
    if (!node.agg_within_group) fail(`WITHIN GROUP is required for ordered-set aggregate ${name}`);
    if (node.over) fail(`OVER is not supported for ordered-set aggregate ${name}`, '0A000');
    if ((node.args?.length ?? 0) !== definition.directArguments) {
      fail(`ordered-set aggregate ${name} takes ${definition.directArguments} direct arguments`, '42883');
    }
  } else if (node.agg_within_group) {
    fail(`${name} is not an ordered-set aggregate, so it cannot have WITHIN GROUP`);
  } else if (!node.args && !node.agg_star) {
    fail(`${name}(*) must be used to call a parameterless aggregate function`);
  }
  if (node.over && node.agg_distinct) fail('DISTINCT is not implemented for window functions', '0A000');
  if (node.over && node.agg_order) fail('aggregate ORDER BY is not implemented for window functions', '0A000');
}

function bindSetCall(
  definition: SetFunction,
  resolved: ResolvedCall,
  args: Expression[],
  scope: Scope,
  place: Place,
): Expression {
  const element = (): SqlType => elementOf(resolved.argumentTypes[0])!;
  const declared = definition.columns?.map(({ name, type }) => ({
    name,
    type: type === ANY_ELEMENT ? element() : type,
  }));
  const shape = declared ?? [{ name: definition.columnName ?? definition.name, type: resolved.type }];
  const columns = addSetCall(scope, resolved.id, args, shape, place);
  if (columns.length === 1) return reference(columns[0]);
  return makeRow(
    scope.binder,
    columns.map((column) => ({ name: column.name, expression: reference(column) })),
  );
}
