/**
 * Passes results between threads. What is shared is small plain data, with the arrays left in shared memory, and
 * opens in any thread to the same structure.
 */
import { deserialize, serialize } from 'node:v8';
import { claimMemory } from '../../../storage/memory/budget.js';
import { sizeOf } from '../../types/value-size.js';
import type { Value } from '../../types/value.js';
import { nestedDictionary, type NestedRows } from '../vectors/nested-rows.js';
import { codedVector, listDictionary, numberVector, type CodeDictionary, type Vector } from '../vectors/vector.js';
import type { Execution } from './execution.js';
import { openArray, type Scratch, type SharedArray } from './scratch.js';

export type Shared<T> = { readonly opensTo?: T };
/** Any value, serialized into shared memory, so that only the threads that need it pay for reading it. */
export type Packed<T> = SharedArray & { readonly unpacksTo?: T };

const UNPACKED_BYTES_PER_BYTE = 4;

export function pack<T>(value: T, scratch: Scratch): Packed<T> {
  claimMemory(2 * sizeOf(value), undefined, scratch.sharedBytes);
  return scratch.share(serialize(value));
}

export function unpack<T>(packed: Packed<T>): T {
  claimMemory(UNPACKED_BYTES_PER_BYTE * packed.length);
  // Deserialized byte strings are views of their input, which must outlive the query's memory.
  return deserialize(openArray(packed).slice()) as T;
}

type Fields = Record<string, unknown>;

function mapFields(value: object, map: (field: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map(map);
  const mapped: Fields = {};
  for (const name in value) mapped[name] = map((value as Fields)[name]);
  return mapped;
}

/** For arrays and plain objects of typed arrays, vectors and numbers. */
export function share<T>(root: T, scratch: Scratch): Shared<T> {
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return scratch.share(value as Uint8Array);
    const vector = value as Vector;
    if (vector.kind === 'constant') return vector;
    if (vector.kind === 'boxed') return { kind: 'boxed', packed: pack(vector.values, scratch) };
    if (vector.kind !== 'coded') return mapFields(value, visit);
    const { origin, nested, size } = vector.dictionary;
    if (nested) return { kind: 'nested', codes: visit(vector.codes), nested: visit(nested), size };
    const list = origin ? undefined : Array.from({ length: size }, (_value, code) => vector.dictionary.valueAt(code));
    return {
      kind: 'coded',
      codes: visit(vector.codes),
      nulls: visit(vector.nulls),
      origin,
      list: list && pack(list, scratch),
    };
  };
  return visit(root) as Shared<T>;
}

export function open<T>(root: Shared<T>, execution: Execution): T {
  const visit = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const fields = value as Fields;
    if ('elementBytes' in fields) return openArray(value as SharedArray);
    if (fields.kind === 'constant') return value;
    if (fields.kind === 'boxed') {
      let values: Value[] | undefined;
      return {
        kind: 'boxed',
        get values() {
          return (values ??= unpack(fields.packed as Packed<Value[]>));
        },
      };
    }
    if (fields.kind === 'nested') {
      const dictionary = nestedDictionary(visit(fields.nested) as NestedRows, fields.size as number);
      return codedVector(visit(fields.codes) as Int32Array, undefined, dictionary);
    }
    if (fields.kind === 'coded') {
      const origin = fields.origin as CodeDictionary['origin'];
      const dictionary = origin ? execution.column(origin) : listDictionary(unpack(fields.list as Packed<Value[]>));
      return codedVector(visit(fields.codes) as Int32Array, visit(fields.nulls) as Uint8Array | undefined, dictionary);
    }
    const opened = mapFields(value, visit) as Vector;
    if (opened.kind !== 'number') return opened;
    return numberVector(opened.form, opened.values, opened.nulls, opened.min, opened.max, opened.scale, opened.shown);
  };
  return visit(root) as T;
}
