import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';
import { spend } from '../evaluate/effort.js';
import { EMPTY_ARRAY, formatBounds, MAX_DIMENSIONS, tooManyDimensions } from '../types/array-text.js';
import { listOf } from '../types/array.js';
import { checkInteger } from '../types/integer.js';
import { arrayOf, definitionOf, elementOf } from '../types/registry.js';
import {
  ANY_ARRAY,
  ANY_COMPATIBLE,
  ANY_COMPATIBLE_ARRAY,
  ANY_ELEMENT,
  BOOLEAN,
  INTEGER,
  TEXT,
} from '../types/sql-type.js';
import { charactersOf, splitText } from '../types/text-pieces.js';
import type { Environment, SqlArray, Value } from '../types/value.js';
import { bareName } from './common-type.js';
import { offsetOf, sliceArray } from './constructors.js';
import { aliased, immutable, nonStrict, setReturning, stable, variadic, withDefaults } from './define.js';
import type { CallSite, FunctionDefinition, ScalarFunction } from './definition.js';
import { joinTexts } from './text/strings.js';

type Dimension = SqlArray['dimensions'][number];
type MaybeArray = SqlArray | null;

const MAX_ELEMENTS = 2 ** 24;
const INTEGER_ARRAY = arrayOf(INTEGER);
const [LIST, ITEM] = [ANY_COMPATIBLE_ARRAY, ANY_COMPATIBLE];

/** Maps equal elements of the first argument to the same key, and NULL to NULL. */
function elementKeys(site: CallSite): (value: Value) => Value {
  const element = elementOf(site.argumentTypes[0])!;
  const { key } = definitionOf(element);
  if (!key) throw new DatabaseError('42883', `could not identify an equality operator for type ${bareName(element)}`);
  return (value) => (value === null ? null : key(value));
}

function matcher(wanted: Value, site: CallSite): (value: Value) => boolean {
  const keyOf = elementKeys(site);
  const key = keyOf(wanted);
  return (value) => Object.is(keyOf(value), key);
}

/** NULL is in no array. */
function membership(array: SqlArray, site: CallSite): (value: Value) => boolean {
  const keyOf = elementKeys(site);
  const keys = new Set(array.elements.map(keyOf));
  return (value) => value !== null && keys.has(keyOf(value));
}

function extend(array: MaybeArray, before: Value[], after: Value[]): SqlArray {
  const { elements, dimensions } = array ?? EMPTY_ARRAY;
  if (dimensions.length > 1) throw new DatabaseError('22000', 'argument must be empty or one-dimensional array');
  const lower = dimensions[0]?.lower ?? 1;
  checkInteger(lower + elements.length + 1);
  return listOf([...before, ...elements, ...after], lower);
}

/** Along the first dimension. An array with one dimension fewer joins as one row. */
function concatenate(a: MaybeArray, b: MaybeArray): MaybeArray {
  if (!a?.elements.length || !b?.elements.length) return a?.elements.length ? a : (b ?? a);
  const rank = Math.max(a.dimensions.length, b.dimensions.length);
  const rows = (array: SqlArray): number => (array.dimensions.length === rank ? array.dimensions[0].length : 1);
  const rowShape = (array: SqlArray): string =>
    formatBounds({ ...array, dimensions: array.dimensions.slice(array.dimensions.length === rank ? 1 : 0) });
  if (rowShape(a) !== rowShape(b)) throw new DatabaseError('2202E', 'cannot concatenate incompatible arrays');
  const [{ lower }, ...inner] = (a.dimensions.length === rank ? a : b).dimensions;
  return {
    elements: a.elements.concat(b.elements),
    dimensions: [{ lower, length: checkInteger(lower + rows(a) + rows(b)) - lower }, ...inner],
  };
}

function lowerBoundOfList({ dimensions }: SqlArray, action: string): number {
  if (dimensions.length > 1) throw new DatabaseError('0A000', `${action} multidimensional arrays is not supported`);
  return dimensions[0]?.lower ?? 1;
}

