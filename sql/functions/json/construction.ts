/** SQL values to JSON. The `jsonb` forms build the same text and make it canonical. */
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { nestItems } from '../../types/array-text.js';
import { invalidParameter } from '../../types/errors.js';
import { toJsonb } from '../../types/json-tree.js';
import { arrayOf, definitionOf, elementOf } from '../../types/registry.js';
import {
  ANY,
  ANY_ARRAY,
  ANY_ELEMENT,
  BOOLEAN,
  JSON_TEXT,
  JSONB,
  OID,
  RECORD,
  type SqlType,
  TEXT,
  TIMESTAMPTZ,
} from '../../types/sql-type.js';
import type { Environment, SqlArray, Value } from '../../types/value.js';
import { aggregate, collecting } from '../aggregates/define-aggregate.js';
import { immutable, stable, variadic, withDefaults } from '../define.js';
import type { CallSite, FunctionDefinition } from '../definition.js';
import { JSON_TYPES } from './access.js';

function isStructured(type: SqlType): boolean {
  return type.oid === RECORD.oid || elementOf(type) !== undefined;
}

/** Dates and times are in ISO 8601 whatever the session's style. */
function scalarText(value: Value, type: SqlType, environment: Environment): string {
  const { category, format } = definitionOf(type);
  if (category === 'B') return `${value as boolean}`;
  if (category !== 'D') return format(value, environment);
  const text = format(value, { ...environment, dateStyle: 'ISO, MDY' }).replace(/ (?=\d)/, 'T');
  return type.oid === TIMESTAMPTZ.oid ? text.replace(/(?<=[+-]\d\d)(?=$| BC)/, ':00') : text;
}

/** `separator` stands between the outermost items. */
export function toJson(value: Value, type: SqlType, environment: Environment, separator = ','): string {
  if (value === null) return 'null';
  if (type.oid === JSON_TEXT.oid || type.oid === JSONB.oid) return value as string;
  const element = elementOf(type);
  if (element) {
    const { elements, dimensions } = value as SqlArray;
    const items = elements.map((item) => toJson(item, element, environment));
    let groups = dimensions.slice(0, -1).reduceRight((count, { length }) => 1 + length * count, 1);
    return nestItems(items, dimensions, (group) => `[${group.join(--groups === 0 ? separator : ',')}]`);
  }
  if (type.oid === RECORD.oid) {
    if (!type.fields) throw unsupported('a record whose fields are not known');
    return `{${type.fields.map((field, i) => `${JSON.stringify(field.name)}:${toJson((value as Value[])[i], field.type, environment)}`).join(separator)}}`;
  }
  const text = scalarText(value, type, environment);
  const bare =
    type.oid === BOOLEAN.oid || (definitionOf(type).category === 'N' && type.oid !== OID.oid && /\d$/.test(text));
  return bare ? text : JSON.stringify(text);
}

/** Of the key at `index` in `args` and the value after it. */
function toMember(
  args: readonly Value[],
  index: number,
  environment: Environment,
  { argumentTypes }: CallSite,
): string {
  const keyType = argumentTypes[index];
  if (isStructured(keyType) || keyType.oid === JSON_TEXT.oid || keyType.oid === JSONB.oid) {
    throw invalidParameter('key value must be scalar, not array, composite, or json');
  }
  return `${JSON.stringify(scalarText(args[index], keyType, environment))} : ${toJson(args[index + 1], argumentTypes[index + 1], environment)}`;
}

function buildObject(args: readonly Value[], environment: Environment, site: CallSite): string {
  if (args.length % 2 !== 0) throw invalidParameter('argument list must have even number of elements');
  const members: string[] = [];
  for (let i = 0; i < args.length; i += 2) {
    if (args[i] === null)
      throw invalidParameter(`argument ${i + 1}${site.type.oid === JSONB.oid ? ': key must not' : ' cannot'} be null`);
    members.push(toMember(args, i, environment, site));
  }
  return `{${members.join(', ')}}`;
}

function objectOfPairs(keys: readonly Value[], values: readonly Value[]): string {
  if (keys.length !== values.length) throw new DatabaseError('2202E', 'mismatched array dimensions');
  if (keys.includes(null)) throw new DatabaseError('22004', 'null value not allowed for object key');
  return `{${keys.map((key, i) => `${JSON.stringify(key)} : ${JSON.stringify(values[i])}`).join(', ')}}`;
}

function objectOfArray({ elements, dimensions }: SqlArray): string {
  if (dimensions.length > 2) throw new DatabaseError('2202E', 'wrong number of array subscripts');
  if (dimensions.length === 2 && dimensions[1].length !== 2)
    throw new DatabaseError('2202E', 'array must have two columns');
  if (elements.length % 2 !== 0) throw new DatabaseError('2202E', 'array must have even number of elements');
  return objectOfPairs(
    elements.filter((_, i) => i % 2 === 0),
    elements.filter((_, i) => i % 2 === 1),
  );
}

function constructors(prefix: string, type: SqlType): FunctionDefinition[] {
  const finish = type === JSONB ? toJsonb : (text: string) => text;
  const texts = arrayOf(TEXT);
  const arraySteps = collecting(
    (args, { environment }, site) => toJson(args[0], site.argumentTypes[0], environment),
    (items, _, site) => {
      const structured = isStructured(site.argumentTypes[0]);
      return finish(
        `[${items.map((item, i) => (structured && i > 0 && item !== 'null' ? `\n ${item}` : item)).join(', ')}]`,
      );
    },
  );
  const objectSteps = collecting(
    (args, { environment }, site) => {
      if (args[0] === null) throw invalidParameter('field name must not be null');
      return toMember(args, 0, environment, site);
    },
    (members) => finish(`{ ${members.join(', ')} }`),
  );
  return [
    stable(`to_${prefix}`, [ANY_ELEMENT], type, (value: Value, environment: Environment, site: CallSite) =>
      finish(toJson(value, site.argumentTypes[0], environment)),
    ),
    variadic('stable', `${prefix}_build_array`, [ANY], type, (args, environment, site) =>
      finish(`[${args.map((value, i) => toJson(value, site.argumentTypes[i], environment)).join(', ')}]`),
    ),
    variadic('stable', `${prefix}_build_object`, [ANY], type, (args, environment, site) =>
      finish(buildObject(args, environment, site)),
    ),
    stable(`${prefix}_build_array`, [], type, () => '[]'),
    stable(`${prefix}_build_object`, [], type, () => '{}'),
    immutable(`${prefix}_object`, [texts], type, (pairs: SqlArray) => finish(objectOfArray(pairs))),
    immutable(`${prefix}_object`, [texts, texts], type, (keys: SqlArray, values: SqlArray) =>
      finish(objectOfPairs(keys.elements, values.elements)),
    ),
    aggregate(`${prefix}_agg`, [ANY_ELEMENT], type, { ...arraySteps, strict: false }),
    aggregate(`${prefix}_object_agg`, [ANY, ANY], type, { ...objectSteps, strict: false }),
  ];
}

function toJsonLines(value: Value, pretty: boolean, environment: Environment, site: CallSite): string {
  return toJson(value, site.argumentTypes[0], environment, pretty ? ',\n ' : ',');
}

export const JSON_CONSTRUCTION: readonly FunctionDefinition[] = [
  ...JSON_TYPES.flatMap(([prefix, type]) => constructors(prefix, type)),
  ...withDefaults(stable('row_to_json', [RECORD, BOOLEAN], JSON_TEXT, toJsonLines), false),
  ...withDefaults(stable('array_to_json', [ANY_ARRAY, BOOLEAN], JSON_TEXT, toJsonLines), false),
];
