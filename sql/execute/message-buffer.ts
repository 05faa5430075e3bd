import { claimMemory } from '../../storage/memory/budget.js';

const SLAB_BYTES = 16 * 1024;
const LARGEST_SLAB_BYTES = 512 * 1024;
/** Only results grow a buffer so far, so that an error can always be reported. */
const CLAIMED_FROM_BYTES = 4 * 2 ** 20;
/** Up to this length, a loop copies text faster than a call into the runtime does. */
const SHORT_TEXT = 48;
const NO_BYTES = Buffer.alloc(0);

/**
 * A growing buffer of protocol messages. Small replies are carved from one slab, one after the other, so that a
 * reply costs neither an allocation nor a copy. Offsets that callers hold count from the first byte not yet taken.
 */
export class MessageBuffer {
  private slab = NO_BYTES;
  private start = 0;
  private end = 0;
  /** Where the open message begins, counted from `start`. Equal to `length` between messages. */
  private complete = 0;
  private nextSlabBytes = SLAB_BYTES;

  get length(): number {
    return this.end - this.start;
  }

  /** The bytes so far, which the caller keeps or transfers to another thread. The buffer starts anew. */
  take(): Buffer {
    const taken = this.slab.subarray(this.start, this.end);
    this.nextSlabBytes = Math.min(SLAB_BYTES + taken.length * 2, LARGEST_SLAB_BYTES);
    if (this.slab.length > LARGEST_SLAB_BYTES) {
      this.slab = NO_BYTES;
      this.end = 0;
    }
    this.start = this.end;
    this.complete = 0;
    return taken;
  }

  /** Opens a message, whose length `finish` fills in. A message that an error left open is dropped. */
  begin(type: number): void {
    this.end = this.start + this.complete;
    this.reserve(5);
    this.slab[this.end] = type;
    this.end += 5;
  }

  finish(): void {
    const at = this.start + this.complete + 1;
    putInt32(this.slab, at, this.end - at);
    this.complete = this.end - this.start;
  }

  /** Appends whole messages, or bytes that stand outside any. */
  append(messages: Uint8Array): void {
    this.end = this.start + this.complete;
    this.bytes(messages);
    this.complete = this.end - this.start;
  }

  byte(value: number): void {
    this.reserve(1);
    this.slab[this.end++] = value;
  }

  int16(value: number): void {
    this.reserve(2);
    this.slab[this.end++] = value >> 8;
    this.slab[this.end++] = value;
  }

  int32(value: number): void {
    this.reserve(4);
    putInt32(this.slab, this.end, value);
    this.end += 4;
  }

  bytes(value: Uint8Array): void {
    this.reserve(value.length);
    this.slab.set(value, this.end);
    this.end += value.length;
  }

  /** Text with a zero byte after it. */
  string(value: string): void {
    this.text(value);
    this.byte(0);
  }

  /** Text with its length in bytes before it. */
  sizedText(value: string): void {
    this.reserve(4);
    this.end += 4;
    const size = this.text(value);
    putInt32(this.slab, this.end - size - 4, size);
  }

  /** An integer below 2^53, with its size before it. */
  sizedInteger(value: number): void {
    const magnitude = Math.abs(value);
    let digits = 1;
    for (let power = 10; power <= magnitude; power *= 10) digits++;
    const size = digits + (value < 0 ? 1 : 0);
    this.reserve(4 + size);
    const slab = this.slab;
    putInt32(slab, this.end, size);
    if (value < 0) slab[this.end + 4] = 0x2d;
    let at = (this.end += 4 + size);
    // Each half fits a word, whose division is quick.
    const low = magnitude < 1e9 ? magnitude : magnitude % 1e9;
    let rest = low | 0;
    for (let digit = 0; digit < digits; digit++) {
      if (digit === 9) rest = ((magnitude - low) / 1e9) | 0;
      const quotient = (rest / 10) | 0;
      slab[--at] = 0x30 + rest - quotient * 10;
      rest = quotient;
    }
  }

  private text(value: string): number {
    const length = value.length;
    this.reserve(length < SLAB_BYTES ? length * 3 : Buffer.byteLength(value));
    const { slab, end } = this;
    let size = 0;
    if (length <= SHORT_TEXT) {
      for (; size < length; size++) {
        const unit = value.charCodeAt(size);
        if (unit > 0x7f) break;
        slab[end + size] = unit;
      }
    }
    if (size < length) size = slab.write(value, end);
    this.end = end + size;
    return size;
  }

  private reserve(bytes: number): void {
    if (this.end + bytes > this.slab.length) this.grow(bytes);
  }

  private grow(bytes: number): void {
    const pending = this.length;
    const size = Math.max(this.nextSlabBytes, pending * 2 + bytes + 64);
    if (size > CLAIMED_FROM_BYTES) claimMemory(size);
    const slab = Buffer.allocUnsafeSlow(size);
    if (pending > 0) this.slab.copy(slab, 0, this.start, this.end);
    this.slab = slab;
    this.start = 0;
    this.end = pending;
  }
}

function putInt32(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >> 24;
  bytes[at + 1] = value >> 16;
  bytes[at + 2] = value >> 8;
  bytes[at + 3] = value;
}
