import type { Encoding } from '../../sql/types/encodings.js';
import { receiveText } from '../../sql/types/text.js';
import { DatabaseError } from '../../storage/database-error.js';
import { claimMemory } from '../../storage/memory/budget.js';

/** The client has broken the protocol, so nothing more that it sends can be understood. */
export class ProtocolViolation extends DatabaseError {
  constructor(message: string) {
    super('08P01', message);
  }
}

/** The first byte of each message that a client sends. */
export const Frontend = {
  bind: 0x42,
  close: 0x43,
  describe: 0x44,
  execute: 0x45,
  functionCall: 0x46,
  flush: 0x48,
  parse: 0x50,
  query: 0x51,
  sync: 0x53,
  terminate: 0x58,
  copyDone: 0x63,
  copyData: 0x64,
  copyFail: 0x66,
  password: 0x70,
} as const;

const SMALL_MESSAGE_BYTES = 10_000;
const LARGE_MESSAGE_BYTES = 256 * 1024 * 1024;
const CLAIMED_FROM_BYTES = 32 * 1024;
const LARGE_TYPES: readonly number[] = [
  Frontend.bind,
  Frontend.functionCall,
  Frontend.parse,
  Frontend.query,
  Frontend.copyData,
];
/** By type; 0 for a byte that starts no message. */
const SIZE_LIMITS = new Int32Array(256);
for (const type of Object.values(Frontend)) {
  SIZE_LIMITS[type] = LARGE_TYPES.includes(type) ? LARGE_MESSAGE_BYTES : SMALL_MESSAGE_BYTES;
}

const NO_BYTES: Buffer = Buffer.alloc(0);
const TERMINATE = Buffer.from([Frontend.terminate, 0, 0, 0, 4]);

/**
 * Cuts a client's bytes into messages, and reads the fields of the current one in place.
 *
 *   type (1 byte) | length (4 bytes, counting itself) | fields        a start-up packet has no type
 */
export class MessageReader {
  type = 0;
  /** Of the strings in messages, unless that is UTF-8. */
  encoding: Encoding | undefined;
  private bytes = NO_BYTES;
  /** The unread fields of the current message are `bytes[at .. end)`; the next message starts at `end`. */
  private at = 0;
  private end = 0;
  /** Chunks that came after `bytes`. They are joined only once a whole message is there. */
  private readonly later: Buffer[] = [];
  private laterBytes = 0;
  /** Why the current message, or the one that is arriving, has been dropped. Reading a field of it throws this. */
  private refusal: unknown;
  /** How much of that message has yet to arrive. */
  private dropping = 0;

  /** The number of bytes after the current message. */
  get buffered(): number {
    return this.bytes.length - this.end + this.laterBytes;
  }

  /** Whether the last thing that arrived, and is still unread, is a goodbye. */
  get endsWithTerminate(): boolean {
    const last = this.later.at(-1) ?? this.bytes.subarray(this.end);
    return TERMINATE.equals(last.subarray(-TERMINATE.length));
  }

  /** The chunk is only lent, until `giveBack`. The current message is over. */
  push(chunk: Buffer): void {
    if (this.end === this.bytes.length && this.laterBytes === 0) {
      this.bytes = chunk;
      this.at = this.end = 0;
    } else {
      this.later.push(Buffer.from(chunk));
      this.laterBytes += chunk.length;
    }
  }

  /** Copies what is still unread of a chunk, which is usually nothing. */
  giveBack(chunk: Buffer): void {
    const allRead = this.end === this.bytes.length;
    if (!allRead && this.bytes !== chunk) return;
    this.bytes = allRead ? NO_BYTES : Buffer.from(chunk.subarray(this.end));
    this.at = this.end = 0;
  }

  /** As `next`, for a client that has yet to prove who it is, and may send nothing else. */
  nextPassword(): boolean {
    if (!this.gather(1)) return false;
    const type = this.bytes[this.end];
    if (type === Frontend.password || type === Frontend.terminate) return this.next();
    throw new ProtocolViolation(`expected SASL response, got message type ${type}`);
  }