function positions(array: SqlArray, wanted: Value, site: CallSite): number[] {
  const lower = lowerBoundOfList(array, 'searching for elements in');
  const matches = matcher(wanted, site);
  return array.elements.flatMap((value, i) => (matches(value) ? lower + i : []));
}

function position(
  array: MaybeArray,
  wanted: Value,
  start: number | null,
  _: Environment,
  site: CallSite,
): number | null {
  if (array && start === null) throw new DatabaseError('22004', 'initial position must not be null');
  return array && (positions(array, wanted, site).find((found) => found >= start!) ?? null);
}

function remove(array: MaybeArray, unwanted: Value, _: Environment, site: CallSite): MaybeArray {
  const matches = matcher(unwanted, site);
  return (
    array &&
    listOf(
      array.elements.filter((value) => !matches(value)),
      lowerBoundOfList(array, 'removing elements from'),
    )
  );
}

function replace(array: MaybeArray, from: Value, to: Value, _: Environment, site: CallSite): MaybeArray {
  const matches = matcher(from, site);
  return array && { ...array, elements: array.elements.map((value) => (matches(value) ? to : value)) };
}

function fill(value: Value, lengths: MaybeArray, lowers: MaybeArray): SqlArray {
  if (!lengths || !lowers) throw new DatabaseError('22004', 'dimension array or low bound array cannot be null');
  if (lengths.elements.includes(null) || lowers.elements.includes(null))
    throw new DatabaseError('22004', 'dimension values cannot be null');
  if (lengths.dimensions.length > 1 || (lowers.elements.length > 0 && formatBounds(lowers) !== formatBounds(lengths))) {
    throw new DatabaseError('2202E', 'wrong number of array subscripts');
  }
  if (lengths.elements.length > MAX_DIMENSIONS) throw tooManyDimensions(lengths.elements.length);
  const dimensions = lengths.elements.map((length, i) => ({
    lower: (lowers.elements[i] ?? 1) as number,
    length: length as number,
  }));
  const count = dimensions.reduce(
    (product, { length }) => (length < 0 ? Infinity : product * length),
    Math.sign(dimensions.length),
  );
  if (!(count <= MAX_ELEMENTS))
    throw new DatabaseError('54000', `array size exceeds the maximum allowed (${MAX_ELEMENTS})`);
  for (const { lower, length } of dimensions) checkInteger(lower + length);
  spend(count);
  claimMemory(8 * count);
  return count === 0 ? EMPTY_ARRAY : { elements: new Array<Value>(count).fill(value), dimensions };
}

/** `SET a[i] = value`. An array of one dimension grows to reach the subscript, with NULLs in any gap. */
function assign([target, value, ...subscripts]: readonly Value[]): SqlArray {
  if (subscripts.includes(null)) throw new DatabaseError('22004', 'array subscript in assignment must not be null');
  const indices = subscripts as number[];
  const { elements, dimensions } = (target as MaybeArray) ?? EMPTY_ARRAY;
  if (elements.length === 0) return fill(value, listOf(indices.map(() => 1)), listOf(indices));
  if (indices.length !== dimensions.length) throw new DatabaseError('2202E', 'wrong number of array subscripts');
  const offset = offsetOf(dimensions, indices);
  if (offset !== undefined) return { elements: elements.with(offset, value), dimensions };
  if (dimensions.length > 1) throw new DatabaseError('2202E', 'array subscript out of range');
  const [{ lower, length }] = dimensions;
  const gap = fill(null, listOf([Math.max(lower - indices[0] - 1, indices[0] - lower - length)]), EMPTY_ARRAY).elements;
  checkInteger(indices[0] + 1);
  return indices[0] < lower
    ? listOf([value, ...gap, ...elements], indices[0])
    : listOf([...elements, ...gap, value], lower);
}

function trim(array: SqlArray, count: number): SqlArray {
  const { lower, length } = array.dimensions[0] ?? { lower: 1, length: 0 };
  if (count < 0 || count > length)
    throw new DatabaseError('2202E', `number of elements to trim must be between 0 and ${length}`);
  return sliceArray(array, [null, lower + length - count - 1]);
}

