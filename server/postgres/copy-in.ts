import { DatabaseError } from '../../storage/database-error.js';
import { Frontend, ProtocolViolation } from './message-reader.js';
import type { Transport } from './transport.js';

const CHUNK_BYTES = 256 * 1024;

/** The data of one COPY FROM STDIN. While it lasts, it reads the client's messages in the connection's place. */
export class CopyIn implements AsyncIterable<Buffer> {
  private ended = false;

  constructor(
    private readonly transport: Transport,
    private readonly signal: AbortSignal,
  ) {}

  /** Clients often send a message for each row, so all that have arrived are joined into one chunk. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    while (!this.ended) {
      this.signal.throwIfAborted();
      const pieces = this.readArrived();
      if (pieces.length > 0) yield Buffer.concat(pieces);
      else if (!this.ended) await this.transport.moreInput(this.signal);
    }
  }

  /** The statement is over. A read that it has left waiting must not take the messages that follow. */
  stop(): void {
    this.ended = true;
    this.transport.wakeReader();
  }

  private readArrived(): Buffer[] {
    const { input } = this.transport;
    const pieces: Buffer[] = [];
    for (let bytes = 0; bytes < CHUNK_BYTES && !this.ended && input.next();) {
      switch (input.type) {
        case Frontend.copyData:
          bytes += pieces[pieces.push(input.rest()) - 1].length;
          break;
        case Frontend.copyDone:
          this.ended = true;
          break;
        case Frontend.copyFail:
          throw new DatabaseError('57014', `COPY from stdin failed: ${input.string()}`);
        case Frontend.flush:
        case Frontend.sync:
          // Drivers send these after Execute, before they know that the statement is a COPY.
          break;
        default:
          throw new ProtocolViolation(`unexpected message type 0x${input.type.toString(16)} during COPY from stdin`);
      }
    }
    return pieces;
  }
}
