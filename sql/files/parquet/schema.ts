/**
 * A file's columns. Parquet stores each leaf of a nested column on its own, with two levels beside every value: the
 * definition level says how many of the optional and repeated nodes above it are there, and the repetition level at
 * which list it starts a new item.
 *
 *   optional group tags (LIST)            NULL    []    [NULL,  'a']
 *     repeated group list     definition   0      1       2      3
 *       optional binary item  repetition   0      0       0      1
 */
import { ConvertedTypes, FieldRepetitionTypes, ParquetTypes } from 'hyparquet/src/constants.js';
import { DatabaseError, unsupported } from '../../../storage/database-error.js';
import { arrayOf } from '../../types/registry.js';
import { JSONB, type SqlType } from '../../types/sql-type.js';
import { truncateName } from '../../types/text.js';
import type { FileColumn, FileDescription } from '../file-format.js';
import type { OpenFile } from '../open-file.js';
import { leafTypeOf, type LeafType } from './leaf-type.js';
import { asStructs, cursorOver, decoding, readInt64, readList, Struct } from './thrift.js';

const MAGIC = 'PAR1';
const LONGEST_FOOTER = 256 << 20;
const DEEPEST_NESTING = 100;
/** How the footer's first fields start in Thrift's compact form: an i32, a list and an i64, each next in number. */
const [VERSION_FIELD, SCHEMA_FIELD, ROWS_FIELD] = [0x15, 0x19, 0x16];

/** A value is NULL unless its leaves reach `definition`. */
export type Shape = { readonly definition: number; readonly leaves: readonly Leaf[] } & (
  | { readonly kind: 'leaf' }
  | { readonly kind: 'struct'; readonly fields: readonly { readonly name: string; readonly shape: Shape }[] }
  /** It is empty unless its leaves reach the next definition level. A map's item is a struct of key and value. */
  | { readonly kind: 'list' | 'map'; readonly repetition: number; readonly item: Shape }
  | { readonly kind: 'variant' }
);

export interface Leaf extends LeafType {
  /** Its place in each row group. */
  readonly index: number;
  /** The highest levels. */
  readonly definition: number;
  readonly repetition: number;
}

export interface ParquetColumn extends FileColumn {
  readonly shape: Shape;
}

interface Node {
  readonly name: string;
  readonly element: Struct;
  readonly isRepeated: boolean;
  readonly definition: number;
  readonly repetition: number;
  readonly children: readonly Node[];
  readonly leaves: readonly Leaf[];
}

export function readFooter(file: OpenFile): Buffer {
  const { name, size } = file.version;
  const tail = file.read(Math.max(0, size - 8), 8);
  const magic = tail.toString('latin1', 4);
  if (magic === 'PARE') throw unsupported('an encrypted Parquet file');
  const starts = file.read(0, 4).toString('latin1') === MAGIC;
  if (starts && (magic !== MAGIC || size < 12)) throw new Error('it is cut short, or its footer is missing');
  if (!starts) throw new DatabaseError('22P04', `file "${name}" is not a Parquet file`, { context: undefined });
  const length = tail.readUInt32LE(0);
  if (length > Math.min(size - 12, LONGEST_FOOTER)) throw new Error('its footer has an impossible length');
  return file.read(size - 8 - length, length);
}

/** The schema and the number of rows. They come first, so the long list of row groups can be left to a worker. */
function readHead(footer: Buffer): { elements: Struct[]; rows: number } {
  const cursor = cursorOver(footer);
  const meets = (byte: number): boolean => footer[cursor.offset++] === byte;
  if (meets(VERSION_FIELD) && readInt64(cursor) >= 0 && meets(SCHEMA_FIELD)) {
    const elements = asStructs(readList(cursor));
    if (meets(ROWS_FIELD)) return { elements, rows: readInt64(cursor) };
  }
  const whole = Struct.read(cursorOver(footer));
  return { elements: whole.structs(2), rows: whole.size(3) };
}

