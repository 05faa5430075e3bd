import type { FuncCall } from 'libpg-query';
import { namedParameters } from '../functions/parameter-names.js';
import { functionById } from '../functions/registry.js';
import { constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { elementOf } from '../types/registry.js';
import { UNKNOWN } from '../types/sql-type.js';
import type { SqlArray } from '../types/value.js';
import type { Binder, Place } from './binder.js';
import { describe } from './coerce.js';
import { namesOf } from './parse-tree.js';
import type { Scope } from './scope.js';

/** The arguments of a call, with named ones (`days => 7`) in their places and defaults in the gaps between. */
export function bindArguments({ args = [], funcname, location }: FuncCall, scope: Scope): Expression[] {
  if (!args.some((node) => 'NamedArgExpr' in node)) return args.map((node) => scope.bind(node));
  const { binder } = scope;
  const positional: Expression[] = [];
  const named = new Map<string, Expression>();
  for (const node of args) {
    if ('NamedArgExpr' in node) {
      const { name = '', arg } = node.NamedArgExpr;
      if (named.has(name)) throw binder.error('42601', `argument name "${name}" used more than once`, node);
      named.set(name, scope.bind(arg!));
    } else if (named.size > 0) {
      throw binder.error('42601', 'positional argument cannot follow named argument', node);
    } else {
      positional.push(scope.bind(node));
    }
  }

  const names = namesOf(funcname);
  const remaining = namedParameters(names[names.length - 1]).slice(positional.length);
  const used = remaining.slice(0, remaining.findLastIndex(({ name }) => named.has(name)) + 1);
  const fits = used.filter(({ name }) => named.has(name)).length === named.size;
  if (fits && used.every(({ name, fallback }) => named.has(name) || fallback !== undefined)) {
    return [...positional, ...used.map(({ name, fallback }) => named.get(name) ?? constant(fallback!, UNKNOWN))];
  }
  const written = [
    ...positional.map(({ type }) => describe(type)),
    ...[...named].map(([name, { type }]) => `${name} => ${describe(type)}`),
  ];
  throw binder.error('42883', `function ${names.join('.')}(${written.join(', ')}) does not exist`, location);
}

/** The arguments that `VARIADIC ARRAY[…]` stands for, which is how PostgreSQL dumps the calls of some functions. */
export function spreadVariadic(binder: Binder, array: Expression, place: Place): readonly Expression[] {
  const element = elementOf(array.type);
  if (!element) throw binder.error('42804', 'VARIADIC argument must be an array', place);
  let items: readonly Expression[] = [];
  if (array.kind === 'constant' && array.value !== null) {
    items = (array.value as SqlArray).elements.map((value) => constant(value, element));
  } else if (array.kind === 'call' && functionById(array.function).name === 'array_construct') {
    items = array.args;
  }
  if (items.length > 0 && !elementOf(items[0].type)) return items;
  throw binder.unsupported('VARIADIC with an array whose elements are not written out', place);
}
