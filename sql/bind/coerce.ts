import { commonType } from '../functions/registry.js';
import { constant } from '../plan/expressions.js';
import type { Expression } from '../plan/logical.js';
import { findCast, type CastContext } from '../types/casts.js';
import { splitQualifiedName } from '../types/identifiers.js';
import { applyModifier, definitionOf, typeName, withoutModifier } from '../types/registry.js';
import { BOOLEAN, REGCLASS, TEXT, TIMESTAMPTZ, UNKNOWN, type SqlType } from '../types/sql-type.js';
import type { Value } from '../types/value.js';
import type { Binder, Place } from './binder.js';
import { typesOf } from './plan-nodes.js';

const STRENGTH: Record<CastContext, number> = { implicit: 0, assignment: 1, explicit: 2 };

/** A quoted literal, NULL or parameter that has no type yet. */
export function isUnknown({ type }: Expression): boolean {
  return type.oid === UNKNOWN.oid;
}

/** As messages name a type. */
export function describe(type: SqlType): string {
  return typeName(withoutModifier(type));
}

/** Undefined if no cast applies in that context. Only an explicit cast drops a modifier that the operand has. */
export function tryCoerce(
  binder: Binder,
  operand: Expression,
  type: SqlType,
  context: CastContext,
): Expression | undefined {
  // It matters to the modifier alone. Without one, `a::numeric` is the same tree as the cast that `a + 1.5` implies.
  const explicit = context === 'explicit' && type.modifier !== -1;
  if (operand.type.oid === type.oid && sameFields(operand.type, type)) {
    const fits = type.modifier === operand.type.modifier || (type.modifier === -1 && context !== 'explicit');
    return fits ? operand : { kind: 'cast', operand, explicit, type };
  }
  if (isUnknown(operand) && operand.kind === 'constant') return readLiteral(binder, operand, type, explicit);
  if (isUnknown(operand) && operand.kind === 'parameter') {
    const typed = binder.parameters.infer(operand, type);
    const converted = tryCoerce(binder, typed, type, context);
    if (converted) return converted;
    const detail = `${describe(typed.type)} versus ${describe(type)}`;
    throw binder.error('42P08', `inconsistent types deduced for parameter $${operand.index + 1}`, operand, { detail });
  }
  const cast = findCast(operand.type, type);
  if (!cast || STRENGTH[cast.context] > STRENGTH[context]) return undefined;
  return { kind: 'cast', operand, explicit, type };
}

export function castTo(binder: Binder, operand: Expression, type: SqlType, place?: Place): Expression {
  const converted = tryCoerce(binder, operand, type, 'explicit');
  if (converted) return converted;
  throw binder.error('42846', `cannot cast type ${describe(operand.type)} to ${describe(type)}`, place);
}

/** To the type that the choice of a function or an operator has settled on. */
export function coerce(binder: Binder, operand: Expression, type: SqlType): Expression {
  if (type.oid === UNKNOWN.oid) return operand.kind === 'constant' ? settle(binder, operand) : operand;
  const target = withoutModifier(type);
  return tryCoerce(binder, operand, target, 'implicit') ?? castTo(binder, operand, target, operand);
}

/** Where nothing asks for a type, a literal or parameter is text. */
export function settle(binder: Binder, operand: Expression): Expression {
  return isUnknown(operand) ? coerce(binder, operand, TEXT) : operand;
}

/** For the operand of a construct that takes one type only, such as LIMIT. */
export function coerceArgument(binder: Binder, operand: Expression, type: SqlType, construct: string): Expression {
  const converted = tryCoerce(binder, operand, type, 'assignment');
  if (converted) return converted;
  const message = `argument of ${construct} must be type ${describe(type)}, not type ${describe(operand.type)}`;
  throw binder.error('42804', message, operand);
}

export function toBoolean(binder: Binder, operand: Expression, construct: string): Expression {
  return coerceArgument(binder, operand, BOOLEAN, construct);
}

