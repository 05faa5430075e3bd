import { Socket, type SocketConstructorOpts } from 'node:net';

/** All sockets read into this. */
const READ_BUFFER = Buffer.allocUnsafeSlow(64 * 1024);

/**
 * Hands each read of an accepted, paused socket to `receive`, which must copy what it wants to keep. Returns the socket
 * to use from now on.
 *
 * A `data` event costs a new buffer and a trip through the stream machinery, about 3 µs, which is a fifth of a key
 * lookup. Node avoids both with the `onread` option, but lets only the maker of a socket give it. So this makes a new
 * socket around the accepted one's handle. A runtime that has no such handle gets `data` events.
 */
export function readInPlace(accepted: Socket, receive: (bytes: Buffer) => void): Socket {
  const owner = accepted as Socket & { _handle?: { useUserBuffer?: unknown } | null };
  const handle = owner._handle;
  if (typeof handle?.useUserBuffer !== 'function') return accepted.on('data', receive).resume();

  owner._handle = null;
  const callback = (length: number): void => receive(READ_BUFFER.subarray(0, length));
  const options = { handle, allowHalfOpen: true, onread: { buffer: READ_BUFFER, callback } };
  const socket = new Socket(options as SocketConstructorOpts);
  // The listener counts the accepted socket as open until then.
  return socket.once('close', () => accepted.destroy()).resume();
}
