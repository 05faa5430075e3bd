import type { Node, TypeName } from 'libpg-query';
import { arrayOf, typeNamed } from '../types/registry.js';
import type { SqlType } from '../types/sql-type.js';
import type { Binder } from './binder.js';
import { namesOf } from './parse-tree.js';

/** PostgreSQL's types that are not here. */
const ABSENT_TYPES =
  /^(bit|varbit|money|xml|macaddr8?|tsvector|tsquery|point|line|lseg|box|path|polygon|circle|(int[48]|num|ts|tstz|date)(multi)?range)$/;

export function resolveTypeName(binder: Binder, syntax: TypeName): SqlType {
  if (syntax.setof) throw binder.unsupported('SETOF', syntax.location);
  if (syntax.pct_type) throw binder.unsupported('%TYPE', syntax.location);
  const names = namesOf(syntax.names);
  const name = builtInName(names);
  const modifiers = syntax.typmods?.map((modifier) => modifierValue(binder, modifier, syntax));
  try {
    const type = (name === undefined ? undefined : typeNamed(name, modifiers)) ?? userType(binder, names, modifiers);
    if (type) return syntax.arrayBounds ? arrayOf(type) : type;
  } catch (error) {
    throw binder.positioned(error, syntax.location);
  }
  if (ABSENT_TYPES.test(name ?? '')) throw binder.unsupported(`type ${name}`, syntax.location);
  const written = (name ?? names.join('.')) + (syntax.arrayBounds ? '[]' : '');
  throw binder.error('42704', `type "${written}" does not exist`, syntax.location);
}

function userType(binder: Binder, names: readonly string[], modifiers: unknown): SqlType | undefined {
  const type = names.length > 2 ? undefined : binder.names.type(names.at(-2), names.at(-1)!);
  if (type && modifiers) throw binder.error('42601', `type modifier is not allowed for type "${names.join('.')}"`);
  return type;
}

/** Built-in types, functions, operators and collations live in `pg_catalog`. Undefined for a name in another schema. */
export function builtInName(names: readonly string[]): string | undefined {
  return names.length === 1 || (names.length === 2 && names[0] === 'pg_catalog') ? names.at(-1) : undefined;
}

function modifierValue(binder: Binder, modifier: Node, syntax: TypeName): number {
  if ('A_Const' in modifier && modifier.A_Const.ival) return modifier.A_Const.ival.ival ?? 0;
  throw binder.error('42601', 'type modifiers must be simple constants or identifiers', syntax.location);
}
