import type { Socket } from 'node:net';
import { Packr } from 'msgpackr';
import type { WebSocket } from 'ws';
import type { Column, Report, ServerMessage } from '../../client/protocol.js';
import type { ResultColumn } from '../../sql/bind/bound-statement.js';
import type { Peer } from '../../sql/session/front-end.js';
import { definitionOf } from '../../sql/types/registry.js';
import type { ErrorReport } from '../../storage/database-error.js';
import { encryptionOf } from '../auth/encryption-of.js';

const packr = new Packr({ useRecords: false, variableMapSize: true, skipValues: [undefined] } as object);
const CONGESTED_BYTES = 2 ** 20;
const GOODBYE_MILLISECONDS = 1000;

/** The sending side of a connection. The messages of one tick leave in one write. */
export class Output {
  readonly peer: Peer;
  /** Called when a congested socket has caught up. */
  onDrain: () => void = () => {};

  constructor(
    private readonly webSocket: WebSocket,
    private readonly socket: Socket,
  ) {
    const { remoteAddress = '', remotePort = 0, localAddress = '', localPort = 0 } = socket;
    this.peer = { address: remoteAddress, port: remotePort, localAddress, localPort, tls: encryptionOf(socket) };
    socket.on('drain', () => {
      if (webSocket.isPaused) webSocket.resume();
      this.onDrain();
    });
    // Pongs would pile up as replies do.
    webSocket.on('ping', () => this.isCongested && webSocket.pause());
  }

  get unsent(): number {
    return this.socket.writableLength;
  }

  get isCongested(): boolean {
    return this.unsent > CONGESTED_BYTES;
  }

  send(message: ServerMessage): void {
    const { socket, webSocket } = this;
    if (webSocket.readyState !== webSocket.OPEN) return;
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => socket.uncork());
    }
    webSocket.send(packr.pack(message));
    // A client that does not read is not heard either, so its requests cannot pile up replies.
    if (this.isCongested) webSocket.pause();
  }

  /** For a client whose input there is no room for, not even while it closes. */
  stopReading(): void {
    this.webSocket.pause();
  }

  close(): void {
    if (this.socket.destroyed) return;
    const timer = setTimeout(() => this.webSocket.terminate(), GOODBYE_MILLISECONDS);
    this.socket.once('close', () => clearTimeout(timer));
    this.webSocket.close(1000);
    this.webSocket.resume();
  }
}

export function describeColumns(columns: readonly ResultColumn[]): Column[] {
  return columns.map(({ name, type }) => ({ name, type: definitionOf(type).name }));
}

export function reportOf({ code, message, fields: { pageFault, ...fields } }: ErrorReport): Report {
  return { code, message, ...fields };
}
