import { arenaBuffer } from './arenas.js';
import { ARENA_SPAN, type Address, type Region } from './region.js';

export function arenaOf(address: Address): number {
  return (address / ARENA_SPAN) | 0;
}

/** The place within its arena, as a kernel addresses it. */
export function offsetOf(address: Address): number {
  return address >>> 0;
}

function bufferAt(address: Address, bytes: number): ArrayBufferLike {
  return arenaBuffer(arenaOf(address), offsetOf(address) + bytes);
}

export function bytesAt(address: Address, length: number): Uint8Array {
  return new Uint8Array(bufferAt(address, length), offsetOf(address), length);
}

export function int32sAt(address: Address, length: number): Int32Array {
  return new Int32Array(bufferAt(address, 4 * length), offsetOf(address), length);
}

export function float64sAt(address: Address, length: number): Float64Array {
  return new Float64Array(bufferAt(address, 8 * length), offsetOf(address), length);
}

/** A new array with arbitrary content. */
export function newInt32s(region: Region, length: number): Int32Array {
  return int32sAt(region.allocate(4 * length), length);
}

/** A new array with arbitrary content. */
export function newFloat64s(region: Region, length: number): Float64Array {
  return float64sAt(region.allocate(8 * length), length);
}

export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
