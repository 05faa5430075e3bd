import { DatabaseError } from '../../storage/database-error.js';
import { findCast } from '../types/casts.js';
import { namesObjects } from '../types/object-reference.js';
import { definitionOf, typeName, withoutModifier } from '../types/registry.js';
import { CHAR, DOUBLE, INTERVAL, OID, REAL, type SqlType, TEXT, TIME, UNKNOWN, VARCHAR } from '../types/sql-type.js';

export function isUnknown(type: SqlType): boolean {
  return type.oid === UNKNOWN.oid;
}

export function coercesImplicitly(from: SqlType, to: SqlType): boolean {
  return from.oid === to.oid || isUnknown(from) || findCast(from, to)?.context === 'implicit';
}

/** Records of the same length meet field by field. */
function mergeFields(a: SqlType, b: SqlType): SqlType | undefined {
  if (!a.fields || !b.fields) return a.fields ? a : b;
  if (a.fields.length !== b.fields.length) return undefined;
  const fields = [];
  for (const [i, { name, type }] of a.fields.entries()) {
    const merged = findCommonType([type, b.fields[i].type]);
    if (!merged) return undefined;
    fields.push({ name, type: merged });
  }
  return { ...a, fields };
}

/** The better of two known types of one category. */
function prefer(current: SqlType, other: SqlType): SqlType | undefined {
  if (current.oid === other.oid) return current.fields || other.fields ? mergeFields(current, other) : current;
  const { category, preferred } = definitionOf(current);
  if (category !== definitionOf(other).category) return undefined;
  return !preferred && coercesImplicitly(current, other) && !coercesImplicitly(other, current) ? other : current;
}

function chooseType(types: readonly SqlType[]): SqlType | { conflict: [SqlType, SqlType] } {
  let chosen: SqlType | undefined;
  for (const type of types) {
    if (isUnknown(type)) continue;
    const better: SqlType | undefined = chosen ? prefer(chosen, type) : type;
    if (!better) return { conflict: [chosen ?? type, type] };
    chosen = better;
  }
  const { oid, modifier } = (chosen ??= TEXT);
  return types.every((type) => type.oid === oid && type.modifier === modifier) ? chosen : withoutModifier(chosen);
}

export function findCommonType(types: readonly SqlType[]): SqlType | undefined {
  const chosen = chooseType(types);
  return 'oid' in chosen && types.every((type) => coercesImplicitly(type, chosen)) ? chosen : undefined;
}

export function bareName(type: SqlType): string {
  return typeName(withoutModifier(type));
}

/** The rule of UNION, CASE and COALESCE. Throws 42804, naming the construct. */
export function commonType(construct: string, types: readonly SqlType[]): SqlType {
  const chosen = chooseType(types);
  if ('conflict' in chosen) {
    throw new DatabaseError(
      '42804',
      `${construct} types ${chosen.conflict.map(bareName).join(' and ')} cannot be matched`,
    );
  }
  const misfit = types.find((type) => !coercesImplicitly(type, chosen));
  if (misfit)
    throw new DatabaseError('42846', `${construct} could not convert type ${bareName(misfit)} to ${bareName(chosen)}`);
  return chosen;
}

function comparedAs(left: SqlType, right: SqlType): SqlType | undefined {
  const has = (type: SqlType): boolean => left.oid === type.oid || right.oid === type.oid;
  if (isUnknown(left) || isUnknown(right) || left.oid === right.oid)
    return has(VARCHAR) ? TEXT : findCommonType([left, right]);
  const categories = definitionOf(left).category + definitionOf(right).category;
  if (/^[SZ]+$/.test(categories)) return has(CHAR) && has(VARCHAR) ? CHAR : TEXT;
  if (categories === 'NN' && (namesObjects(left) || namesObjects(right)))
    return coercesImplicitly(left, OID) && coercesImplicitly(right, OID) ? OID : undefined;
  if (has(TIME) && has(INTERVAL)) return INTERVAL;
  const common = categories === 'AA' ? undefined : findCommonType([left, right]);
  return common?.oid === REAL.oid ? DOUBLE : common;
}

/** The type in which PostgreSQL compares the two, or undefined if it cannot. */
export function comparisonType(left: SqlType, right: SqlType): SqlType | undefined {
  const type = comparedAs(left, right);
  return type && definitionOf(type).compare ? withoutModifier(type) : undefined;
}
