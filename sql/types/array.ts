import { DatabaseError } from '../../storage/database-error.js';
import { EMPTY_ARRAY, formatArray, formatBounds, MAX_DIMENSIONS, parseArray, tooManyDimensions } from './array-text.js';
import { compareParts, END, partKey, PartReceiver, readPart, sendPart, writePart } from './composite.js';
import { defineType, type Packing, type TypeDefinition } from './definition.js';
import { invalidBinary } from './errors.js';
import { INT32_MAX, sendInt32 } from './integer.js';
import type { SqlType } from './sql-type.js';
import type { SqlArray, Value } from './value.js';

/** A one-dimensional array. */
export function listOf(elements: readonly Value[], lower = 1): SqlArray {
  return elements.length === 0 ? EMPTY_ARRAY : { elements, dimensions: [{ lower, length: elements.length }] };
}

export function mapElements(array: SqlArray, convert: (element: Value) => Value): SqlArray {
  return {
    elements: array.elements.map((element) => (element === null ? null : convert(element))),
    dimensions: array.dimensions,
  };
}

/** What orders arrays whose elements are equal. */
function shapeOf({ dimensions }: SqlArray): number[] {
  return [dimensions.length, ...dimensions.map(({ length }) => length), ...dimensions.map(({ lower }) => lower)];
}

function compareArrays(element: TypeDefinition, a: SqlArray, b: SqlArray): number {
  for (let i = 0; i < a.elements.length && i < b.elements.length; i++) {
    const order = compareParts(element, a.elements[i], b.elements[i]);
    if (order !== 0) return order;
  }
  if (a.elements.length !== b.elements.length) return a.elements.length - b.elements.length;
  const other = shapeOf(b);
  return shapeOf(a).reduce((order, size, i) => order || size - other[i], 0);
}

function packingOf(element: TypeDefinition): Packing<SqlArray> {
  return {
    exact: element.packing.exact,
    write(array, writer) {
      for (const value of array.elements) writePart(element, value, writer);
      writer.byte(END);
      for (const size of shapeOf(array)) writer.int32(size);
    },
    read(reader) {
      const elements: Value[] = [];
      for (let value; (value = readPart(element, reader)) !== undefined;) elements.push(value);
      const lengths = Array.from({ length: reader.int32() }, () => reader.int32());
      return { elements, dimensions: lengths.map((length) => ({ lower: reader.int32(), length })) };
    },
  };
}

function send(element: TypeDefinition, { elements, dimensions }: SqlArray): Buffer {
  const header = [
    dimensions.length,
    Number(elements.includes(null)),
    element.oid,
    ...dimensions.flatMap(({ lower, length }) => [length, lower]),
  ];
  return Buffer.concat([...header.map(sendInt32), ...elements.flatMap((value) => sendPart(element, value))]);
}

function receive(element: TypeDefinition, bytes: Buffer): SqlArray {
  const receiver = new PartReceiver(bytes);
  const rank = receiver.int32();
  if (rank < 0) throw invalidBinary(`invalid number of dimensions: ${rank}`);
  if (rank > MAX_DIMENSIONS) throw tooManyDimensions(rank);
  if (receiver.int32() >>> 0 > 1) throw invalidBinary('invalid array flags');
  const oid = receiver.int32();
  if (oid !== element.oid) {
    throw new DatabaseError('42804', `binary data has array element type ${oid} instead of expected ${element.oid}`);
  }
  const dimensions = Array.from({ length: rank }, () => ({ length: receiver.int32(), lower: receiver.int32() }));
  if (dimensions.some(({ lower, length }) => length < 0 || lower + length > INT32_MAX))
    throw invalidBinary('invalid array bounds');
  const count = dimensions.reduce((product, { length }) => product * length, Math.sign(rank));
  const elements: Value[] = [];
  while (elements.length < count) elements.push(receiver.part(element));
  if (receiver.remaining > 0) throw invalidBinary();
  return count === 0 ? EMPTY_ARRAY : { elements, dimensions };
}

/** The array type of a type that has one. */
export function arrayDefinition(type: SqlType, element: TypeDefinition): TypeDefinition {
  const rules = element.modifiers;
  return defineType<SqlArray>({
    oid: element.arrayOid!,
    name: `_${element.name}`,
    displayName: `${element.displayName ?? element.name}[]`,
    category: 'A',
    preferred: false,
    length: -1,
    element: type,
    modifiers: rules && {
      encode: rules.encode,
      format: (modifier) => `${rules.format(modifier)}[]`,
      apply: (array, modifier, explicit) => mapElements(array, (value) => rules.apply(value, modifier, explicit)),
    },
    packing: packingOf(element),
    parse: (text, environment) => parseArray(text, (item) => element.parse(item, environment)),
    format: (array, environment) => formatArray(array, (value) => element.format(value, environment)),
    receive: (bytes) => receive(element, bytes),
    send: (array) => send(element, array),
    compare: element.compare && ((a, b) => compareArrays(element, a, b)),
    key:
      element.key && ((array) => formatBounds(array) + array.elements.map((value) => partKey(element, value)).join('')),
  });
}
