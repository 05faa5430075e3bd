import type { Socket } from 'node:net';

const BUFFER_BYTES = 256 * 1024;
const MOST_KEPT = 16;

/** Every 64 MB of new buffers cost a full garbage collection, so those of large results are used again. */
const idle: Buffer[] = [];

/** Writes a copy of the bytes, which the caller may overwrite at once. */
export function writeCopy(socket: Socket, bytes: Uint8Array): void {
  for (let start = 0; start < bytes.length; start += BUFFER_BYTES) {
    const piece = bytes.subarray(start, start + BUFFER_BYTES);
    const buffer = idle.pop() ?? Buffer.allocUnsafeSlow(BUFFER_BYTES);
    buffer.set(piece);
    socket.write(buffer.subarray(0, piece.length), (error) => {
      if (!error && idle.length < MOST_KEPT) idle.push(buffer);
    });
  }
}