/** The type in which the branches of UNION, CASE and the like meet. It has a modifier if they all have the same. */
export function meetingType(binder: Binder, construct: string, operands: readonly Expression[]): SqlType {
  const first = operands[0].type;
  if (
    first.oid !== UNKNOWN.oid &&
    operands.every(({ type }) => type.oid === first.oid && type.modifier === first.modifier && sameFields(type, first))
  ) {
    return first;
  }
  try {
    return withoutModifier(commonType(construct, typesOf(operands)));
  } catch (error) {
    const categories = operands.map((operand) => (isUnknown(operand) ? '' : definitionOf(operand.type).category));
    const expected = categories.find((category) => category !== '');
    throw binder.positioned(error, operands[categories.findIndex((found) => found !== '' && found !== expected)]);
  }
}

export function coerceBranch(binder: Binder, construct: string, operand: Expression, type: SqlType): Expression {
  const converted = tryCoerce(binder, operand, type, 'implicit');
  if (converted) return converted;
  const message = `${construct} could not convert type ${describe(operand.type)} to ${describe(type)}`;
  throw binder.error('42846', message, operand);
}

export function unify(
  binder: Binder,
  construct: string,
  operands: readonly Expression[],
): { type: SqlType; args: Expression[] } {
  const type = meetingType(binder, construct, operands);
  return { type, args: operands.map((operand) => coerceBranch(binder, construct, operand, type)) };
}

/** Fails unless values of the type can be sorted or grouped. */
export function requireComparable(
  binder: Binder,
  operand: Expression,
  need: 'ordering' | 'equality',
  place: Place = operand,
): Expression {
  const settled = settle(binder, operand);
  if (definitionOf(settled.type).compare) return settled;
  const message = `could not identify an ${need} operator for type ${describe(settled.type)}`;
  const fields = need === 'ordering' ? { hint: 'Use an explicit ordering operator or modify the query.' } : {};
  throw binder.error('42883', message, place, fields);
}

/** A record's value does not tell the types of its fields, so records that meet are converted to agree on them. */
export function sameFields({ fields: left }: SqlType, { fields: right }: SqlType): boolean {
  if (!left || !right) return true;
  const same = (a: SqlType, b: SqlType): boolean => a.oid === b.oid && sameFields(a, b);
  return left.length === right.length && left.every(({ type }, index) => same(type, right[index].type));
}

function readLiteral(
  binder: Binder,
  literal: Expression & { kind: 'constant' },
  type: SqlType,
  explicit: boolean,
): Expression {
  if (literal.value === null) return constant(null, type);
  const text = literal.value as string;
  let value: Value;
  try {
    const oid = type.oid === REGCLASS.oid ? relationOid(binder, text) : undefined;
    value =
      oid ??
      definitionOf(type.enumeration ? binder.names.spelling(type) : type).parse(text, binder.context.environment);
  } catch (error) {
    throw binder.positioned(error, literal);
  }
  if (dependsOnEnvironment(text, type)) {
    const fixed = binder.names.fixed(text, type, value);
    if (fixed === undefined) return { kind: 'cast', operand: constant(text, TEXT), explicit, type };
    value = fixed;
  }
  binder.noteLiteral(literal, type, value);
  if (type.modifier === -1) return constant(value, type);
  try {
    return constant(applyModifier(type, value, explicit), type);
  } catch {
    // A value that does not fit fails only if it is used, so not in a CASE branch that is never taken.
    return { kind: 'cast', operand: constant(value, withoutModifier(type)), explicit, type };
  }
}

/** A literal that names a relation means the one that has the name now, also in SQL that is stored. */
function relationOid(binder: Binder, text: string): number | undefined {
  const names = /^(\d+|-)$/.test(text) ? [] : splitQualifiedName(text);
  return names.length === 1 || names.length === 2 ? binder.names.relationOid(names.at(-2), names.at(-1)!) : undefined;
}

/** A plan outlives the clock, the time zone and the date style that it was made under. */
function dependsOnEnvironment(text: string, type: SqlType): boolean {
  const { category, element } = definitionOf(type);
  if (element) return definitionOf(element).category === 'D';
  return category === 'D' && (type.oid === TIMESTAMPTZ.oid || !/^\d{4}-/.test(text));
}
