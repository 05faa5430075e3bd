import type { Address } from './region.js';

export declare function bytesAt(address: Address, length: number): Uint8Array;
export declare function int32sAt(address: Address, length: number): Int32Array;
export declare function float64sAt(address: Address, length: number): Float64Array;
