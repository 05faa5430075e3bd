/** Chooses among overloads by the steps of the chapter "Type Conversion" in PostgreSQL's manual. */
import { DatabaseError } from '../../storage/database-error.js';
import { arrayOf, definitionOf, elementOf, withoutModifier } from '../types/registry.js';
import {
  ANY,
  ANY_ARRAY,
  ANY_COMPATIBLE,
  ANY_COMPATIBLE_ARRAY,
  ANY_ELEMENT,
  ANY_ENUM,
  ANY_NONARRAY,
  type SqlType,
  TEXT,
} from '../types/sql-type.js';
import { coercesImplicitly, findCommonType, isUnknown } from './common-type.js';
import type { CallSite, FunctionDefinition } from './definition.js';

const PSEUDO_TYPES = [ANY, ANY_ARRAY, ANY_ELEMENT, ANY_ENUM, ANY_NONARRAY, ANY_COMPATIBLE, ANY_COMPATIBLE_ARRAY];

function parameterAt({ parameters }: FunctionDefinition, index: number): SqlType {
  return parameters[Math.min(index, parameters.length - 1)];
}

function traitsOf(parameter: SqlType): { category: string; preferred: boolean } {
  return PSEUDO_TYPES.includes(parameter) ? { category: 'P', preferred: false } : definitionOf(parameter);
}

/** What the two families of pseudo-types stand for at a call. */
interface Bindings {
  element?: SqlType;
  compatible: SqlType;
}

/** Undefined if the arguments do not fit. */
function bind(definition: FunctionDefinition, actual: readonly SqlType[]): Bindings | undefined {
  let element: SqlType | undefined;
  const compatibles: SqlType[] = [];
  for (const [i, type] of actual.entries()) {
    const parameter = parameterAt(definition, i);
    if (isUnknown(type) || parameter === ANY) continue;
    if (!PSEUDO_TYPES.includes(parameter)) {
      if (coercesImplicitly(type, parameter)) continue;
      return undefined;
    }
    const bound = parameter === ANY_ARRAY || parameter === ANY_COMPATIBLE_ARRAY ? elementOf(type) : type;
    if (!bound || (parameter === ANY_NONARRAY && elementOf(type))) return undefined;
    if (parameter === ANY_ENUM && definitionOf(type).category !== 'E') return undefined;
    if (parameter === ANY_COMPATIBLE || parameter === ANY_COMPATIBLE_ARRAY) compatibles.push(bound);
    else if ((element ??= bound).oid !== bound.oid) return undefined;
  }
  const compatible = findCommonType(compatibles);
  return compatible && { element, compatible };
}

/** The types that the arguments are cast to, and the type of the result. */
export function settleTypes(definition: FunctionDefinition, actual: readonly SqlType[]): CallSite {
  if (definition.settle) return definition.settle(actual);
  const { element, compatible } = bind(definition, actual)!;
  const settle = (declared: SqlType): SqlType => {
    if (!PSEUDO_TYPES.includes(declared)) return declared;
    const bound = declared === ANY_COMPATIBLE || declared === ANY_COMPATIBLE_ARRAY ? compatible : element;
    if (!bound) throw new DatabaseError('42804', 'could not determine polymorphic type because input has type unknown');
    return withoutModifier(declared === ANY_ARRAY || declared === ANY_COMPATIBLE_ARRAY ? arrayOf(bound) : bound);
  };
  const argumentTypes = actual.map((type, i) => {
    const parameter = parameterAt(definition, i);
    // A record keeps its fields.
    if (parameter.oid === type.oid && type.fields) return type;
    return parameter !== ANY ? settle(parameter) : isUnknown(type) ? TEXT : type;
  });
  return { argumentTypes, type: settle(definition.returns) };
}

function keepBest(
  candidates: FunctionDefinition[],
  actual: readonly SqlType[],
  scores: (parameter: SqlType, type: SqlType) => boolean,
): FunctionDefinition[] {
  const counts = candidates.map(
    (candidate) => actual.filter((type, i) => !isUnknown(type) && scores(parameterAt(candidate, i), type)).length,
  );
  const best = Math.max(...counts);
  return candidates.filter((_, i) => counts[i] === best);
}

/** An unknown argument is a string if any candidate takes one there, else of the one category that all take. */
function narrowByUnknowns(candidates: FunctionDefinition[], actual: readonly SqlType[]): FunctionDefinition[] {
  let kept = candidates;
  for (const [i, type] of actual.entries()) {
    if (!isUnknown(type)) continue;
    const traits = candidates.map((candidate) => traitsOf(parameterAt(candidate, i)));
    const categories = new Set(traits.map(({ category }) => category));
    if (!categories.has('S') && categories.size > 1) return candidates;
    const category = categories.has('S') ? 'S' : traits[0].category;
    const preferred = traits.some((trait) => trait.category === category && trait.preferred);
    kept = kept.filter((candidate) => {
      const trait = traitsOf(parameterAt(candidate, i));
      return trait.category === category && trait.preferred === preferred;
    });
  }
  return kept.length > 0 ? kept : candidates;
}

/** One overload if the choice is clear, none if nothing fits, several if it is ambiguous. */
export function chooseOverloads(
  overloads: readonly FunctionDefinition[],
  actual: readonly SqlType[],
  isOperator: boolean,
): FunctionDefinition[] {
  let candidates = overloads.filter(({ parameters, variadic }) =>
    variadic ? actual.length >= parameters.length : actual.length === parameters.length,
  );
  const known = actual.filter((type) => !isUnknown(type));
  const assumed = isOperator && known.length === 1 ? actual.map(() => known[0]) : actual;
  const exact = candidates.find((candidate) => assumed.every((type, i) => type.oid === parameterAt(candidate, i).oid));
  if (exact) return [exact];

  candidates = candidates.filter((candidate) => bind(candidate, actual));
  if (candidates.length <= 1) return candidates;
  candidates = keepBest(candidates, actual, (parameter, type) => parameter.oid === type.oid);
  candidates = keepBest(candidates, actual, (parameter, type) => {
    const { category, preferred } = traitsOf(parameter);
    return parameter.oid === type.oid || (preferred && category === definitionOf(type).category);
  });
  candidates = narrowByUnknowns(candidates, actual);
  if (candidates.length === 1 || known.length === 0 || known.some((type) => type.oid !== known[0].oid))
    return candidates;
  const uniform = candidates.filter((candidate) =>
    bind(
      candidate,
      actual.map(() => known[0]),
    ),
  );
  return uniform.length === 1 ? uniform : candidates;
}