function join(
  array: MaybeArray,
  delimiter: string | null,
  forNull: string | null,
  environment: Environment,
  site: CallSite,
): string | null {
  if (array === null || delimiter === null) return null;
  const { format } = definitionOf(elementOf(site.argumentTypes[0])!);
  return joinTexts(
    array.elements.flatMap((value) => (value === null ? (forNull ?? []) : format(value, environment))),
    delimiter,
  );
}

function split(text: string, delimiter: string | null, forNull: string | null): Value[] {
  if (text === '') return [];
  const parts = delimiter === null ? charactersOf(text) : delimiter === '' ? [text] : splitText(text, delimiter);
  return parts.map((part) => (part === forNull ? null : part));
}

function measure(name: string, of: (dimension: Dimension) => number): ScalarFunction {
  return immutable(name, [ANY_ARRAY, INTEGER], INTEGER, ({ dimensions }: SqlArray, n: number) =>
    dimensions[n - 1] ? of(dimensions[n - 1]) : null,
  );
}

function setTest(name: string, test: (a: SqlArray, b: SqlArray, site: CallSite) => boolean): ScalarFunction {
  return immutable(name, [ANY_ARRAY, ANY_ARRAY], BOOLEAN, (a: SqlArray, b: SqlArray, _: Environment, site: CallSite) =>
    test(a, b, site),
  );
}

export const ARRAY_FUNCTIONS: readonly FunctionDefinition[] = [
  measure('array_length', ({ length }) => length),
  measure('array_lower', ({ lower }) => lower),
  measure('array_upper', ({ lower, length }) => lower + length - 1),
  immutable('array_ndims', [ANY_ARRAY], INTEGER, (array: SqlArray) => array.dimensions.length || null),
  immutable('array_dims', [ANY_ARRAY], TEXT, (array: SqlArray) => formatBounds(array) || null),
  immutable('cardinality', [ANY_ARRAY], INTEGER, (array: SqlArray) => array.elements.length),
  immutable('trim_array', [ANY_ARRAY, INTEGER], ANY_ARRAY, trim),
  variadic('immutable', 'array_assign', [ANY_ARRAY, ANY_ELEMENT, INTEGER], ANY_ARRAY, assign),
  setTest('@>', (a, b, site) => b.elements.every(membership(a, site))),
  setTest('<@', (a, b, site) => a.elements.every(membership(b, site))),
  setTest('&&', (a, b, site) => a.elements.some(membership(b, site))),
  ...[
    ...aliased(
      immutable('array_append', [LIST, ITEM], LIST, (array: MaybeArray, value: Value) => extend(array, [], [value])),
      '||',
    ),
    ...aliased(
      immutable('array_prepend', [ITEM, LIST], LIST, (value: Value, array: MaybeArray) => extend(array, [value], [])),
      '||',
    ),
    ...aliased(immutable('array_cat', [LIST, LIST], LIST, concatenate), '||'),
    ...withDefaults(immutable('array_position', [LIST, ITEM, INTEGER], INTEGER, position), -Infinity),
    immutable(
      'array_positions',
      [LIST, ITEM],
      INTEGER_ARRAY,
      (array: MaybeArray, wanted: Value, _: Environment, site: CallSite) =>
        array && listOf(positions(array, wanted, site)),
    ),
    immutable('array_remove', [LIST, ITEM], LIST, remove),
    immutable('array_replace', [LIST, ITEM, ITEM], LIST, replace),
    ...withDefaults(immutable('array_fill', [ANY_ELEMENT, INTEGER_ARRAY, INTEGER_ARRAY], ANY_ARRAY, fill), EMPTY_ARRAY),
    ...withDefaults(stable('array_to_string', [ANY_ARRAY, TEXT, TEXT], TEXT, join), null),
    ...withDefaults(
      immutable(
        'string_to_array',
        [TEXT, TEXT, TEXT],
        arrayOf(TEXT),
        (text: string | null, delimiter: string | null, forNull: string | null) =>
          text === null ? null : listOf(split(text, delimiter, forNull)),
      ),
      null,
    ),
  ].map(nonStrict),
  ...withDefaults(setReturning('string_to_table', [TEXT, TEXT, TEXT], TEXT, split), null),
];
