import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { MessageBuffer } from '../../sql/execute/data-rows.js';
import type { Peer } from '../../sql/session/front-end.js';
import { encryptionOf } from '../auth/encryption-of.js';
import { MessageReader } from './message-reader.js';
import { writeCopy } from './write-buffers.js';

/** Replies are written once this much has gathered, even in the middle of a request. */
export const FLUSH_BYTES = 64 * 1024;
/** While a request is in progress, no more than about this much of the input after it is read. */
const READ_AHEAD_BYTES = 1024 * 1024;
/** After so many messages or statements in a row, other clients get a turn. */
const STEPS_PER_TURN = 64;
/** How long a client gets to read the last words, before its socket is closed under it. */
const LINGER_MILLISECONDS = 1000;

/** A client's socket with a buffer in each direction, and the back-pressure that keeps both bounded. */
export class Transport {
  readonly input = new MessageReader();
  readonly output = new MessageBuffer();
  private paused = false;
  private flushPlanned = false;
  private steps = 0;
  /** Set while a COPY waits for its data. */
  private inputArrived: (() => void) | undefined;

  constructor(private socket: Socket) {}

  /** Sends what is in the output as it is, and goes on through the socket that `wrap` makes of the present one. */
  encrypt(wrap: (plain: Socket) => Socket): Socket {
    this.flush();
    return (this.socket = wrap(this.socket));
  }

  get peer(): Peer | undefined {
    const { remoteAddress: address, remotePort: port = 0, localAddress, localPort = 0 } = this.socket;
    const tls = encryptionOf(this.socket);
    return address && localAddress
      ? { address: address.split('%')[0], port, localAddress: localAddress.split('%')[0], localPort, tls }
      : undefined;
  }

  /** The bytes that the client has been sent but has not taken yet. */
  get unsent(): number {
    return this.socket.writableLength;
  }

  /** `busy`: a request is in progress, so the chunk will not be read at once. */
  receive(chunk: Buffer, busy: boolean): void {
    this.input.push(chunk);
    if (!busy) {
      this.steps = 0;
    } else if (this.inputArrived !== undefined) {
      this.inputArrived();
    } else if (this.input.buffered > READ_AHEAD_BYTES) {
      this.paused = true;
      this.socket.pause();
    }
  }

  /** Says that the buffered input holds no whole message. */
  wantInput(): void {
    if (!this.paused) return;
    this.paused = false;
    this.socket.resume();
  }

  moreInput(signal: AbortSignal): Promise<void> {
    this.wantInput();
    return unlessAborted(signal, (done) => {
      this.inputArrived = done;
      return () => (this.inputArrived = undefined);
    });
  }

  /** Ends a wait in `moreInput`. */
  wakeReader(): void {
    this.inputArrived?.();
  }

  flush(): void {
    if (this.output.length === 0) return;
    const bytes = this.output.take();
    if (this.socket.writable) this.socket.write(bytes);
  }

  /** Flushes when the current work is over, so that many notifications make one write. */
  flushSoon(): void {
    if (this.flushPlanned) return;
    this.flushPlanned = true;
    process.nextTick(() => {
      this.flushPlanned = false;
      this.flush();
    });
  }

  /** Sends whole messages after those in the output. */
  send(messages: Uint8Array): void {
    if (messages.length < FLUSH_BYTES) return this.output.append(messages);
    this.flush();
    if (this.socket.writable) writeCopy(this.socket, messages);
  }

  /** Called between steps of work. A promise means that the client must catch up, or that others have their turn. */
  pace(signal: AbortSignal): Promise<void> | undefined {
    if (++this.steps < STEPS_PER_TURN && this.output.length < FLUSH_BYTES) return undefined;
    return this.yieldTurn(signal);
  }

  /** Whether the client is behind with reading, so that its next request must wait. */
  get congested(): boolean {
    return this.socket.writableNeedDrain;
  }

  async yieldTurn(signal: AbortSignal): Promise<void> {
    this.steps = 0;
    if (this.output.length >= FLUSH_BYTES) this.flush();
    // A write that the kernel takes at once drains without a turn of the event loop, so that turn comes first.
    await nextTurn();
    if (!this.congested) return;
    await unlessAborted(signal, (done) => {
      this.socket.on('drain', done);
      return () => this.socket.off('drain', done);
    });
  }

  close(): void {
    const { socket } = this;
    this.flush();
    if (socket.destroyed) return;
    // Closing with unread input would reset the connection, and the client could lose the error that explains it.
    socket.resume();
    socket.end();
    const timer = setTimeout(() => socket.destroy(), LINGER_MILLISECONDS);
    socket.once('close', () => clearTimeout(timer));
  }
}

/** `subscribe` arranges for `done` to be called, and returns the function that takes that back. */
function unlessAborted(signal: AbortSignal, subscribe: (done: () => void) => () => unknown): Promise<void> {
  if (signal.aborted) return Promise.reject(signal.reason);
  return new Promise((resolve, reject) => {
    const settle = (): void => {
      unsubscribe();
      signal.removeEventListener('abort', settle);
      if (signal.aborted) reject(signal.reason);
      else resolve();
    };
    const unsubscribe = subscribe(settle);
    signal.addEventListener('abort', settle);
  });
}
