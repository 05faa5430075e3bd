/** What arrays and records share: parts that may be NULL, which sorts last and equals itself. */
import { DatabaseError } from '../../storage/database-error.js';
import type { TypeDefinition } from './definition.js';
import { sendInt32 } from './integer.js';
import type { CellReader, CellWriter } from './ordered-bytes.js';
import type { Value } from './value.js';

/** The byte before each part of a key. */
export const END = 0;
const PRESENT = 1;
const ABSENT = 2;

/** The definition has an order. */
export function compareParts(definition: TypeDefinition, a: Value, b: Value): number {
  return a === null || b === null ? Number(a === null) - Number(b === null) : definition.compare!(a, b);
}

export function partKey(definition: TypeDefinition, value: Value): string {
  if (value === null) return 'N';
  const key = `${definition.key!(value)}`;
  return `${key.length}:${key}`;
}

export function writePart(definition: TypeDefinition, value: Value, writer: CellWriter): void {
  writer.byte(value === null ? ABSENT : PRESENT);
  if (value !== null) definition.packing.write(value, writer);
}

/** Undefined at `END`. */
export function readPart(definition: TypeDefinition, reader: CellReader): Value | undefined {
  const marker = reader.byte();
  return marker === END ? undefined : marker === ABSENT ? null : definition.packing.read(reader);
}

export function sendPart(definition: TypeDefinition, value: Value): Uint8Array[] {
  if (value === null) return [sendInt32(-1)];
  const bytes = definition.send(value);
  return [sendInt32(bytes.length), bytes];
}

/** Reads the binary form, which comes from a client and may be cut short. */
export class PartReceiver {
  private position = 0;

  constructor(private readonly bytes: Buffer) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  int32(): number {
    return this.take(4).readInt32BE();
  }

  part(definition: TypeDefinition): Value {
    const length = this.int32();
    return length === -1 ? null : definition.receive(this.take(length));
  }

  private take(length: number): Buffer {
    if (length < 0 || length > this.remaining) throw new DatabaseError('22P03', 'insufficient data left in message');
    return this.bytes.subarray(this.position, (this.position += length));
  }
}