export function describeParquet(file: OpenFile): FileDescription {
  return decoding(file, () => {
    const { elements, rows } = readHead(readFooter(file));
    return { columns: columnsOf(elements).map(({ name, type }) => ({ name, type })), rows: rows > 0 ? rows : 0 };
  });
}

export function columnsOf(elements: readonly Struct[]): ParquetColumn[] {
  let [next, leafCount] = [0, 0];
  const readNode = (above: { definition: number; repetition: number }, depth: number): Node => {
    const element = elements[next++];
    const nameBytes = element?.bytes(4);
    if (!nameBytes || depth > DEEPEST_NESTING) throw new Error('its schema is malformed');
    const occurs = depth === 0 ? 'REQUIRED' : FieldRepetitionTypes[element.number(3) ?? 0];
    const isRepeated = occurs === 'REPEATED';
    const levels = {
      definition: above.definition + Number(occurs !== 'REQUIRED'),
      repetition: above.repetition + Number(isRepeated),
    };
    const children: Node[] = [];
    while (children.length < (element.number(5) ?? 0)) children.push(readNode(levels, depth + 1));
    const physical = ParquetTypes[element.number(1) ?? -1];
    if (children.length === 0 && (depth === 0 || !physical)) throw new Error('its schema has an empty group');
    const leaves =
      children.length > 0
        ? children.flatMap((child) => child.leaves)
        : [{ ...leafTypeOf(element), ...levels, index: leafCount++ }];
    const name = Buffer.from(nameBytes).toString().replaceAll('\0', '');
    return { name, element, isRepeated, ...levels, children, leaves };
  };
  const root = readNode({ definition: 0, repetition: 0 }, 0);
  if (next !== elements.length) throw new Error('its schema is malformed');
  const taken = new Set<string>();
  return root.children.map((node, place) => {
    let name = truncateName(node.name) || `column${place + 1}`;
    for (let copy = 1; taken.has(name); copy++) name = `${node.name.slice(0, 14)}_${copy}`;
    taken.add(name);
    const shape = shapeOf(node);
    return { name, type: shape.kind === 'list' ? arrayOf(scalarTypeOf(shape.item)) : scalarTypeOf(shape), shape };
  });
}

/** Lists within lists may be ragged, which no array can be. */
function scalarTypeOf(shape: Shape): SqlType {
  return shape.kind === 'leaf' ? shape.leaves[0].type : JSONB;
}

function listOver(kind: 'list' | 'map', repeated: Node, item: Shape): Shape {
  return { kind, definition: repeated.definition - 1, repetition: repeated.repetition, leaves: repeated.leaves, item };
}

function shapeOf(node: Node): Shape {
  return node.isRepeated ? listOver('list', node, shapeOfOne(node)) : shapeOfOne(node);
}

/** Of one occurrence. The rules for lists also cover the forms that early writers used. */
function shapeOfOne(node: Node): Shape {
  const { element, children, definition, leaves } = node;
  if (children.length === 0) return { kind: 'leaf', definition, leaves };
  const [converted = '', logical] = [ConvertedTypes[element.number(6) ?? -1], element.struct(10)];
  if (logical?.struct(16)) return { kind: 'variant', definition, leaves };
  const [inner] = children;
  if (children.length > 1 || !inner.isRepeated) return structOf(node);
  const isMap = converted.startsWith('MAP') || logical?.struct(2) !== undefined;
  if (isMap && inner.children.length === 2) return listOver('map', inner, structOf(inner));
  if (!isMap && converted !== 'LIST' && !logical?.struct(3)) return structOf(node);
  const isWrapper =
    inner.children.length === 1 &&
    !inner.children[0].isRepeated &&
    inner.name !== 'array' &&
    inner.name !== `${node.name}_tuple`;
  return listOver('list', inner, isWrapper ? shapeOf(inner.children[0]) : shapeOfOne(inner));
}

function structOf({ children, definition, leaves }: Node): Shape {
  const fields = children.map((child) => ({ name: child.name, shape: shapeOf(child) }));
  return { kind: 'struct', definition, leaves, fields };
}
