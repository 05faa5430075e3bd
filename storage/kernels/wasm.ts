/** Just enough of WebAssembly's binary format to write the kernels as nested expressions. */

/** Instructions in order. An expression leaves its value on the stack. */
export type Code = readonly (number | Code)[];

const VALUE_TYPES = { i32: 0x7f, v128: 0x7b };
type ValueType = keyof typeof VALUE_TYPES;

function unsigned(value: number): Code {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? [value & 0x7f] : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

function flatten(code: Code, bytes: number[] = []): number[] {
  for (const part of code) {
    if (typeof part === 'number') bytes.push(part);
    else flatten(part, bytes);
  }
  return bytes;
}

function sized(code: Code): Code {
  const bytes = flatten(code);
  return [unsigned(bytes.length), bytes];
}

const list = (items: Code): Code => [unsigned(items.length), items];
const name = (text: string): Code => sized([...Buffer.from(text)]);
const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];
const ANY_ALIGNMENT = 0;

const operator =
  (opcode: number | Code) =>
  (...operands: Code[]): Code => [operands, opcode];
const load =
  (opcode: number | Code) =>
  (address: Code, offset = 0): Code => [address, opcode, ANY_ALIGNMENT, unsigned(offset)];
const store =
  (opcode: number | Code) =>
  (address: Code, offset: number, value: Code): Code => [address, value, opcode, ANY_ALIGNMENT, unsigned(offset)];

export const i32 = {
  constant: (value: number): Code => [0x41, signed(value)],
  load: load(0x28),
  loadByte: load(0x2d),
  store: store(0x36),
  notEqual: operator(0x47),
  lessSigned: operator(0x48),
  atMostUnsigned: operator(0x4d),
  countBits: operator(0x69),
  add: operator(0x6a),
  subtract: operator(0x6b),
  multiply: operator(0x6c),
  and: operator(0x71),
  or: operator(0x72),
  shiftLeft: operator(0x74),
  shiftRight: operator(0x76),
};

export const f64 = { load: load(0x2b), store: store(0x39), add: operator(0xa0) };

export const v128 = {
  constant: (bytes: readonly number[]): Code => [simd(0x0c), bytes],
  load: load(simd(0x00)),
  /** Eight bytes, into both halves. */
  loadTwice: load(simd(0x0a)),
  /** Eight bytes, into the low half. */
  loadLow: load(simd(0x5d)),
  store: store(simd(0x0b)),
  and: operator(simd(0x4e)),
  or: operator(simd(0x50)),
  xor: operator(simd(0x51)),
  anyTrue: operator(simd(0x53)),
};

export const i8x16 = {
  /** Looks each byte of the second operand up in the first; beyond 15 it finds 0. */
  swizzle: operator(simd(0x0e)),
  splat: operator(simd(0x0f)),
  equal: operator(simd(0x23)),
  bitmask: operator(simd(0x64)),
  narrowSigned: operator(simd(0x65)),
  narrowUnsigned: operator(simd(0x66)),
  shiftRight: operator(simd(0x6d)),
  subtract: operator(simd(0x71)),
};

export const i16x8 = { narrowSigned: operator(simd(0x85)) };

export const i32x4 = {
  splat: operator(simd(0x11)),
  greaterSigned: operator(simd(0x3b)),
  shiftLeft: operator(simd(0xab)),
  shiftRight: operator(simd(0xad)),
  add: operator(simd(0xae)),
  multiply: operator(simd(0xb5)),
  /** Picks four of the operands' eight words. */
  shuffle: (low: Code, high: Code, words: readonly number[]): Code => [
    low,
    high,
    simd(0x0d),
    words.map((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)),
  ],
};

export const f64x2 = {
  add: operator(simd(0xf0)),
  subtract: operator(simd(0xf1)),
  multiply: operator(simd(0xf2)),
  /** From the two low signed words. */
  fromWords: operator(simd(0xfe)),
};

const [LOOP, IF, END, BRANCH_IF, NO_RESULT] = [0x03, 0x04, 0x0b, 0x0d, 0x40];

export function when(condition: Code, body: Code): Code {
  return [condition, IF, NO_RESULT, body, END];
}

export function doWhile(body: Code, condition: Code): Code {
  return [LOOP, NO_RESULT, body, condition, BRANCH_IF, 0, END];
}

/** A parameter or a local variable, which starts as zero. */
export class Variable {
  readonly get: Code;

  constructor(private readonly index: number) {
    this.get = [0x20, unsigned(index)];
  }

  set(value: Code): Code {
    return [value, 0x21, unsigned(this.index)];
  }

  increase(amount: number): Code {
    return this.set(i32.add(this.get, i32.constant(amount)));
  }
}

export type DeclareLocal = (type: ValueType) => Variable;

/** Writes a function's body, which ends with its result. The parameters and the result are all i32. */
export type FunctionWriter = (local: DeclareLocal, ...parameters: Variable[]) => Code;

function encodeFunction(write: FunctionWriter): { type: Code; body: Code } {
  const parameters = Array.from({ length: write.length - 1 }, (_, index) => new Variable(index));
  const locals: Code[] = [];
  const local: DeclareLocal = (type) => new Variable(parameters.length + locals.push([1, VALUE_TYPES[type]]) - 1);
  const code = write(local, ...parameters);
  return {
    type: [0x60, list(parameters.map(() => VALUE_TYPES.i32)), list([VALUE_TYPES.i32])],
    body: sized([list(locals), code, END]),
  };
}

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const memoryOfAnySize = (shared: boolean): Code => [0x02, shared ? 0x03 : 0x01, unsigned(0), unsigned(65536)];
const FUNCTION_EXPORT = 0x00;

/** Compiles the functions to work in `memory`, and returns them under the same names. */
export function instantiate<Exports>(
  writers: Record<keyof Exports, FunctionWriter>,
  memory: WebAssembly.Memory,
): Exports {
  const functions = Object.values<FunctionWriter>(writers).map(encodeFunction);
  const section = (id: number, items: Code): Code => [id, sized(list(items))];
  const types = functions.map(({ type }) => type);
  const typeIndices = functions.map((_, index) => index);
  const exports = Object.keys(writers).map((key, index) => [name(key), FUNCTION_EXPORT, index]);
  const bodies = functions.map(({ body }) => body);
  const binary = flatten([
    MAGIC_AND_VERSION,
    section(SECTIONS.types, types),
    section(SECTIONS.imports, [
      [name('arena'), name('memory'), memoryOfAnySize(memory.buffer instanceof SharedArrayBuffer)],
    ]),
    section(SECTIONS.functions, typeIndices),
    section(SECTIONS.exports, exports),
    section(SECTIONS.code, bodies),
  ]);
  const module = new WebAssembly.Module(Uint8Array.from(binary));
  return { ...new WebAssembly.Instance(module, { arena: { memory } }).exports } as Exports;
}