  /** Moves to the next message, if all of it has arrived. */
  next(): boolean {
    if (this.dropping > 0) return this.drop();
    this.refusal = undefined;
    if (!this.gather(5)) return false;
    const type = this.bytes[this.end];
    const length = this.bytes.readInt32BE(this.end + 1);
    const limit = SIZE_LIMITS[type];
    if (limit === 0) throw new ProtocolViolation(`invalid frontend message type ${type}`);
    if (length < 4) throw new ProtocolViolation('invalid message length');
    if (length > limit) throw new ProtocolViolation(`a message of ${length} bytes exceeds the limit of ${limit}`);
    this.type = type;
    if (length > CLAIMED_FROM_BYTES && !this.claim(1 + length)) return this.drop();
    if (!this.gather(1 + length)) return false;
    this.at = this.end + 5;
    this.end += 1 + length;
    return true;
  }

  nextStartupPacket(): boolean {
    if (!this.gather(4)) return false;
    const length = this.bytes.readInt32BE(this.end);
    if (length < 8 || length > SMALL_MESSAGE_BYTES) throw new ProtocolViolation('invalid length of startup packet');
    if (!this.gather(length)) return false;
    this.at = this.end + 4;
    this.end += length;
    return true;
  }

  byte(): number {
    return this.bytes[this.advance(1)];
  }

  /** Unsigned, as counts are. */
  int16(): number {
    const at = this.advance(2);
    return (this.bytes[at] << 8) | this.bytes[at + 1];
  }

  int32(): number {
    return this.bytes.readInt32BE(this.advance(4));
  }

  /** Text up to a zero byte. */
  string(): string {
    const { bytes, at } = this;
    let stop = at;
    const near = Math.min(this.end, at + 128);
    while (stop < near && bytes[stop] !== 0) stop++;
    if (stop === near) stop = bytes.indexOf(0, stop);
    if (stop < 0 || stop >= this.end) throw this.refusal ?? new ProtocolViolation('invalid string in message');
    this.at = stop + 1;
    return this.encoding ? this.encoding.decode(bytes.subarray(at, stop)) : decode(bytes, at, stop);
  }

  text(length: number): string {
    if (this.encoding) return this.encoding.decode(this.slice(length));
    const at = this.advance(length);
    const text = decode(this.bytes, at, at + length);
    return text.includes('\0') ? receiveText(this.bytes.subarray(at, at + length)) : text;
  }

  /** Shares memory with the input. */
  slice(length: number): Buffer {
    const at = this.advance(length);
    return this.bytes.subarray(at, at + length);
  }

  rest(): Buffer {
    if (this.refusal) throw this.refusal;
    return this.slice(this.end - this.at);
  }

  /** Checks that no field is left. */
  finish(): void {
    if (this.at !== this.end) throw new ProtocolViolation('invalid message format');
  }

  private advance(length: number): number {
    const at = this.at;
    if (length < 0 || length > this.end - at)
      throw this.refusal ?? new ProtocolViolation('insufficient data left in message');
    this.at = at + length;
    return at;
  }

  /** Due with each chunk of a long message, which is going to be joined and then decoded. */
  private claim(length: number): boolean {
    const arrived = Math.min(this.buffered, length);
    try {
      claimMemory(3 * length - arrived, arrived);
      return true;
    } catch (error) {
      this.refusal = error;
      this.dropping = length;
      return false;
    }
  }

  /** Returns whether all of the refused message has passed. It is then the current one, without any field. */
  private drop(): boolean {
    for (;;) {
      const count = Math.min(this.dropping, this.bytes.length - this.end);
      this.at = this.end += count;
      this.dropping -= count;
      if (this.dropping === 0 || this.later.length === 0) return this.dropping === 0;
      this.bytes = this.later.shift()!;
      this.laterBytes -= this.bytes.length;
      this.end = 0;
    }
  }

  /** Makes `count` bytes after the current message contiguous, if there are that many. */
  private gather(count: number): boolean {
    const here = this.bytes.length - this.end;
    if (here >= count) return true;
    if (here + this.laterBytes < count) return false;
    this.bytes = Buffer.concat([this.bytes.subarray(this.end), ...this.later.splice(0)]);
    this.at = this.end = this.laterBytes = 0;
    return true;
  }
}

/** Up to this length, a loop makes a string faster than a call into the runtime does. */
const SHORT_TEXT = 10;

function decode(bytes: Buffer, start: number, end: number): string {
  if (end - start <= SHORT_TEXT) {
    let ascii = '';
    let at = start;
    for (; at < end && bytes[at] < 0x80; at++) ascii += String.fromCharCode(bytes[at]);
    if (at === end) return ascii;
  }
  const text = bytes.toString(undefined, start, end);
  // Decoding puts this character in place of every fault, and only then is the slower, strict reading needed.
  return text.includes('\ufffd') ? receiveText(bytes.subarray(start, end)) : text;
}
