/**
 * The way by which `alluvium backup` reaches a running server. A request makes the server write to a path of the
 * caller's choice, so it does not travel over a port: the socket lies in `control/` inside the data folder, which only
 * the server's own user may enter. Each side sends one JSON object, ended by a line break.
 */
import { closeSync, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { join } from 'node:path';

export const CONTROL_VERSION = 1;
export const CONTROL_FOLDER = 'control';
export const SOCKET_NAME = 'socket';
/** The shortest limit on a socket's path among the systems that have one. Longer ones are cut off silently. */
const SOCKET_PATH_BYTES = 103;
const MESSAGE_CHARACTERS = 64 * 1024;

export interface ControlRequest {
  readonly version: number;
  readonly command: 'backup';
  /** An absolute path. */
  readonly target: string;
}

export interface ControlReply {
  readonly error?: string;
}

/** A path to the socket, which holds until `release` is called. */
export interface SocketPath {
  readonly path: string;
  release(): void;
}

export function controlSocketPath(folder: string): SocketPath {
  const path = join(folder, CONTROL_FOLDER, SOCKET_NAME);
  if (Buffer.byteLength(path) <= SOCKET_PATH_BYTES) return { path, release() {} };
  if (process.platform !== 'linux') throw new Error(`the path ${path} is too long for a socket`);
  const descriptor = openSync(join(folder, CONTROL_FOLDER), 'r');
  return { path: `/proc/self/fd/${descriptor}/${SOCKET_NAME}`, release: () => closeSync(descriptor) };
}

export function readControlMessage(socket: Socket): Promise<unknown> {
  return new Promise<string>((resolve, reject) => {
    let text = '';
    socket.setEncoding('utf8');
    socket.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > MESSAGE_CHARACTERS) socket.destroy();
      else if (text.endsWith('\n')) resolve(text);
    });
    socket.on('error', reject);
    socket.on('close', () => reject(new Error('the connection to the server ended early')));
  }).then(JSON.parse);
}
